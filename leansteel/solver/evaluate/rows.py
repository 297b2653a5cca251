"""Every check and limit of a problem as one numbered list of rows."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.forces import Bending, Forces
from leansteel.solver.analysis.stretches import Cases
from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.analysis.vibration import MODES
from leansteel.solver.arrays import Array
from leansteel.solver.evaluate.blocks import Block, Deflection, Slenderness, Strength, over_states
from leansteel.solver.evaluate.facts import Facts
from leansteel.solver.evaluate.tube_joints.rows import NAMES, JointRows
from leansteel.solver.model import Model
from leansteel.solver.model.deflections import Datums
from leansteel.solver.model.lines import first_and_last
from leansteel.solver.results import Obstacle

CRITICAL, FREQUENCY = "critical_load_factor", "frequency"


@dataclass(frozen=True, eq=False)
class Kind:
    """A check of the code, or an entry of the document: a run of rows."""

    check: str
    pointer: str | None
    rows: slice
    state: Array
    place: Array
    group: Array  # that owns each row, or −1
    capacity: Array
    allowed: Array  # the utilization
    at_nodes: bool = False  # its places are freedoms of nodes, and not elements


class Peaks(NamedTuple):
    """The highest ratio of each check or limit, at each place under each state."""

    ratio: Array
    kind: Array
    state: Array
    place: Array
    group: Array
    family: Array


class Rows:
    """In order: the code's checks, slenderness, deflections, tube joints, the movements of nodes, critical load
    factors, frequencies, and the rules between groups.

    A large model has millions, so each column is laid out only if it is asked for, which an audit never does.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.kinds, self.facts = model, list[Kind](), Facts(model)
        self._overall = model.problem.max_utilization or 1.0
        self.allowed_in_groups = np.array(
            [model.problem.groups[name].max_utilization or self._overall for name in model.groups.names]
        )
        self.blocks: list[tuple[Block, slice]] = []
        self.strength = Strength(model, self.facts, self._cases(model.strength_states))
        self._add_checks()
        self.checks = self.count
        self._add_slenderness()
        self._add_deflections()
        self.joints = JointRows(model, model.tube_joints, self.strength.cases) if model.tube_joints else None
        self.of_joints, self.ranges = self._add_joints()
        self.movements, self.critical = self._add_movements(), self._add_critical()
        self.frequencies = self._add_frequencies()
        for relation in model.relations:
            self._add(relation.check, relation.pointer, np.zeros(1, dtype=int), -1, -1, 1.0, 1.0)
        self.relations = slice(self.frequencies.stop, self.count)
        # Rows that are met or broken, with no margin to keep: their ratio is not a utilization.
        self.rules = np.zeros(self.count, dtype=bool)
        self.rules[self.ranges] = self.rules[self.relations] = True
        self._flat_forms = [
            over_states(form, self._column("state", self.movements), len(model.states)) for form in self.forms
        ]

    def _column(self, name: str, rows: slice | None = None) -> Array:
        kinds = (kind for kind in self.kinds if rows is None or rows.start <= kind.rows.start < rows.stop)
        return np.concatenate([np.zeros(0, dtype=int), *(getattr(kind, name) for kind in kinds)])

    @cached_property
    def kind(self) -> Array:
        return np.repeat(np.arange(len(self.kinds)), [len(kind.state) for kind in self.kinds])

    @cached_property
    def state(self) -> Array:
        return self._column("state")

    @cached_property
    def place(self) -> Array:
        return self._column("place")

    @cached_property
    def group(self) -> Array:
        return self._column("group")

    @cached_property
    def capacity(self) -> Array:
        return 1.0 * self._column("capacity")

    @cached_property
    def capacity_of_limits(self) -> Array:
        """That of the rows after the code's checks."""
        return self._column("capacity", slice(self.checks, self.count))

    @cached_property
    def allowed(self) -> Array:
        return 1.0 * self._column("allowed")

    @cached_property
    def family(self) -> Array:
        """Rows that compete for attention: one check of one group, or one limit on nodes."""
        found = self._family(self.kind, self.group)
        if self.joints:
            found[self.of_joints] = found.max() + 1 + self.joints.family
        return found

    def _family(self, kind: Array | int, group: Array) -> Array:
        return kind * (len(self.model.groups) + 1) + group + 1

    def kind_of(self, row: int) -> Kind:
        return self.kinds[bisect_right(self.kinds, row, key=lambda kind: kind.rows.start) - 1]

    def peaks(self, ratios: Array) -> Peaks:
        """Of the rows up to the frequencies'."""
        found, first, places = [Peaks(*[np.zeros(0, dtype=int)] * 6)], np.zeros(0, dtype=int), None
        for number, kind in enumerate(kind for kind in self.kinds if kind.rows.start < self.critical.stop):
            if self.joints and self.of_joints.start <= kind.rows.start < self.of_joints.stop:
                first, family = np.arange(len(kind.state)), self.family[kind.rows]
            else:
                if kind.place is not places:  # the code's checks share theirs
                    first = np.flatnonzero(np.diff(kind.place, prepend=-2) | np.diff(kind.state, prepend=-2))
                family, places = self._family(number, kind.group[first]), kind.place
            highest = np.maximum.reduceat(ratios[kind.rows], first)
            state, place, group = kind.state[first], kind.place[first], kind.group[first]
            found.append(Peaks(highest, np.full(len(first), number), state, place, group, family))
        return Peaks(*map(np.concatenate, zip(*found, strict=True)))

    @property
    def count(self) -> int:
        return self.kinds[-1].rows.stop if self.kinds else 0

    def _add(
        self, check: str, pointer: str | None, state: Array, *columns: Array | float, at_nodes: bool = False
    ) -> None:
        """`columns` are the place, the group that owns the row or −1, the capacity, and the utilization allowed."""
        place, group, capacity, allowed = (
            values if isinstance(values, np.ndarray) else np.broadcast_to(values, state.shape) for values in columns
        )
        rows = slice(self.count, self.count + len(state))
        self.kinds.append(Kind(check, pointer, rows, state, place, group, capacity, allowed, at_nodes))

    def _cases(self, states: Array) -> Cases:
        return self.model.stretches.cases(*self.model.pairs(states, np.arange(len(self.model.group))))

    def _add_checks(self) -> None:
        block, allowed = self.strength, self.allowed_in_groups
        if len(cases := block.cases):
            own = allowed[block.group] if np.ptp(allowed) else float(allowed[0])
            for name in self._check_names():
                self._add(name, None, cases.entry_state, cases.entry_element, block.group, 1.0, own)
            self.blocks.append((block, slice(0, self.count)))

    def _check_names(self) -> list[str]:
        model = self.model
        count = first_and_last(model.spans.unit.begins[model.stretches.first])[1][0] + 1
        probe = Strength(model, self.facts, model.stretches.every(np.zeros(1, dtype=int), np.arange(count)))
        one, sections = np.ones((1, count)), model.groups.chosen(np.zeros((1, len(model.groups)), dtype=int))
        forces = Forces(one, Kx=one, planes=[Bending(one, one)] * model.structure.bent_planes)
        return [check.name for check in probe.checks(sections.take(probe.group), forces)]

    def _add_slenderness(self) -> None:
        model, first = self.model, self.count
        if model.limits.slenderness:
            block = Slenderness(model, self.facts, self._cases(model.usual_strength_states))
            for limit in model.limits.slenderness if len(block.cases) else ():
                self._add(
                    "slenderness",
                    limit.pointer,
                    block.cases.entry_state,
                    block.cases.entry_element,
                    block.group,
                    1.0,
                    1.0,
                )
            self.blocks += [(block, slice(first, self.count))] * bool(len(block.cases))

    def _add_deflections(self) -> None:
        model, first, states, datums = self.model, self.count, [], []
        for limit in model.limits.deflections:
            state, place = model.pairs(limit.states, limit.datums.element)
            if not len(state):
                continue
            states.append(state)
            datums.append(limit.datums.take(place))
            cases = model.stretches.cases(states[-1], datums[-1].element)
            element, capacity = cases.entry_element, datums[-1].length[cases.case] / limit.ratio
            self._add(
                "deflection", limit.pointer, cases.entry_state, element, model.group[element], capacity, self._overall
            )
        if states:
            every = Datums(*map(np.concatenate, zip(*datums, strict=True)))
            self.blocks.append(
                (Deflection.of(model, self.facts, np.concatenate(states), every), slice(first, self.count))
            )

    def _add_joints(self) -> tuple[slice, slice]:
        """All their rows, and those of their ranges of validity. Each belongs to its chord."""
        first, joints = self.count, self.joints
        for k in np.unique(joints.check) if joints else ():
            assert joints is not None
            state, chord = joints.state[joints.check == k], joints.chord[joints.check == k]
            group = self.model.group[chord]
            self._add(NAMES[k], None, state, chord, group, 1.0, self.allowed_in_groups[group])
        return slice(first, self.count), slice(first + (joints.strengths if joints else 0), self.count)

    def among_joints(self, rows: Array) -> tuple[Array, Array]:
        """Which of `rows` are the joints', and their numbers among those."""
        which = np.flatnonzero((rows >= self.of_joints.start) & (rows < self.of_joints.stop))
        return which, rows[which] - self.of_joints.start

    def _add_movements(self) -> slice:
        first, limits = self.count, self.model.limits.movements
        for limit in limits:
            place, capacity = (np.tile(values, len(limit.states)) for values in (limit.place, limit.capacity))
            state = np.repeat(limit.states, len(limit.place))
            self._add(
                limit.check, limit.pointer, state, place, -1, capacity, self._overall, at_nodes=limit.check != "drift"
            )
        self.forms = [
            sparse.csr_array(sparse.vstack([limit.components[axis] for limit in limits for _ in limit.states]))
            for axis in range(1 + self.model.structure.space if limits else 0)
        ]
        return slice(first, self.count)

    def _add_critical(self) -> slice:
        """For each strength combination: the frame's factor, and then that of each group's own elements."""
        model, first = self.model, self.count
        if model.limits.least_factor and len(model.strength_states):
            firsts = {state.combination: s for s, state in reversed(list(enumerate(model.states))) if state.strength}
            states = [firsts[name] for name in model.problem.all_combinations if name in firsts]
            place = np.tile(np.append(-1, np.unique(model.group, return_index=True)[1]), len(states))
            self._add(CRITICAL, f"/limits/{CRITICAL}", np.repeat(states, 1 + len(model.groups)), place, -1, 1.0, 1.0)
        return slice(first, self.count)

    def _add_frequencies(self) -> slice:
        """The lowest modes, and then a bound from the beams of each group that has any."""
        model, first = self.model, self.count
        if model.limits.least_frequency:
            place = np.append([-1] * MODES, np.unique(model.group, return_index=True)[1][model.beam_shapes[0]])
            self._add(FREQUENCY, f"/limits/{FREQUENCY}", np.zeros_like(place), place, -1, 1.0, 1.0)
        return slice(first, self.count)

    def components(self, displacements: Array) -> list[Array]:
        """The (D, rows) components of each limited movement."""
        flat = displacements.reshape(len(displacements), -1).T
        return [(form @ flat).T for form in self._flat_forms]

    def in_blocks(self, rows: Array, by_owner: bool = False) -> Iterator[tuple[Block, Array, Array, Array]]:
        """For the blocks that hold any of `rows`: a part of it, which of `rows` those are, their checks and entries.

        Units of several elements, which cost more to differentiate, come in a part of their own.
        """
        for block, span in self.blocks:
            if (inside := np.flatnonzero((rows >= span.start) & (rows < span.stop))).size:
                check, entry = np.divmod(rows[inside] - span.start, len(block.cases))
                several = np.not_equal(*block.units)[block.cases.case[entry]]
                for kind in (several, ~several):
                    if kind.any():
                        part, places = block.part(entry[kind], by_owner)
                        yield part, inside[kind], check[kind], places

    def direction(self, row: int) -> str | None:
        kind = self.kind_of(row)
        return FREEDOMS[kind.place[row - kind.rows.start] % 6] if kind.check == "displacement" else None

    def obstacle(self, row: int, utilization: float) -> Obstacle:
        """A row by its names."""
        model, kind = self.model, self.kind_of(row)
        place, state = kind.place[row - kind.rows.start], kind.state[row - kind.rows.start]
        found = Obstacle(check=kind.check, utilization=utilization)
        if row >= self.relations.start:
            found.group = model.groups.names[model.relations[row - self.relations.start].group]
            return found
        found.combination = None if kind.check == FREQUENCY else model.states[state].combination
        if self.joints and self.of_joints.start <= row < self.of_joints.stop:
            found.node = model.layout.nodes[self.joints.node[row - self.of_joints.start]]
            found.group = model.groups.names[kind.group[row - kind.rows.start]]
        elif kind.at_nodes:
            found.node = model.layout.nodes[place // 6]
        elif place >= 0:
            found.group = model.groups.names[model.group[place]]
            found.member = None if kind.check in (CRITICAL, FREQUENCY) else model.lines.names[place]
        return found

    def label(self, row: int) -> str:
        found = self.obstacle(row, 0.0)
        place = " ".join(
            filter(None, (found.member or found.node or found.group or "the structure", self.direction(row)))
        )
        return f"{place}: {found.check}" + (f" ({found.combination})" if found.combination else "")
