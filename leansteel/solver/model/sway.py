"""Effective length factors of sway columns, from the alignment chart in Dumonteil's (1992) closed form."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.structure import MAJOR, Structure
from leansteel.solver.arrays import Array, apply
from leansteel.solver.errors import Fault, InvalidProblem, pointer
from leansteel.solver.model.geometry import Layout

FIXED_BASE, PINNED_BASE = 1.0, 10.0  # G


def is_column(structure: Structure) -> Array:
    return structure.frame & (structure.axes[:, 0, structure.up] ** 2 > 0.5)


def sway_factor(a: Array, b: Array) -> Array:
    """K from 1/G at each end, which is 0 at a hinge. With both ends hinged the column only leans, and K is 1."""
    restraint = a + b + 7.5 * a * b
    leaning = restraint.real == 0
    return np.sqrt(np.where(leaning, 1.0, (1.6 + 4 * (a + b) + 7.5 * a * b) / np.where(leaning, 1.0, restraint)))


class Sway:
    """G at a joint is the columns' ΣEI/L over the beams', about the strong axis of the column in question."""

    def __init__(self, layout: Layout, structure: Structure, swaying: Array) -> None:
        self.structure, self._layout, self._column = structure, layout, is_column(structure)
        self.members = np.flatnonzero(swaying & self._column)
        self._meeting: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for member, end in np.ndindex(structure.ends.shape):
            self._meeting[int(structure.ends[member, end])].append((member, end))
        self._base = np.zeros((2, len(self.members)))
        m = len(structure.ends)
        # Rows: each end of each sway column. Columns: each member's Ix, then each member's Iy.
        columns, beams = (sparse.dok_array((2 * len(self.members), 2 * m)) for _ in range(2))
        for end, i in np.ndindex(self._base.shape):
            for other, plane, stiffness in self._joint(int(self.members[i]), end, i):
                (columns if self._column[other] else beams)[end * len(self.members) + i, plane * m + other] = stiffness
        self._columns, self._beams = columns.tocsr(), beams.tocsr()
        self._refuse_split_columns()

    def _joint(self, member: int, end: int, i: int) -> list[tuple[int, int, float]]:
        structure = self.structure
        node, about, hinged = structure.ends[member, end], structure.axes[member, 2], structure.released[member, end]
        held = self._layout.supports[node]
        fixed = held[3:] @ about**2 > 0.99
        if fixed or held[structure.up]:
            self._base[end, i] = 1 / (FIXED_BASE if fixed and not hinged[MAJOR] else PINNED_BASE)
        if self._base[end, i] or hinged[MAJOR]:
            return [(member, 0, 1.0)]
        found = []
        for other, its_end in self._meeting[node]:
            for plane, axis in enumerate((2, 1)[: structure.planes]):
                share = (structure.axes[other, axis] @ about) ** 2
                if share > 1e-9 and not structure.released[other, its_end, plane]:
                    per = (
                        1 / structure.lengths[other] if self._column[other] else self._restraint(other, its_end, plane)
                    )
                    found.append((other, plane, share * structure.E[other] * per))
        return found

    def _restraint(self, beam: int, end: int, plane: int) -> float:
        """1/L of a beam's whole span to the next column or support, less where its far end is not rigid.

        The reductions are those of the Commentary on AISC 360 Appendix 7.
        """
        structure, span = self.structure, 0.0
        for _ in range(len(structure.ends)):
            span += structure.lengths[beam]
            node, hinged = structure.ends[beam, 1 - end], structure.released[beam, 1 - end, plane]
            others = [(other, at) for other, at in self._meeting[node] if other != beam]
            if self._layout.supports[node].any():
                return (2 / 3 if self._layout.supports[node, 3:].any() and not hinged else 1 / 2) / span
            if any(self._column[other] for other, _ in others):
                rigid = any(not structure.released[other, at, MAJOR] for other, at in others)
                return (1.0 if rigid and not hinged else 1 / 2) / span
            heading = structure.axes[beam, 0] * (1 - 2 * end)
            turns = [(structure.axes[o, 0] @ heading * (1 - 2 * at), o, at) for o, at in others if structure.frame[o]]
            if hinged or not turns or max(turns)[0] <= 0:
                return 1 / 2 / span if others else 0.0
            _, beam, end = max(turns)
        return 0.0

    def _refuse_split_columns(self) -> None:
        """The chart knows whole storeys. A piece of a column would get the buckling length of that piece alone."""
        faults = []
        for member in self.members:
            for node in self.structure.ends[member]:
                meeting = [other for other, _ in self._meeting[node]]
                if len(meeting) > 1 and self._column[meeting].all() and not self._layout.supports[node].any():
                    detail = f"The alignment chart needs a beam or a support at node '{self._layout.nodes[node]}'."
                    advice = "Model the column as one member between floors, or give Kx as a number."
                    faults.append(Fault(pointer("members", self._layout.members[member]), f"{detail} {advice}"))
        if faults:
            raise InvalidProblem(faults)

    def _restraints(self, inertias: Array) -> tuple[Array, Array, Array]:
        """1/G as (..., 2, columns), and the two sums behind it."""
        columns, beams = apply(self._columns, inertias), apply(self._beams, inertias)
        return self._base + (beams / columns).reshape(*inertias.shape[:-1], 2, -1), columns, beams

    def factors(self, Ix: Array, Iy: Array) -> Array:
        """K of `members`, from every member's inertias."""
        restraints = self._restraints(np.concatenate([Ix, Iy], axis=-1))[0]
        return sway_factor(restraints[..., 0, :], restraints[..., 1, :])

    def slopes(self, Ix: Array, Iy: Array, group: Array) -> Array:
        """(2, members, groups): dK / d log Ix and dK / d log Iy of each group, given each member's."""
        inertias, count = np.concatenate([Ix, Iy]), len(self.members)
        (a, b), columns, beams = self._restraints(inertias)
        by_end = np.concatenate([sway_factor(a + 1e-30j, b).imag, sway_factor(a, b + 1e-30j).imag]) / 1e-30
        slopes = np.zeros((2, count, group.max() + 1))
        for sums, factor in ((self._beams, by_end / columns), (self._columns, -by_end * beams / columns**2)):
            row = np.repeat(np.arange(2 * count), np.diff(sums.indptr))
            plane, member = np.divmod(sums.indices, len(Ix))
            np.add.at(slopes, (plane, row % count, group[member]), sums.data * inertias[sums.indices] * factor[row])
        return slopes
