"""How the rows near their limits respond to the sections, at one design."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.forces import Forces, Key
from leansteel.solver.analysis.sensitivity import NO_TERMS, Quantities, Sensitivity, Terms
from leansteel.solver.analysis.stretches import Cases
from leansteel.solver.arrays import Array, Columns, expand, rank_within
from leansteel.solver.evaluate.blocks import Block
from leansteel.solver.evaluate.evaluator import HOPELESS, Evaluation, Evaluator, resultant
from leansteel.solver.evaluate.frequencies import Frequencies
from leansteel.solver.evaluate.stability import Stability
from leansteel.solver.evaluate.tube_joints.slopes import JointSlopes

# The response is differentiated exactly. The code's formulas, explicit in it, take central differences of this size.
_STEP = 1e-6
_JUMP = 1e-4  # a change over one step, against the value, that can only be a formula giving way to another
_LARGE = 0.05  # nominal seconds of an analysis, from which fewer rows are followed, and less exactly
_ENTRIES_AT_ONCE = 400_000
_MOST_SLOTS = 12  # elements of a unit that are varied one by one. In a longer one, every twelfth goes with them
_SIZE = Key("size")


class Linearization:
    def __init__(self, evaluator: Evaluator, evaluation: Evaluation, exact: bool = False) -> None:
        self.evaluator, self.evaluation = evaluator, evaluation
        self.model, self.rows = evaluator.model, evaluator.rows
        self._last_parts: tuple[object, list[tuple[Block, Array, Array, Array]]] = None, []
        self._last_joints: tuple[bytes, JointSlopes] | None = None
        self._large = evaluator.effort > _LARGE and not exact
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
        return self._differentiate(rows, None)

    def slight_tensions(self) -> tuple[Array, Array, Array]:
        """Of each group's bars in tension, the two that are least so.

        Returns their entries among the code's checks, their forces, and each force's slopes as for `through_forces`.
        """
        block, structure = self.rows.strength, self.model.structure
        entries = block.cases.first[~(structure.frame | structure.tension_only)[block.cases.element]]
        state, element = block.cases.entry_state[entries], block.cases.entry_element[entries]
        force = self.evaluation.forces.N[0, state, element]
        own = (force > 0) & (rank_within(block.group[entries], np.where(force > 0, -force, -np.inf)) < 2)
        own &= self.model.code.buckles  # only such codes make a bar much weaker in compression
        quantities = Quantities(state[own], np.arange(own.sum()), element[own], {Key("N"): np.ones(own.sum())})
        return entries[own], force[own], self.sensitivity.of(quantities)

    def gradient(self, rows: Array, x: Array) -> tuple[Array, Array]:
        """Of the ratios (rows, groups) and of the objective (groups,), along the curves at log sizes `x`."""
        around = self.model.groups.sized(x + np.array([[0.0], [_STEP], [-_STEP]]))
        gradient = self._differentiate(rows, around)[:, 0]
        for i in np.flatnonzero(rows >= self.rows.relations.start):
            relation = self.model.relations[rows[i] - self.rows.relations.start]
            slope = _log_slope(getattr(around, relation.column)) * self.evaluation.ratios[0, rows[i]]
            gradient[i, relation.group] += slope[relation.group]
            gradient[i, relation.other] -= slope[relation.other]
        costs = self.model.profiles.costs(around)
        return gradient, _log_slope(costs) * costs[0]

    def with_sections(self, rows: Array, choices: Array) -> Array:
        """(K, rows): the ratios under the present forces, with the real sections at `choices` (K, groups) instead."""
        found = np.repeat(self.evaluation.ratios[:, rows], len(choices), axis=0)
        for block, which, check, entry in self._in_blocks(rows, by_owner=self.model.spans.mixed):
            forces, at_once = self._gather(block), max(_ENTRIES_AT_ONCE // len(block.cases), 1)
            for first in range(0, len(choices), at_once):
                some = choices[first : first + at_once]
                section = block.section(self.model.groups.chosen(some))
                if block.owner is not None:  # the other groups of a row's unit keep their sections
                    section = _either(block.group == block.owner, section, block.section(self.evaluation.sections))
                values = _pick(block.values(section, forces), check, entry, len(some))
                found[first : first + at_once, which] = values / self._scale[rows[which]]
        return np.fmin(found, HOPELESS)

    def joints_with_sections(self, rows: Array, choices: Array) -> Iterator[tuple[Array, Array, Array]]:
        """As `with_sections`, for the joints, and one group at a time: which of `rows`, their groups, their ratios."""
        which, local = self.rows.among_joints(rows)
        if not len(which):
            return
        slopes, groups, (bent, own) = self._joint_slopes(local), self.model.groups, self._chords_own(rows[which])
        scale, of_chord = self._scale[rows[which]], np.zeros((2, len(choices), len(which)))
        of_chord[0][:, bent], of_chord[1][:, bent] = self.evaluation.ratios[0, own], self.with_sections(own, choices)
        for some, group, values in slopes.with_sections(groups.pool, groups.first + choices):
            added = np.where(group == self.rows.group[rows[which[some]]], *of_chord[::-1, :, some]) * (values > 0)
            yield which[some], group, np.fmin(values / scale[some] + added, HOPELESS)

    def _joint_slopes(self, local: Array) -> JointSlopes:
        assert self.rows.joints is not None
        if self._last_joints is None or self._last_joints[0] != local.tobytes():
            slopes = JointSlopes(self.rows.joints, local, self.evaluation.sections, self.evaluation.forces)
            self._last_joints = local.tobytes(), slopes
        return self._last_joints[1]

    def _chords_own(self, rows: Array) -> tuple[Array, Array]:
        """Those of `rows` that add a joint's moment to a check of its chord, and the rows of those checks."""
        which, local = self.rows.among_joints(rows)
        if not (self.rows.joints and len(which)):
            return which, which
        bent, own = self.rows.joints.chords_own(local, self.evaluation.utilizations[0, : self.rows.checks])
        counts = self.evaluation.ratios[0, rows[which[bent]]] > 0
        return which[bent[counts]], own[counts]

    @cached_property
    def _scale(self) -> Array:
        return self.rows.capacity * self.evaluator.allowed

    def _in_blocks(self, rows: Array, by_owner: bool) -> list[tuple[Block, Array, Array, Array]]:
        """The same rows are often asked for twice, and a part of a block takes time to lay out."""
        if (key := (rows.tobytes(), by_owner)) != self._last_parts[0]:
            self._last_parts = key, list(self.rows.in_blocks(rows, by_owner))
        return self._last_parts[1]

    def _gather(self, block: Block) -> Forces:
        return block.gather(self.evaluation.forces, self.evaluation.equilibrium.displacements)

    def _differentiate(self, rows: Array, around: Columns | None) -> Array:
        """As `through_forces`; or (rows, 1, groups) along the curves through `around`, capacity and all."""
        bent, own = self._chords_own(rows)
        total = self._separately(np.append(rows, own), around)
        total[bent] += total[len(rows) :]
        return total[: len(rows)]

    def _separately(self, rows: Array, around: Columns | None) -> Array:
        moves, parts = [self._by_displacement(rows)], []
        for block, which, check, entry in self._in_blocks(rows, by_owner=False):
            row, case, slopes = self._partials(block, check, entry, around)
            slopes = {key: slope / self._scale[rows[which[row]]] for key, slope in slopes.items()}
            for key, form in block.forms().items():
                term, entry = expand(form.indptr[case], np.diff(form.indptr)[case])
                moves.append(Terms(which[row[term]], form.indices[entry], form.data[entry] * slopes.pop(key)[term]))
            parts.append((which[row], block.cases.element[case], slopes))
            parts += self._through_floors(*parts[-1])
        at_joints, local = self.rows.among_joints(rows)
        if len(at_joints):
            joints = self._joint_slopes(local)
            row, element, slopes = joints.through_forces(self._steps(joints.cases, joints.forces))
            parts.append(
                (at_joints[row], element, {k: v / self._scale[rows[at_joints[row]]] for k, v in slopes.items()})
            )
            parts += self._through_floors(*parts[-1])
        row, element = (np.concatenate([np.zeros(0, dtype=np.intp), *(part[i] for part in parts)]) for i in (0, 1))
        keys = dict.fromkeys(key for *_, slopes in parts for key in slopes)
        by_force = {
            key: np.concatenate([slopes.get(key, np.zeros(len(own))) for own, _, slopes in parts]) for key in keys
        }

        names, by_displacement = self.sensitivity.names, Terms(*map(np.concatenate, zip(*moves, strict=True)))
        directions = None if around is None else np.array([_log_slope(getattr(around, name)) for name in names])
        own = None if around is None else self.model.profiles.at_elements(around)
        total = self.sensitivity.of(
            Quantities(self.rows.state[rows], row, element, by_force, by_displacement),
            None if own is None else np.array([_log_slope(getattr(own, name)) for name in names]),
        )
        if _SIZE in by_force:
            np.add.at(total.reshape(-1), row * total.shape[2] + self.model.group[element], by_force[_SIZE])
        if len(at_joints) and around is not None:
            stepped = Columns(lambda name: getattr(around, name)[1:])
            for some, group, change in joints.through_sizes(stepped):
                total[at_joints[some], 0, group] += change / (_STEP * self._scale[rows[at_joints[some]]])
        eigenvalues = (
            (self.rows.critical, self.evaluation.stability),
            (self.rows.frequencies, self.evaluation.frequencies),
        )
        for which, more in (
            self._through_chart(rows, row, element, by_force),
            *(self._of_eigenvalues(rows, *each) for each in eigenvalues),
        ):
            if len(which):
                np.add.at(total, which, more if directions is None else (more * directions).sum(axis=1, keepdims=True))
        return np.nan_to_num(total, copy=False, posinf=0.0, neginf=0.0)

    def _through_chart(
        self, rows: Array, row: Array, element: Array, by_force: dict[Key, Array]
    ) -> tuple[Array, Array]:
        """Some of `rows`, and their (k, properties, groups) slopes through the alignment chart's K."""
        sway, names = self.model.sway, self.sensitivity.names
        if not sway or Key("Kx") not in by_force:
            return row[:0], row[:0]
        terms = np.flatnonzero(by_force[Key("Kx")] * np.isin(element, sway.elements))
        column, inertias = (
            np.searchsorted(sway.elements, element[terms]),
            self.evaluation.equilibrium.elements.properties,
        )
        leaning = np.broadcast_to(
            sway.for_leaning(self.evaluation.forces.N[0]), (len(self.model.states), len(sway.elements))
        )
        scale = (
            by_force[Key("Kx")][terms]
            * self.evaluator.storey_shares[column]
            * leaning[self.rows.state[rows[row[terms]]], column]
        )
        slopes = sway.slopes(inertias["Ix"][0, 0], inertias.get("Iy", inertias["Ix"])[0, 0], self.model.group)
        found = np.zeros((len(terms), len(names), len(self.model.groups)))
        for plane, name in enumerate(("Ix", "Iy")[: self.model.structure.planes]):
            found[:, names.index(name)] = slopes[plane, column] * scale[:, None]
        return row[terms], found

    def _through_floors(
        self, row: Array, element: Array, slopes: dict[Key, Array]
    ) -> Iterator[tuple[Array, Array, dict[Key, Array]]]:
        """The terms by which a collector's force follows the basic forces of the elements at its nodes."""
        for key, form in self.model.collectors.by_basic_forces.items() if self.model.collectors else ():
            term, entry = expand(form.indptr[element], np.diff(form.indptr)[element])
            basic, other = np.divmod(form.indices[entry], len(self.model.group))
            amounts = form.data[entry] * slopes[key][term]
            yield row[term], other, {Key("basic", b): amounts * (basic == b) for b in np.unique(basic).tolist()}

    def _of_eigenvalues(self, rows: Array, span: slice, found: Stability | Frequencies | None) -> tuple[Array, Array]:
        which = np.flatnonzero((rows >= span.start) & (rows < span.stop))
        if found is None or not len(which):
            return which, which
        slopes = found.slopes(rows[which] - span.start, self.sensitivity.names)
        return which, slopes * self.evaluation.ratios[0, rows[which], None, None]

    def _partials(
        self, block: Block, check: Array, entry: Array, around: Columns | None
    ) -> tuple[Array, Array, dict[Key, Array]]:
        """The terms of some rows: for each, its row, one case of that row's unit, and the row's slope with each of
        that case's `Forces` and with its size."""
        forces, (first, last), case = self._gather(block), block.units, block.cases.case[entry]
        steps, slots = self._steps(block.cases, forces), min(int((last - first)[case].max()) + 1, _MOST_SLOTS)
        if around is not None:
            steps[_SIZE] = np.full(len(first), _STEP)
        # The trials are the design itself, and then a step up and a step down in each quantity of each slot.
        in_slot = (np.arange(len(first)) - first) % slots == np.arange(slots)[:, None]
        signs, count = np.stack([in_slot, -1 * in_slot], axis=1).reshape(2 * slots, -1), 1 + 2 * slots * len(steps)
        section, profiles = block.section(self.evaluation.sections), self.model.profiles
        for key in (key for key in (Key("N"), Key("T")) if slots > 1 and key in steps):
            # The pieces of a span often tie for its greatest force, and each would be credited with half of its effect.
            forces[key] = forces[key] + 3 * (np.arange(len(first)) - first) * steps[key][first]
        for i, (key, step) in enumerate(steps.items()):
            pattern = np.zeros((count, len(first)), dtype=np.intp)
            pattern[1 + 2 * slots * i : 1 + 2 * slots * (i + 1)] = signs
            if key != _SIZE:
                forces[key] = forces[key] + pattern * step
            elif around is not None:
                trial = (pattern % 3)[:, block.cases.case]
                section = _at(profiles.every(around), trial * len(profiles.parent) + block.profile)
        values = _pick(block.values(section, forces), check, entry, count)
        ahead, behind = values[1::2] - values[0], values[0] - values[2::2]
        smaller = np.where(np.abs(ahead) < np.abs(behind), ahead, behind)
        change = np.where(np.abs(ahead - behind) > _JUMP * values[0], smaller, (ahead + behind) / 2)
        change = np.where(np.isfinite(change), change, 0.0).reshape(len(steps), slots, len(entry))

        # Of the cases in a slot, the one in the row's own round of the slots stands for them all.
        cases = np.minimum(
            first[case] + (case - first[case]) // slots * slots, np.maximum(last[case] - slots + 1, first[case])
        )
        cases = cases + (np.arange(slots)[:, None] - (cases - first[case])) % slots
        slot, row = np.nonzero(cases <= last[case])
        cases = cases[slot, row]
        return row, cases, {key: change[i, slot, row] / step[cases] for i, (key, step) in enumerate(steps.items())}

    def _steps(self, cases: Cases, forces: Forces) -> dict[Key, Array]:
        model, L = self.model, self.model.structure.lengths[cases.element]
        powers = {"N": 0, "V": 0, "M": 1, "T": 1, "w": -1, "wx": -1, "bar_weight": -1}  # of length, against a force
        levers = {key: L ** powers[key.name] for key, _ in forces.items() if key.name in powers}
        level = np.max([np.abs(forces[key][0]) / lever for key, lever in levers.items()], axis=0) + 1e-100
        shifting = (
            model.loading.self_weight or model.structure.varying or model.collectors
        )  # else no design changes a span load
        steps = {key: level * lever for key, lever in levers.items() if powers[key.name] >= 0 or shifting}
        others = {
            "tilt": 0.01 + 0 * L,
            "lam": L**-2.0,
            "bar_growth": 1 + 0 * L,
            "start_offset": L / 300,
            "end_offset": L / 300,
        }
        others |= {"Kx": 1 + 0 * L} if model.sway else {}
        steps |= {key: others[key.name] for key, _ in forces.items() if key.name in others}
        return {key: _STEP * step for key, step in steps.items()}

    def _by_displacement(self, rows: Array) -> Terms:
        span = self.rows.movements
        moving = (rows >= span.start) & (rows < span.stop)
        if not moving.any():
            return NO_TERMS
        local, found = np.where(moving, rows - span.start, 0), []
        components = [part[0, local] for part in self.rows.components(self.evaluation.equilibrium.displacements)]
        scale = moving / np.maximum(resultant(components) * self._scale[rows], 1e-300)
        for form, component in zip(self.rows.forms, components, strict=True):
            row, entry = expand(form.indptr[local], np.diff(form.indptr)[local] * moving)
            found.append((row, form.indices[entry], form.data[entry] * (component * scale)[row]))
        return Terms(*map(np.concatenate, zip(*found, strict=True)))


def _either(mask: Array, one: Columns, other: Columns) -> Columns:
    return Columns(lambda name: np.where(mask, getattr(one, name), getattr(other, name)))


def _at(sections: Columns, places: Array) -> Columns:
    return Columns(lambda name: getattr(sections, name).take(places))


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
