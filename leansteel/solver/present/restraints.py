"""The restraints that a design relies on, and what each must supply."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from leansteel.solver.analysis.structure import TORSION
from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.codes.limit_states import NOTABLE, is_open
from leansteel.solver.model.braces import BOTTOM, TOP
from leansteel.solver.model.partitions import Partition
from leansteel.solver.present.checks import Checked
from leansteel.solver.results import Restraint

# In radii of gyration. Steel as stocky as the first does not buckle at all, so closer braces need be no stiffer (AISC
# 360, Appendix 6.2.2). A continuous restraint is taken as point braces at the second, which is about Lp.
_STOCKY, _CONTINUOUS = 15.0, 40.0
_NOTHING = 1e-7  # of a section's squash load: a restraint that takes less is not relied on


class Needs(NamedTuple):
    """For each stretch, of a restraint at either end of its unbraced length, under the state that asks most."""

    force: Array
    stiffness: Array
    state: Array
    length: Array
    moment: Array  # the greatest, where the section can buckle sideways under it


class Restraints:
    def __init__(self, checked: Checked) -> None:
        self._checked, self.model, self.spans = checked, checked.model, checked.model.spans
        self._section = self.model.profiles.at_stretches(checked.evaluation.sections)

    def _by_state(self, values: Array) -> Array:
        """From (1, entries) to (strength states, stretches), with nothing from a state that is unstable."""
        stable = self._checked.evaluation.equilibrium.stable[0, self.model.strength_states, None]
        checked = self.model.groups.checked[self.model.group[self.spans.element]]
        return np.where(stable & checked, np.reshape(values, (len(stable), -1)), 0.0)

    def _needs(self, partition: Partition, radius: Array, bent: bool) -> Needs:
        (compression, *moments), section, rule = self._checked.extremes, self._section, self.model.code.brace_needs
        P = partition.greatest(self._by_state(compression))
        moment = flange = np.zeros_like(P)
        if bent and self.model.structure.planes:
            low, high = (
                partition.greatest(self._by_state(sign * each)) for sign, each in zip((-1, 1), moments, strict=True)
            )
            slim = is_open(section.shape[0]) | (section.Iy[0] < 0.99 * section.Ix[0])
            moment = np.maximum(low, high) * (slim & self.model.structure.frame[self.spans.element])
            reverses = np.minimum(low, high) > NOTABLE * moment
            flange = np.nan_to_num(moment / (section.d - np.nan_to_num(section.tf))) * np.where(
                reverses, rule.reversal, 1.0
            )
        length = np.where(
            self.spans.continuous.any(axis=0) & bent, _CONTINUOUS * radius, np.fmax(partition.length, _STOCKY * radius)
        )
        force = rule.force[0] * P + rule.force[1] * flange
        force *= force > _NOTHING * section.A * np.nan_to_num(section.Fy)
        stiffness = (rule.stiffness[0] * P + rule.stiffness[1] * flange) / np.fmax(length, 1e-300)
        state = self.model.strength_states[force.argmax(axis=0)]
        return Needs(force.max(axis=0), stiffness.max(axis=0), state, length, moment.max(axis=0))

    @cached_property
    def sideways(self) -> Needs:
        return self._needs(self.spans.sideways, self._section.ry[0], bent=True)

    def listed(self) -> list[Restraint]:
        if not (self.model.code.lateral and len(self.model.strength_states)):
            return []
        return [*self._out_of_plane(), *self._in_plane(), *self._at_braces(), *self._continuous()]

    def _entry(self, needs: Needs, stretches: list[int], force: float, stiffness: float, **place: Any) -> Restraint:
        model = self.model
        members = list(dict.fromkeys(model.lines.names[self.spans.element[i]] for i in stretches if needs.force[i]))
        combination = model.states[needs.state[max(stretches, key=needs.force.__getitem__)]].combination
        clause = model.code.brace_needs.clause
        return Restraint(
            members=members, force=force, stiffness=stiffness, combination=combination, clause=clause, **place
        )

    def _at_nodes(self, ends: Array, needs: Needs, source: Array, holds: Array) -> Iterator[Restraint]:
        """`ends` is an (m, 2) mask. A node takes the greater need of each line's two sides, summed over its lines."""
        model, stretches = self.model, self.model.stretches
        stretch = np.column_stack([stretches.first, stretches.last])
        ends = ends & (needs.force[stretch] > 0)
        stretch, point, node = stretch[ends], self.spans.node_points[ends], model.lines.ends[ends]
        force, stiffness = (
            np.bincount(node, each[stretch] * (rank_within(point, each[stretch]) == 0))
            for each in (needs.force, needs.stiffness)
        )
        order, (source, holds) = (
            np.argsort(node, kind="stable"),
            (np.broadcast_to(each, ends.shape)[ends] for each in (source, holds)),
        )
        for own in np.split(order, np.flatnonzero(np.diff(node[order])) + 1) if len(node) else ():
            at = node[own[0]]
            place = {
                "node": model.layout.nodes[at],
                "source": min(source[own].tolist()),
                "holds": min(holds[own].tolist()),
            }
            yield self._entry(needs, stretch[own].tolist(), force[at], stiffness[at], **place)

    def _out_of_plane(self) -> Iterator[Restraint]:
        model, holds, held, points = self.model, self.model.holds, self.spans.restraints, self.spans.node_points
        ends, improvised = holds.sideways | held.improvised[points], held.improvised[points]
        if not model.structure.space:
            source = np.where(improvised | (model.problem.held is None), "assumed", "given")
            yield from self._at_nodes(ends, self.sideways, source, np.array("both flanges"))
            return
        # In space the model holds a line's ends sideways, but often nothing in it holds them against twist.
        lines, frame = model.lines, model.structure.frame[:, None]
        turning = np.einsum("mea,ma->me", model.layout.supports[lines.ends, 3:], lines.axes[:, 0] ** 2) > 0.9
        loose = (
            lines.released[:, :, TORSION]
            | model.structure.loose[lines.ends, 3:].any(axis=2)
            | ~(turning | holds.met_by_frame)
        )
        assumed = improvised | (frame & loose & held.twist[points])
        ends &= assumed | ~self.spans.line_ends[points]
        kind = np.where(held.twist[points] & frame, "both flanges", "sideways")
        yield from self._at_nodes(ends, self.sideways, np.where(assumed, "assumed", "modelled"), kind)

    def _in_plane(self) -> Iterator[Restraint]:
        """The brace points of lines in compression."""
        spans, inner = self.spans, ~self.spans.line_ends[self.spans.node_points]
        if inner.any():
            needs = self._needs(spans.major, self._section.rx[0], bent=False)
            needs.force[
                needs.force
                < NOTABLE * self.model.code.brace_needs.force[0] * np.nan_to_num(self._section.A * self._section.Fy)[0]
            ] = 0
            held = spans.points(spans.before[spans.major.begins])[spans.node_points] & inner & ~self.model.lines.bare
            yield from self._at_nodes(held, needs, np.array("modelled"), np.array("in the plane of the web"))

    def _flanges(self, element: int, sides: list[int]) -> str:
        if len(set(sides)) == 2:
            return "both flanges"
        return "top flange" if (sides[0] == TOP) == (self.model.lines.signs[element, 1] > 0) else "bottom flange"

    def _at_braces(self) -> Iterator[Restraint]:
        spans, braces, lines, needs = self.spans, self.spans.braces, self.model.lines, self.sideways
        sides: dict[int, list[int]] = {}
        for i, point in enumerate(spans.brace_points.tolist()):
            sides.setdefault(point, []).append(i)
        at, line = lines.along_member(braces.element, braces.x).tolist(), lines.line[spans.element]
        for point, own in sides.items():
            element = int(braces.element[own[0]])
            beside = [
                i
                for i in (point - lines.line[element] - 1, point - lines.line[element])
                if 0 <= i < len(line) and line[i] == lines.line[element]
            ]
            if force := max(needs.force[beside]):
                place = {
                    "member": lines.names[element],
                    "at": at[own[0]],
                    "holds": self._flanges(element, braces.flange[own].tolist()),
                }
                yield self._entry(needs, beside, force, max(needs.stiffness[beside]), source="given", **place)

    def _continuous(self) -> Iterator[Restraint]:
        model, needs, along = self.model, self.sideways, self.spans.braces.continuous
        for member in np.unique(model.lines.member[along.any(axis=1)]).tolist():
            elements = model.lines.of_member[member]
            own = list(range(model.stretches.first[min(elements)], model.stretches.last[max(elements)] + 1))
            if force := (needs.force / needs.length)[own].max():
                sides = [side for side in (TOP, BOTTOM) if along[elements[0], side]]
                place = {"member": model.layout.members[member], "at": 0.0, "to": model.lines.member_lengths[member]}
                stiffness = (needs.stiffness / needs.length)[own].max()
                source = "modelled" if self.spans.braces.by_slab[elements[0]] else "given"
                yield self._entry(
                    needs, own, force, stiffness, source=source, holds=self._flanges(elements[0], sides), **place
                )
