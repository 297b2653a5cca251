"""A structure's geometry, and the compatibility matrix B that follows from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from leansteel.solver.arrays import Array

FREEDOMS = ("x", "y", "z", "rx", "ry", "rz")
MAJOR, MINOR, TORSION = range(3)
PLUMB = 1e-6  # a member that leans less than this is vertical


def local_axes(chords: Array, roll: Array, space: bool) -> Array:
    """(m, 3, 3): each member's local x, y and z in global components. The web lies along local y."""
    x = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    if space:
        plumb = np.hypot(x[:, 0], x[:, 1]) < PLUMB
        z = np.cross(x, np.where(plumb[:, None], [1.0, 0, 0], [0, 0, 1.0]))
        z /= np.linalg.norm(z, axis=1, keepdims=True)
    else:
        z = np.broadcast_to([0, 0, 1.0], x.shape)
    y = np.cross(z, x)
    cos, sin = (np.round(turn(np.radians(roll)), 15)[:, None] for turn in (np.cos, np.sin))
    return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)


@dataclass(frozen=True, eq=False)
class Structure:
    """Nodes have six freedoms, numbered 6·node + i; those that nothing can move are left out of `free`.

    A member's basic deformations, in order: its elongation; the rotation of each end from the chord, for each plane
    of bending; its twist; and at second order the rotation of its chord in each plane.
    """

    space: bool
    second_order: bool
    coordinates: Array  # (nodes, 3)
    restrained: Array  # (nodes, 6)
    ends: Array  # (m, 2)
    axes: Array  # (m, 3, 3)
    frame: Array  # (m,)
    tension_only: Array  # (m,)
    released: Array  # (m, 2 ends, 3 kinds); a bar has every release
    E: Array  # (m,)
    G: Array  # (m,)
    axial_factor: Array  # (m,) on EA; large where axial deformation is neglected
    varying: bool = False  # whether second-order effects follow axial forces that vary along members

    @cached_property
    def lengths(self) -> Array:
        return np.linalg.norm(self.coordinates[self.ends[:, 1]] - self.coordinates[self.ends[:, 0]], axis=1)

    @property
    def up(self) -> int:
        """The index of the vertical axis."""
        return 2 if self.space else 1

    @cached_property
    def planes(self) -> int:
        """How many planes members bend in."""
        return int(self.frame.any()) * (2 if self.space else 1)

    @property
    def twists(self) -> bool:
        return self.planes == 2

    @property
    def sways(self) -> int:
        """How many chord rotations each member has."""
        return self.second_order * (2 if self.space else 1)

    @property
    def strains(self) -> int:
        """How many basic deformations strain a member; the chord rotations come after them."""
        return 1 + 2 * self.planes + self.twists

    @property
    def basics(self) -> int:
        return self.strains + self.sways

    @cached_property
    def nonlinear(self) -> bool:
        return self.second_order or bool(self.tension_only.any())

    @cached_property
    def holds(self) -> Array:
        """(strains, m): which basic forces a member can carry."""
        kept = ~self.released
        rows = [np.ones(len(self.ends), dtype=bool)]
        rows += [kept[:, end, plane] for plane in range(self.planes) for end in (0, 1)]
        return np.array(rows + [kept[:, :, TORSION].all(axis=1)] * self.twists)

    @cached_property
    def rows(self) -> Array:
        """(basics, m, 12): each basic deformation in terms of the member's end displacements."""
        x, y, z = self.axes.transpose(1, 0, 2)
        none = np.zeros_like(x)
        slopes = [np.hstack([-across, none, across, none]) / self.lengths[:, None] for across in (y, z)]
        rows = [np.hstack([-x, none, x, none])]
        for slope, about in list(zip(slopes, (z, -y), strict=True))[: self.planes]:
            rows += [np.hstack([none, about, none, none]) - slope, np.hstack([none, none, none, about]) - slope]
        rows += [np.hstack([none, -x, none, x])] * self.twists
        held = np.array(rows) * self.holds[:, :, None]
        return np.concatenate([held, np.array(slopes)[: self.sways]])

    @cached_property
    def member_freedoms(self) -> Array:
        return (6 * self.ends[:, :, None] + np.arange(6)).reshape(-1, 12)

    @cached_property
    def B(self) -> sparse.csr_array:
        """(basics·m, 6·nodes)."""
        basic, member, column = np.nonzero(self.rows)
        places = (basic * len(self.ends) + member, self.member_freedoms[member, column])
        shape = (self.basics * len(self.ends), self.restrained.size)
        return sparse.csr_array((self.rows[basic, member, column], places), shape=shape)

    @cached_property
    def B_transposed(self) -> sparse.csr_array:
        return sparse.csr_array(self.B.T)

    @cached_property
    def in_play(self) -> Array:
        """(6,): the freedoms that a model of this kind has."""
        return np.ones(6, dtype=bool) if self.space else np.array([1, 1, 0, 0, 0, 1], dtype=bool)

    @cached_property
    def _turning(self) -> Array:
        """(nodes, 3, 3): the sum of a·aᵀ over the axes a about which members hold each node."""
        total = np.zeros((len(self.coordinates), 3, 3))
        for end, columns in enumerate((slice(3, 6), slice(9, 12))):
            about = self.rows[: self.strains, :, columns]
            np.add.at(total, self.ends[:, end], np.einsum("bmi,bmj->mij", about, about))
        return total

    @cached_property
    def movable(self) -> Array:
        """(nodes, 6): the unknowns. A rotation that no member resists is not one."""
        resisted = np.einsum("nii->ni", self._turning) > 1e-20
        return np.hstack([np.ones_like(resisted), resisted]) & self.in_play & ~self.restrained

    @cached_property
    def loose(self) -> Array:
        """(nodes, 6): the unknown rotations of joints that may spin harmlessly about some skew axis.

        That is so where releases leave an axis unheld, and where only torsion connects a joint.
        """
        turns = self.movable[:, 3:]
        held = self._turning * turns[:, :, None] * turns[:, None, :] + np.eye(3) * ~turns[:, None, :]
        bent = np.zeros(len(self.coordinates), dtype=bool)
        bent[self.ends[~self.released[:, :, :TORSION].all(axis=2)]] = True
        spins = (np.linalg.eigvalsh(held)[:, 0] < 1e-10) | ~bent
        return np.hstack([np.zeros_like(turns), turns & spins[:, None]])

    @cached_property
    def lumping(self) -> sparse.csr_array:
        """(nodes, m): half of each member's length at each of its ends."""
        members = np.repeat(np.arange(len(self.ends)), 2)
        shape = (len(self.coordinates), len(self.ends))
        return sparse.csr_array((self.lengths[members] / 2, (self.ends.ravel(), members)), shape=shape)
