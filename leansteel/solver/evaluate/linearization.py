"""How the rows near their limits respond to the sections, at one design."""

from functools import cached_property

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.element import Forces
from leansteel.solver.analysis.sensitivity import Quantities, Sensitivity
from leansteel.solver.arrays import Array, Columns, rank_within
from leansteel.solver.evaluate.blocks import Block
from leansteel.solver.evaluate.evaluator import HOPELESS, Evaluation, Evaluator, resultant

# The response is differentiated exactly. The code's formulas, explicit in it, take central differences of this size.
_STEP = 1e-6
_JUMP = 1e-4  # a change over one step, against the value, that can only be a formula giving way to another
_LARGE = 0.05  # nominal seconds of an analysis, from which fewer rows are followed, and less exactly
_ENTRIES_AT_ONCE = 400_000


class Linearization:
    def __init__(self, evaluator: Evaluator, evaluation: Evaluation) -> None:
        self.evaluator, self.evaluation = evaluator, evaluation
        self.model, self.rows = evaluator.model, evaluator.rows
        self._large = evaluator.effort > _LARGE
        self.sensitivity = Sensitivity(evaluation.equilibrium, self.model.group, self.model.grouping, self._large)

    def nearest(self, floor: float, each: int) -> Array:
        """The rows with a ratio over `floor` times the highest (or 1), but at most `each` distinct ones of a family.

        A limit on nodes concerns every group, so its family may have more.
        """
        ratios, rows = self.evaluation.ratios[0], self.rows
        near = np.flatnonzero(ratios > floor * min(self.evaluation.ratio, 1.0))
        near = near[np.lexsort((-ratios[near], rows.family[near]))]
        family, value, own = rows.family[near], ratios[near], rows.group[near] >= 0
        repeats = np.zeros(len(near), dtype=bool)
        repeats[1:] = own[1:] & (family[1:] == family[:-1]) & (value[1:] > value[:-1] * (1 - 1e-10))
        near, own = near[~repeats], own[~repeats]
        most = np.where(own, each, each * (len(self.model.groups) + 4))
        near = near[rank_within(rows.family[near], ratios[near]) < most]
        if self._large:
            most = np.where(rows.group[near] >= 0, 2 * each, each * len(self.model.groups))
            near = near[rank_within(rows.group[near], ratios[near]) < most]
        return np.sort(near)

    def through_forces(self, rows: Array) -> Array:
        """(rows, properties, groups): d ratio / d log property, with each check's own capacity held."""
        return self._differentiate(rows, None)[0]

    def slight_tensions(self) -> tuple[Array, Array, Array]:
        """Of each group's bars in tension, the two that are least so.

        Returns their entries among the code's checks, their forces, and each force's slopes as for `through_forces`.
        """
        block, structure = self.rows.strength, self.model.structure
        entries = block.cases.first[~(structure.frame | structure.tension_only)[block.cases.member]]
        state, member = block.cases.entry_state[entries], block.cases.entry_member[entries]
        force = self.evaluation.forces["N"][0, state, member]
        own = (force > 0) & (rank_within(block.group[entries], np.where(force > 0, -force, -np.inf)) < 2)
        own &= "braces" in self.model.code.parameters  # only such codes make a bar much weaker in compression
        quantities = Quantities(state[own], member[own], {"N": np.ones(own.sum())}, None)
        return entries[own], force[own], self.sensitivity.of(quantities)

    def gradient(self, rows: Array, x: Array) -> tuple[Array, Array]:
        """Of the ratios (rows, groups) and of the objective (groups,), along the curves at log sizes `x`."""
        around = self.model.groups.sized(x + np.array([[0.0], [_STEP], [-_STEP]]))
        through_forces, own = self._differentiate(rows, around)
        gradient = through_forces[:, 0]
        gradient[np.arange(len(rows)), self.rows.group[rows]] += own
        for i in np.flatnonzero(rows >= self.rows.relations.start):
            relation = self.model.relations[rows[i] - self.rows.relations.start]
            slope = _log_slope(getattr(around, relation.column)) * self.evaluation.ratios[0, rows[i]]
            gradient[i, relation.group] += slope[relation.group]
            gradient[i, relation.other] -= slope[relation.other]
        return gradient, _log_slope(around.rate) * around.rate[0] * self.model.group_lengths

    def with_sections(self, rows: Array, choices: Array) -> Array:
        """(K, rows): the ratios under the present forces, with the real sections at `choices` (K, groups) instead."""
        found = np.repeat(self.evaluation.ratios[:, rows], len(choices), axis=0)
        for block, which, check, entry in self.rows.in_blocks(rows):
            forces, at_once = block.gather(self.evaluation.forces), max(_ENTRIES_AT_ONCE // len(block.cases), 1)
            for first in range(0, len(choices), at_once):
                some = choices[first : first + at_once]
                values = _pick(block.values(self.model.groups.chosen(some), forces), check, entry, len(some))
                found[first : first + at_once, which] = values / self._scale[rows[which]]
        return np.fmin(found, HOPELESS)

    @cached_property
    def _scale(self) -> Array:
        return self.rows.capacity * self.evaluator.allowed

    def _differentiate(self, rows: Array, around: Columns | None) -> tuple[Array, Array]:
        by_force: Forces = {}
        own, member = np.zeros(len(rows)), np.zeros(len(rows), dtype=np.intp)
        for block, which, check, entry in self.rows.in_blocks(rows):
            member[which] = block.cases.entry_member[entry]
            for name, slope in self._partials(block, check, entry, around).items():
                target = own if name == "size" else by_force.setdefault(name, np.zeros(len(rows)))
                target[which] = slope / self._scale[rows[which]]
        names = self.sensitivity.names
        directions = None if around is None else np.array([_log_slope(getattr(around, name)) for name in names])
        quantities = Quantities(self.rows.state[rows], member, by_force, self._by_displacement(rows))
        total = self.sensitivity.of(quantities, directions)
        if (
            (sway := self.model.sway)
            and "Kx" in by_force
            and (swaying := np.flatnonzero(by_force["Kx"] * np.isin(member, sway.members))).size
        ):
            inertias = self.evaluation.equilibrium.members.properties
            slopes = sway.slopes(inertias["Ix"][0, 0], inertias.get("Iy", inertias["Ix"])[0, 0], self.model.group)
            slopes = slopes[:, np.searchsorted(sway.members, member[swaying])] * by_force["Kx"][swaying, None]
            for p, slope in enumerate(slopes[: self.model.structure.planes], start=names.index("Ix")):
                total[swaying, p if directions is None else 0] += slope * (1.0 if directions is None else directions[p])
        return np.nan_to_num(total, copy=False, posinf=0.0, neginf=0.0), own

    def _partials(self, block: Block, check: Array, entry: Array, around: Columns | None) -> Forces:
        """The slope of each row with each of its member's `Forces`, and with its own group's size."""
        forces = block.gather(self.evaluation.forces)
        steps = self._steps(block, forces)
        count = 1 + 2 * (len(steps) + (around is not None))
        for i, (name, step) in enumerate(steps.items()):
            forces[name] = forces[name].repeat(count, axis=0)
            forces[name][1 + 2 * i] += step
            forces[name][2 + 2 * i] -= step
        sections, sizes = (
            self.evaluation.sections,
            {name: step[block.cases.case[entry]] for name, step in steps.items()},
        )
        if around is not None:
            pattern, sizes["size"] = [0] * (count - 2) + [1, 2], np.full(len(entry), _STEP)
            sections = Columns(lambda name: getattr(around, name)[pattern])
        values = _pick(block.values(sections, forces), check, entry, count)
        ahead, behind = values[1::2] - values[0], values[0] - values[2::2]
        smaller = np.where(np.abs(ahead) < np.abs(behind), ahead, behind)
        change = np.where(np.abs(ahead - behind) > _JUMP * values[0], smaller, (ahead + behind) / 2)
        change[~np.isfinite(change)] = 0.0
        return {name: change[i] / step for i, (name, step) in enumerate(sizes.items())}

    def _steps(self, block: Block, forces: Forces) -> Forces:
        L = self.model.structure.lengths[block.cases.member]
        powers = {"N": 0, "V": 0, "M": 1, "T": 1, "w": -1}  # of length, against a force
        loads = {name: L ** powers[name[0]] for name in forces if name[0] in powers}
        level = np.max([np.abs(forces[name][0]) / lever for name, lever in loads.items()], axis=0) + 1e-100
        shifting = self.model.loading.self_weight or self.model.structure.varying  # else no design changes a span load
        steps = {name: level * lever for name, lever in loads.items() if name[0] != "w" or shifting}
        steps |= {name: np.full_like(L, 0.01) for name in forces if name.startswith("tilt")}
        steps |= {name: L**-2.0 for name in forces if name.startswith("lam")}
        steps |= {"Kx": np.ones_like(L)} if self.model.sway else {}
        return {name: _STEP * step for name, step in steps.items()}

    def _by_displacement(self, rows: Array) -> sparse.csr_array | None:
        span = self.rows.movements
        moving = (rows >= span.start) & (rows < span.stop)
        if not moving.any():
            return None
        local = np.where(moving, rows - span.start, 0)
        components = [part[0, local] for part in self.rows.components(self.evaluation.equilibrium.displacements)]
        scale = moving / np.maximum(resultant(components) * self._scale[rows], 1e-300)
        slopes = [form[local] for form in self.rows.forms]
        for slope, component in zip(slopes, components, strict=True):
            slope.data = slope.data * np.repeat(component * scale, np.diff(slope.indptr))
        return slopes[0] if len(slopes) == 1 else slopes[0] + slopes[1]


def _log_slope(around: Array) -> Array:
    slope = (around[1] - around[2]) / (2 * _STEP * around[0])
    return np.where(np.isfinite(slope), slope, 0.0)


def _pick(checks: list[Array], check: Array, entry: Array, count: int) -> Array:
    """(count, rows): each row's own check at its own entry."""
    picked = np.empty((count, len(entry)))
    for k, values in enumerate(checks):
        if (own := check == k).any():
            picked[:, own] = values[..., entry[own]]
    return picked
