"""Nodes, members and supports as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.structure import FREEDOMS, Structure, local_axes
from leansteel.solver.arrays import Array
from leansteel.solver.errors import Fault, InvalidProblem, pointer
from leansteel.solver.problem.document import Dimension, Problem

# Neglecting axial deformation multiplies EA by this. Its error is under 1e-5 of the axial effect, and round-off
# stays near 1e-8.
RIGID = 1e5
_SUPPORTS = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3]}


@dataclass(frozen=True, eq=False)
class Layout:
    """How the structure is named and connected, wherever its nodes are."""

    problem: Problem

    @cached_property
    def nodes(self) -> list[str]:
        return list(self.problem.nodes)

    @cached_property
    def members(self) -> list[str]:
        return list(self.problem.members)

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.nodes)}

    @cached_property
    def member_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.members)}

    @cached_property
    def ends(self) -> Array:
        return np.array([[self.node_index[node] for node in each.nodes] for each in self.problem.members.values()])

    @cached_property
    def degree(self) -> Array:
        """How many members meet at each node."""
        return np.bincount(self.ends.ravel(), minlength=len(self.nodes))

    @cached_property
    def supports(self) -> Array:
        """(nodes, 6)."""
        held = np.zeros((len(self.nodes), 6), dtype=bool)
        for node, support in self.problem.supports.items():
            freedoms = _SUPPORTS[support] if isinstance(support, str) else support
            held[self.node_index[node]] = [freedom in freedoms for freedom in FREEDOMS]
        return held

    @cached_property
    def drawn(self) -> Array:
        return np.pad(np.array(list(self.problem.nodes.values())), ((0, 0), (0, not self.problem.space)))

    @cached_property
    def drawn_lengths(self) -> Array:
        return np.linalg.norm(self.drawn[self.ends[:, 1]] - self.drawn[self.ends[:, 0]], axis=1)

    def drawn_value(self, dimension: Dimension) -> float:
        move = dimension.moves[0]
        place = self.drawn[self.node_index[move.nodes[0]], FREEDOMS.index(move.direction)]
        return float(place / (move.factor or 1)) if dimension.value is None else dimension.value

    def coordinates(self, dimensions: Mapping[str, float]) -> Array:
        moved = self.drawn.copy()
        for name, value in dimensions.items():
            dimension = self.problem.dimensions[name]
            for move in dimension.moves:
                nodes = [self.node_index[node] for node in move.nodes]
                moved[nodes, FREEDOMS.index(move.direction)] += move.factor * (value - self.drawn_value(dimension))
        return moved

    def structure(self, dimensions: Mapping[str, float], E: Array, G: Array, second_order: bool) -> Structure:
        members, coordinates = list(self.problem.members.values()), self.coordinates(dimensions)
        chords = coordinates[self.ends[:, 1]] - coordinates[self.ends[:, 0]]
        extent = np.ptp(coordinates[self.degree > 0], axis=0).max()
        short = np.minimum(np.linalg.norm(chords, axis=1), self.drawn_lengths) <= max(1e-8 * extent, 1e-20)
        if short.any():
            detail = "Has zero length: its nodes '{}' and '{}' are at the same place."
            raise InvalidProblem(
                [
                    Fault(pointer("members", self.members[i], "nodes"), detail.format(*members[i].nodes))
                    for i in np.flatnonzero(short)
                ]
            )
        frame = np.array([member.type == "frame" for member in members])
        kinds = ("major", "minor", "torsion")
        released = np.array(
            [[[kind in end for kind in kinds] for end in (each.releases.start, each.releases.end)] for each in members]
        )
        released[:, :, 1:] |= not self.problem.space
        return Structure(
            space=self.problem.space,
            second_order=second_order,
            coordinates=coordinates,
            restrained=self.supports | (self.degree == 0)[:, None],
            ends=self.ends,
            axes=local_axes(chords, np.array([member.roll for member in members]), self.problem.space),
            frame=frame,
            tension_only=np.array([member.type == "tension-only" for member in members]),
            released=released | ~frame[:, None, None],
            E=E,
            G=G,
            axial_factor=np.where(frame & (not self.problem.analysis.axial_deformation), RIGID, 1.0),
        )
