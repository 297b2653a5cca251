"""Analyse designs and check them."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.element import Properties, properties_used
from leansteel.solver.analysis.equilibrium import Equilibrium, Shortcut, analyse
from leansteel.solver.analysis.forces import Forces
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.evaluate import effort
from leansteel.solver.evaluate.frequencies import Frequencies
from leansteel.solver.evaluate.imperfections import Modes, mode_layers, zigzags
from leansteel.solver.evaluate.rows import Rows
from leansteel.solver.evaluate.stability import Stability, element_properties
from leansteel.solver.model import Model
from leansteel.solver.model.same_shape import SAME_SHAPE, shapes_taken
from leansteel.solver.results import Obstacle

ROUND_OFF = 1e-9
_ROUGHLY = 3e-4  # of the displacements
HOPELESS = 1e12  # the utilization of a check that cannot be worked out
# An imperfection beyond those that the code prescribes is neglected in a span where it adds no more than this to the
# utilization. Otherwise every member of every truss would grow for a force that no engineer would add.
SLIGHT = 0.02


@dataclass(frozen=True, eq=False)
class Evaluation:
    """D designs. The scalar properties are those of the first."""

    sections: Columns  # (D, groups)
    equilibrium: Equilibrium
    forces: Forces
    utilizations: Array  # (D, rows)
    ratios: Array  # (D, rows): over what is allowed
    worst: Array  # (D,): the highest ratio, infinite for an unstable design
    objectives: Array  # (D,)
    stability: Stability | None  # where the critical load factor is limited
    frequencies: Frequencies | None  # likewise

    @cached_property
    def objective(self) -> float:
        return float(self.objectives[0])

    @cached_property
    def ratio(self) -> float:
        return float(self.worst[0])

    @property
    def stable(self) -> bool:
        return self.ratio < np.inf

    @property
    def passes(self) -> bool:
        return self.ratio <= 1 + ROUND_OFF


class Evaluator:
    """Evaluates designs of one model, allowing utilizations to exceed their limits by `tolerance`.

    Imperfections in the shape of buckling modes are found for a single design. A batch, which only screens designs,
    takes those of the last single one.
    """

    def __init__(self, model: Model, tolerance: float = 0.0, rows: Rows | None = None) -> None:
        self.model, self.rows, self.tolerance = model, rows or Rows(model), tolerance
        self._to_the_full = not tolerance and all((kind.allowed == 1).all() for kind in self.rows.kinds)
        self.analyses = 0
        self.used = properties_used(model.structure, model.loading)
        if model.limits.least_factor:
            self.used = list(dict.fromkeys(self.used + ["Ix", "Iy"][: 1 + model.structure.space]))
        if model.limits.least_frequency:
            self.used = list(dict.fromkeys([*self.used, "weight"]))
        self._Kx = self.rows.facts["least_Kx"][None, None, model.stretches.first]
        self._imperfect = np.array([state.imperfection is not None for state in model.states])
        self._kinds = np.array([state.imperfection.kind if state.imperfection else "" for state in model.states])
        self._zigzags = zigzags(model) if self._imperfect.any() else None
        self.imperfection = self._zigzags
        self.shortcut: Shortcut | None = None
        self.usual: Array | float = 0.0  # (units,): the highest under the usual states, if the model leaves those out

    @cached_property
    def allowed(self) -> Array:
        """(rows,): the utilization."""
        if self._to_the_full:
            return np.broadcast_to(1.0, self.rows.count)
        return np.where(self.rows.rules, 1.0, self.rows.allowed * (1.0 + self.tolerance))

    @cached_property
    def effort(self) -> float:
        """The nominal seconds that one more design adds to a batch."""
        return effort.analysing(self.model) + effort.checking(self.rows)

    @cached_property
    def linearizing(self) -> float:
        return effort.linearizing(self.model, self.effort)

    @property
    def has_modes(self) -> bool:
        return bool((self._kinds == "mode").any())

    def forget_modes(self) -> None:
        """Until the next single design, batches have no such imperfections. One that fails then is sure to fail."""
        self.imperfection = self._zigzags

    def start_from(self, evaluation: Evaluation | None, tolerance: float) -> None:
        """Have later analyses start from this design's, or from rest, if an audit will check their results."""
        if self.model.followed is None:
            return
        if evaluation is None:
            self.shortcut = self._from_rest(tolerance)
        elif evaluation.stable:
            self.shortcut = Shortcut(evaluation.equilibrium.forces.N, evaluation.equilibrium.displacements, tolerance)

    def _from_rest(self, tolerance: float) -> Shortcut:
        loading = self.model.loading
        return Shortcut(np.zeros((1, *loading.uniform.shape[1:])), loading.settlement[None], tolerance)

    def roughly(self, sections: Columns, modes: Modes | None = None, tolerance: float = _ROUGHLY) -> Evaluation:
        """Only to this tolerance where that is quicker, and then with no proof of stability."""
        other = copy(self)
        other.shortcut = self._from_rest(tolerance)
        equilibrium, forces = other.analyse(sections, modes)
        equilibrium.confirmed = equilibrium.stiffness.typical is not None
        found, equilibrium.confirmed = other.judge(sections, equilibrium, forces), False
        return found

    def properties(self, sections: Columns) -> Properties:
        return element_properties(self.model, sections, self.used)

    def analyse(self, sections: Columns, modes: Modes | None = None) -> tuple[Equilibrium, Forces]:
        """`sections` has shape (D, groups). `modes` are a single design's `mode_layers` by state, if they are known."""
        model, properties = self.model, self.properties(sections)
        self.analyses += len(properties["A"])
        if self._zigzags is None:
            equilibrium = analyse(model.assembly, model.loading, properties, shortcut=self.shortcut)
        else:
            if len(properties["A"]) == 1:
                self.imperfection = self._with_modes(self._zigzags, sections, properties, modes)
            loading = replace(model.loading, imperfection=self.imperfection)
            equilibrium = analyse(model.assembly, loading, properties, model.chords.turns_by_element, self.shortcut)
        forces = replace(equilibrium.forces, Kx=self._effective_length_factors(properties, equilibrium.forces.N))
        return equilibrium, model.collectors.added_to(
            forces, equilibrium.out_of_balance()
        ) if model.collectors else forces

    def _with_modes(self, fixed: Array, sections: Columns, properties: Properties, modes: Modes | None) -> Array:
        model, found = self.model, fixed.copy()
        shapes = {
            s: shape for s, state in enumerate(model.states) if (shape := state.imperfection) and shape.kind == "mode"
        }
        if modes is None and (parents := sorted({shape.parent for shape in shapes.values()})):
            straight = analyse(model.assembly, model.loading.take(np.array(parents)), properties)
            straight.confirm()
            modes = {parent: mode_layers(model, sections, straight, i) for i, parent in enumerate(parents)}
        for s, shape in shapes.items():
            if modes and shape.number < len(modes[shape.parent]):
                found[:, s] = shape.sign * modes[shape.parent][shape.number]
        return found

    def _effective_length_factors(self, properties: Properties, N: Array) -> Array:
        if not (sway := self.model.sway):
            return self._Kx
        charted = sway.factors(properties["Ix"], properties.get("Iy", properties["Ix"])) * sway.for_leaning(N)
        Kx = np.broadcast_to(self._Kx, (*charted.shape[:2], len(self.model.group))).copy()
        Kx[..., sway.elements] = np.maximum(charted * self.storey_shares, 1.0)
        return Kx

    @cached_property
    def storey_shares(self) -> Array:
        """The chart's K is on the storey. This is that, over the span that K multiplies, for each charted element."""
        assert self.model.sway is not None
        elements = self.model.sway.elements
        return self.model.structure.run_lengths[elements] / self.model.spans.Lx[self.model.stretches.first[elements]]

    def evaluate(self, sections: Columns) -> Evaluation:
        return self.judge(sections, *self.analyse(sections))

    def judge(self, sections: Columns, equilibrium: Equilibrium, forces: Forces) -> Evaluation:
        model, rows, stability = self.model, self.rows, None
        values = np.zeros((len(equilibrium.stable), rows.count))
        for block, span in rows.blocks:
            own = values[:, span].reshape(len(values), -1, len(block.cases))
            block.fill(own, sections, forces, equilibrium.displacements)
        if rows.forms:
            values[:, rows.movements] = resultant(rows.components(equilibrium.displacements))
        if rows.critical.stop > rows.critical.start:
            stability = Stability(model, sections, model.strength_combinations)
            values[:, rows.critical] = (model.limits.least_factor or 0.0) * stability.rows.reshape(len(values), -1)
        frequencies = Frequencies(model, sections) if model.limits.least_frequency else None
        if frequencies:
            values[:, rows.frequencies] = model.limits.least_frequency * frequencies.rows
        values[:, rows.relations] = self.relations(sections)
        values[:, rows.checks :] /= rows.capacity_of_limits
        np.fmin(values, HOPELESS, out=values)  # also for NaN
        if self._zigzags is not None:
            self._neglect_slight_imperfections(values, equilibrium)
        if rows.joints:  # after the members' checks are settled, since some add to those
            values[:, rows.of_joints] = np.fmin(
                rows.joints.values(sections, forces, values[:, : rows.checks]), HOPELESS
            )
        ratios = values if self._to_the_full else values / self.allowed
        worst = ratios.max(axis=1, initial=0.0)
        # To prove a large design stable takes as long as to analyse it, so a working set leaves that to the audit.
        trusting = model.followed is not None and not model.wary and equilibrium.stiffness.typical is not None
        if (worst <= 1 + ROUND_OFF).any() and not trusting:
            equilibrium.confirm()
        worst[~equilibrium.stable.all(axis=1)] = np.inf
        return Evaluation(
            sections,
            equilibrium,
            forces,
            values,
            ratios,
            worst,
            model.profiles.costs(sections).sum(axis=-1),
            stability,
            frequencies,
        )

    def governing(self, utilizations: Array) -> Obstacle | None:
        """The row furthest over, or nearest to, what it is allowed. A rule or a range counts only when broken."""
        rows, ratios = self.rows, utilizations / self.allowed
        ratios[rows.rules] *= ratios[rows.rules] > 1 + ROUND_OFF
        if not len(ratios):
            return None
        row = int(np.round(ratios, 12, out=ratios).argmax())
        return rows.obstacle(row, float(utilizations[row]))

    def by_unit(self, values: Array) -> Array:
        """From (D, rows) to (D, strength states, units): the highest of the code's checks."""
        model, (first, state, unit) = self.model, self._units
        found = np.zeros((len(values), len(model.strength_states), model.spans.unit.begins.sum()))
        if len(first):
            checks = values[:, : self.rows.checks].reshape(len(values), -1, len(self.rows.strength.cases))
            found[:, state, unit] = np.maximum.reduceat(checks.max(axis=1), first, axis=-1)
        return found

    @cached_property
    def _units(self) -> tuple[Array, Array, Array]:
        """Among the entries of the code's checks: those that begin a unit, with their strength states and units."""
        cases, begins = self.rows.strength.cases, self.model.spans.unit.begins
        first = np.flatnonzero(begins[cases.stretch])
        state = np.searchsorted(self.model.strength_states, cases.entry_state[first])
        return first, state, (np.cumsum(begins) - 1)[cases.stretch[first]]

    def _neglect_slight_imperfections(self, values: Array, equilibrium: Equilibrium) -> None:
        model, highest, built = self.model, self.by_unit(values), equilibrium.loading.imperfection
        assert built is not None
        imperfect, usual = self._imperfect[model.strength_states], model.strength_states < len(model.usual_states)
        counts = highest > np.maximum(highest[:, usual].max(axis=1, keepdims=True, initial=0.0), self.usual) + SLIGHT
        # A design may have fewer modes than there are states for.
        present = (built.any(axis=(0, 2)) | (self._kinds == "sag"))[:, None]
        early = model.spans.unit.any(model.yields_early[model.spans.element])[model.spans.unit.begins]
        present = present | np.outer(self._kinds == "yield", early)
        counts = (counts & present[model.strength_states]) | ~imperfect[:, None]
        first, state, unit = self._units
        kept = counts[:, state, unit].repeat(np.diff(first, append=len(self.rows.strength.cases)), axis=1)
        if kept.size:
            values[:, : self.rows.checks].reshape(len(values), -1, kept.shape[1])[...] *= kept[:, None]

    def relations(self, sections: Columns) -> Array:
        """(D, rules between groups)."""
        found = np.empty((len(sections.A), len(self.model.relations)))
        for i, relation in enumerate(self.model.relations):
            if relation.check == SAME_SHAPE:
                found[:, i] = shapes_taken(sections, relation.group, relation.other)
                continue
            values = getattr(sections, relation.column)
            found[:, i] = values[:, relation.group] / values[:, relation.other]
        return found


def resultant(components: list[Array]) -> Array:
    return np.abs(components[0]) if len(components) == 1 else np.hypot(*components)
