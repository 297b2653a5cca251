"""A problem compiled once, for any number of designs to be analysed against it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.loading import Loading
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.analysis.vibration import Masses
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Code
from leansteel.solver.model import remarks
from leansteel.solver.model.chords import Chords
from leansteel.solver.model.collectors import Collectors
from leansteel.solver.model.geometry import Layout
from leansteel.solver.model.groups import Groups
from leansteel.solver.model.holds import Holds
from leansteel.solver.model.limits import Limits, Relation
from leansteel.solver.model.lines import Lines
from leansteel.solver.model.loads import LoadCases, axial_forces_vary
from leansteel.solver.model.masses import beam_shapes
from leansteel.solver.model.panels import Panels
from leansteel.solver.model.parameters import MemberParameters
from leansteel.solver.model.profiles import Profiles
from leansteel.solver.model.spans import Spans
from leansteel.solver.model.states import State, combine, imperfect_states, plain_states
from leansteel.solver.model.sway import Sway
from leansteel.solver.model.tube_joint_faces import Faces
from leansteel.solver.problem.document import Problem

_SECONDS_A_CASE, _LONGEST_DEFAULT = 0.0027, 900  # for each element under each state: about twice what a run takes


@dataclass(frozen=True, eq=False)
class Model:
    lines: Lines
    groups: Groups
    group: Array  # each element's
    parameters: MemberParameters
    code: Code
    dimensions: dict[str, float]
    assembly: Assembly
    cases: LoadCases
    states: list[State]  # those that are always analysed, and then any taken from the reserve
    opposed: list[State]  # in reserve: those that lean against the lateral load
    loading: Loading
    stretches: Stretches
    panels: Panels
    chords: Chords
    sway: Sway | None
    limits: Limits
    relations: list[Relation]
    start: Array | None  # log sizes
    masses: Masses | None  # where a frequency is asked for
    tube_joints: Faces | None  # where they are checked
    followed: Array | None = None  # (S, m): in a working set, the elements that are checked under each state
    wary: bool = False  # in a working set: an audit has found a design unstable that it had let pass

    @property
    def layout(self) -> Layout:
        return self.lines.layout

    @property
    def problem(self) -> Problem:
        return self.layout.problem

    @property
    def structure(self) -> Structure:
        return self.assembly.structure

    @property
    def spans(self) -> Spans:
        return self.panels.spans

    @property
    def holds(self) -> Holds:
        return self.spans.holds

    @property
    def profiles(self) -> Profiles:
        return self.spans.profiles

    @property
    def time_limit(self) -> float:
        """The problem's own, or else a default that grows with the model."""
        options = self.problem.solver
        if "time_limit" in options.model_fields_set:
            return options.time_limit
        cases = len(self.group) * len(self.usual_states)
        return float(np.clip(10 * round(cases * _SECONDS_A_CASE / 10), options.time_limit, _LONGEST_DEFAULT))

    def weight(self, sections: Columns) -> Array:
        """(...,) from (..., groups)."""
        return np.asarray(self.profiles.weights(sections).sum(axis=-1))

    @cached_property
    def grouping(self) -> sparse.csr_array:
        """(groups, m): sums over each group's elements."""
        every = np.arange(len(self.group))
        return sparse.csr_array((np.ones(len(every)), (self.group, every)), shape=(len(self.groups), len(every)))

    @cached_property
    def group_lengths(self) -> Array:
        return self.grouping @ self.structure.lengths

    @cached_property
    def beam_shapes(self) -> tuple[Array, Array]:
        assert self.masses is not None
        return beam_shapes(self.masses, self.spans)

    @cached_property
    def collectors(self) -> Collectors | None:
        """Of the diaphragms that ask for theirs to be checked."""
        asked = np.array([each.collectors for each in self.problem.diaphragms.values()], dtype=bool)
        return Collectors(self.lines, self.structure, asked) if asked.any() else None

    @cached_property
    def strength_states(self) -> Array:
        return np.flatnonzero([state.strength for state in self.states])

    @property
    def usual_strength_states(self) -> Array:
        return self.strength_states[self.strength_states < len(self.usual_states)]

    @cached_property
    def strength_combinations(self) -> Array:
        """Their places among the problem's."""
        followed = {state.combination for state in self.states if state.strength}
        return np.flatnonzero([name in followed for name in self.problem.all_combinations])

    def pairs(self, states: Array, elements: Array) -> tuple[Array, Array]:
        """Each of `states` with each place in `elements`, but for those that a working set leaves out."""
        state, place = np.repeat(states, len(elements)), np.tile(np.arange(len(elements)), len(states))
        kept = slice(None) if self.followed is None else self.followed[state, elements[place]]
        return state[kept], place[kept]

    @cached_property
    def warnings(self) -> list[str]:
        """Those that need no analysis."""
        found = remarks.warnings(self.holds, self.groups, self.parameters, self.code, self.loading)
        one_way = remarks.one_way_loads(self.problem, self.structure, self.cases)
        return [*self.problem.caveats, *found, *self.cases.warnings, *one_way]

    @cached_property
    def notes(self) -> list[str]:
        return list(remarks.notes(self.holds, self.groups))

    @cached_property
    def usual_states(self) -> list[State]:
        return [state for state in self.states if state.imperfection is None and state not in self.opposed]

    @cached_property
    def yields_early(self) -> Array:
        """(m,): frame steel that softens well before its plastic moment.

        An arch does, whose moment is much the same over a long length: that is, a line that bends at two nodes or more.
        So does a welded section, with its high residual stresses.
        """
        arched = np.bincount(self.lines.line, self.lines.kinked)[self.lines.line] > 1
        return self.structure.frame & (arched | self.spans.offered.welded)

    @cached_property
    def imperfect(self) -> list[State]:
        """The rest of the reserve."""
        if not (self.structure.second_order and self.code.rules.kink):
            return []
        zigzags = np.unique(self.chords.plane[self.chords.zigzag != 0]).tolist()
        taken = {state.name for state in self.usual_states + self.opposed}
        sags = self.loading.self_weight and bool(self.structure.sagging_lengths.any())
        return list(imperfect_states(self.usual_states, zigzags, sags, bool(self.yields_early.any()), taken))

    def moved(self, dimensions: Mapping[str, float]) -> "Model":
        """The same problem at other values of its dimensions. Raises `InvalidProblem` if that geometry is unsound."""
        from leansteel.solver.model.build import place  # which makes models

        other = place(self.layout, self.groups, self.code.setting, dimensions)
        followed = {state.name for state in self.states[len(self.usual_states) :]}
        return (
            other.with_reserve([s for s in other.opposed + other.imperfect if s.name in followed])
            if followed
            else other
        )

    def with_reserve(self, extra: list[State]) -> "Model":
        """The model under its usual states and these from the reserve, and no others."""
        if (states := self.usual_states + extra) == self.states:
            return self
        loading = combine(self.problem, self.structure, self.cases, states)
        return replace(self, states=states, loading=loading, stretches=self.stretches.under(loading))

    def under_only(self, reserve: list[State]) -> "Model":
        """The model under some of its reserve alone, and with no limits."""
        loading = combine(self.problem, self.structure, self.cases, reserve)
        stretches = self.stretches.under(loading)
        return replace(self, states=reserve, loading=loading, stretches=stretches, limits=self.limits.none())

    def following(self, states: list[State], followed: Array) -> "Model":
        """The model under some of its usual states and its reserve, with only the `followed` elements checked."""
        number = {state.name: s for s, state in enumerate(states)}
        places = np.array([number.get(state.name, -1) for state in self.states])
        states = [
            replace(state, imperfection=shape._replace(parent=int(places[shape.parent])))
            if (shape := state.imperfection)
            else state
            for state in states
        ]
        loading = combine(self.problem, self.structure, self.cases, states)
        stretches, limits = self.stretches.under(loading), self.limits.under(places)
        return replace(self, states=states, loading=loading, stretches=stretches, limits=limits, followed=followed)

    @cached_property
    def plain_loading(self) -> Loading:
        """Each combination as it is given: what critical load factors multiply."""
        return combine(self.problem, self.structure, self.cases, plain_states(self.problem))

    def assembly_at(self, second_order: bool) -> Assembly:
        return self.assembly if second_order == self.structure.second_order else self._other_order

    @cached_property
    def _other_order(self) -> Assembly:
        second_order = not self.structure.second_order
        varying = second_order and axial_forces_vary(self.structure, self.cases)
        return Assembly(replace(self.structure, second_order=second_order, varying=varying))
