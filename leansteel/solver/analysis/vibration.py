"""The lowest natural frequencies, by Lanczos's method on the flexibility of points along the elements.

That flexibility is exact, so one element vibrates between its ends as truly as many. Masses are kept as weights, so an
eigenvalue is a length, g/ω².
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.element import SHEAR_AREAS, Elements, stiffness_pairs
from leansteel.solver.analysis.equilibrium import deformations_of, resisted_by
from leansteel.solver.analysis.stiffness import Stiffness
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array, apply, expand, sum_by

MODES = 3  # that are followed, since an optimizer brings several to the limit together
_MOST_STEPS = 120
# A mode's residual against its eigenvalue, whose error is then about the square of this. The others only guide.
_CONVERGED = np.array([1e-5] + [2e-3] * (MODES - 1))
_NEAR = 0.6  # of the greatest eigenvalue: modes below it need not converge


@dataclass(frozen=True, eq=False)
class Masses:
    """Points along the elements, in their order. A *shape* is (..., points + nodes, 3), in global axes."""

    structure: Structure
    element: Array  # (points,)
    share: Array  # (points,): how far along its element it is
    own: Array  # (points + nodes,): the weight there, for a unit of the element's mass per length
    carried: Array  # (points + nodes,): the weight of the loads there
    moving: Array  # (3,): the directions in which mass counts
    bends: Array  # (planes, m): the element may vibrate between its ends

    @cached_property
    def rigid(self) -> sparse.csr_array:
        """(3·(points + nodes), 6·nodes): the shape if each element stayed straight."""
        structure, count, nodes = self.structure, len(self.element), len(self.structure.coordinates)
        links = np.zeros((count, 2, 3)) if structure.offsets is None else structure.offsets[self.element]
        by_end = np.concatenate([np.tile(np.eye(3), (count, 2, 1, 1)), np.cross(links[:, :, None], np.eye(3))], axis=-1)
        values = by_end * np.column_stack([1 - self.share, self.share])[:, :, None, None]
        point, end, axis, freedom = np.nonzero(values)
        places = 3 * point + axis, 6 * structure.ends[self.element[point], end] + freedom
        along = sparse.csr_array((values[point, end, axis, freedom], places), shape=(3 * count, 6 * nodes))
        return sparse.csr_array(sparse.vstack([along, sparse.kron(sparse.eye_array(nodes), np.eye(3, 6))]))

    @cached_property
    def onto_nodes(self) -> sparse.csr_array:
        return sparse.csr_array(self.rigid.T)

    @cached_property
    def across(self) -> Array:
        """(planes, points, 3): the way in which each moves as its element bends."""
        return (self.structure.axes[:, 1:].transpose(1, 0, 2) * self.bends[:, :, None])[:, self.element]

    @cached_property
    def end_turns(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """(2·m, points): EI times the rotations of a simple beam's ends, under unit loads. And its transpose."""
        t, L, m = self.share, self.structure.lengths[self.element], len(self.structure.ends)
        turns = (L**2 * t * (1 - t) * np.array([2 - t, -1 - t]) / 6).ravel()
        places = np.append(self.element, m + self.element), np.tile(np.arange(len(t)), 2)
        found = sparse.csr_array((turns, places), shape=(2 * m, len(t)))
        return found, sparse.csr_array(found.T)

    @cached_property
    def influences(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """(points, points): a simple beam's deflections under unit loads, times EI; and times GAv, those of shear."""
        first, last = (np.searchsorted(self.element, self.element, side) for side in ("left", "right"))
        places = expand(first, last - first)
        (a, b), L = np.sort(self.share[np.array(places)], axis=0), self.structure.lengths[self.element[places[0]]]
        sheared, shape = L * a * (1 - b), (len(self.element),) * 2
        bent = sheared * L**2 * (2 * b - b * b - a * a) / 6
        return sparse.csr_array((bent, places), shape=shape), sparse.csr_array((sheared, places), shape=shape)


class _Bent(NamedTuple):
    """One plane of every element, as a simple beam under the loads at its points."""

    loads: Array  # (..., points)
    turns: Array  # (2, ..., m)
    by_bending: Array  # (..., points)
    by_shear: Array


class Vibration:
    """For D designs, whose `elements` are at first order under one state."""

    def __init__(self, assembly: Assembly, masses: Masses, elements: Elements) -> None:
        self.assembly, self.masses, self.elements, self._structure = assembly, masses, elements, assembly.structure
        self._stiffness, self._points = Stiffness(assembly, elements.terms), len(masses.element)
        own = np.pad(
            elements.properties["weight"][..., masses.element], ((0, 0), (0, 0), (0, len(masses.own) - self._points))
        )
        self.weights = (masses.carried + masses.own * own)[..., None] * masses.moving  # (D, 1, points + nodes, 3)

    def modes(self) -> tuple[Array, Array]:
        """The (D, MODES) greatest eigenvalues, and their shapes. Infinite where the matrix is not definite."""
        root, designs = np.sqrt(self.weights), len(self.weights)
        vector = (np.random.default_rng(0).standard_normal(root.shape[2:]) * (root > 0)).reshape(designs, -1)
        store, matrix = np.empty((designs, _MOST_STEPS, vector.shape[1])), np.zeros((designs, _MOST_STEPS, _MOST_STEPS))
        for step in range(_MOST_STEPS):
            length = np.linalg.norm(vector, axis=1, keepdims=True)
            vector = vector * np.where(length > 1e-12 * matrix[:, 0, :1], 1 / length, 0.0)
            store[:, step], basis = vector, store[:, : step + 1]
            vector = (root * self._respond(root * vector.reshape(root.shape))[0]).reshape(designs, -1)
            for _ in range(2):  # the second removes the round-off of the first
                parts = basis @ vector[:, :, None]
                vector = vector - (parts.transpose(0, 2, 1) @ basis)[:, 0]
                matrix[:, step, : step + 1] += parts[..., 0]
            if step >= MODES and (step % 2 or step == _MOST_STEPS - 1):
                values, mixes = (
                    each[..., : -MODES - 1 : -1] for each in np.linalg.eigh(matrix[:, : step + 1, : step + 1])
                )
                residuals = np.abs(mixes[:, -1]) * np.linalg.norm(vector, axis=1, keepdims=True)
                if ((residuals <= _CONVERGED * values) | (values < _NEAR * values[:, :1])).all():
                    break
        shapes = (mixes.transpose(0, 2, 1) @ basis).reshape(designs, MODES, -1, 3) / np.where(root > 0, root, np.inf)
        return np.where(self._stiffness.definite, np.maximum(values, 0.0), np.inf), shapes

    def quotients(self, shapes: Array) -> Array:
        """(D, k): Rayleigh's quotient of each shape. None is over the greatest eigenvalue."""
        loads = self.weights * shapes
        return np.nan_to_num((loads * self._respond(loads)[0]).sum(axis=(2, 3)) / (loads * shapes).sum(axis=(2, 3)))

    def slopes(self, shapes: Array) -> dict[str, Array]:
        """(k, m): of the logarithm of the first design's quotients, with that of each property of each element."""
        structure, masses, loads, m = self._structure, self.masses, self.weights * shapes, len(self._structure.ends)
        moved, basic, planes = self._respond(loads)
        work = (loads * moved).sum(axis=(2, 3))[..., None]
        found = {"A": -(basic[0] ** 2) / self.elements.k[0]}
        if structure.twists:
            found["J"] = -(basic[-1] ** 2) / self.elements.k[-1]
        for plane, bent in enumerate(planes):
            (a, b), L = basic[1 + 2 * plane : 3 + 2 * plane], structure.lengths
            of_ends = (a * a - a * b + b * b) * L / (3 * self.elements.rigidities[plane])
            within = 2 * (a * bent.turns[0] + b * bent.turns[1]) + sum_by(
                masses.element, bent.loads * bent.by_bending, m
            )
            found[("Ix", "Iy")[plane]] = -of_ends - within
            if structure.shear:
                of_ends = (a + b) ** 2 * self.elements.shear_strains[plane] / L
                found[SHEAR_AREAS[plane]] = -of_ends - sum_by(masses.element, bent.loads * bent.by_shear, m)
        quotient = work / (loads * shapes).sum(axis=(2, 3))[..., None]
        inertia = masses.own * ((shapes * (2 * moved - quotient[..., None] * shapes)) @ masses.moving)
        found["weight"] = sum_by(masses.element, inertia[..., : self._points], m) * self.elements.properties["weight"]
        return {name: np.nan_to_num(each / work)[0] for name, each in found.items()}

    def _respond(self, loads: Array) -> tuple[Array, Array, list[_Bent]]:
        """The shapes that (D, k, points + nodes, 3) `loads` give, the basic forces, and the simple beams."""
        structure, masses, lead = self._structure, self.masses, loads.shape[:2]
        planes = [self._as_simple_beams(plane, loads[:, :, : self._points]) for plane in range(structure.planes)]
        free = np.zeros((structure.basics, *lead, len(structure.ends)))
        for plane, bent in enumerate(planes):
            free[1 + 2 * plane : 3 + 2 * plane] = bent.turns
        at_nodes = apply(masses.onto_nodes, loads.reshape(*lead, -1)) + resisted_by(
            self.assembly, list(self._forces(free))
        )
        displacements = self.assembly.spread(self._stiffness.solve(self.assembly.gather(at_nodes)))
        basic = self._forces(deformations_of(self.assembly, displacements) - free)
        moved = apply(masses.rigid, displacements).reshape(loads.shape)
        for plane, bent in enumerate(planes):
            moments = np.concatenate(basic[1 + 2 * plane : 3 + 2 * plane] / self.elements.rigidities[plane], axis=-1)
            offsets = apply(masses.end_turns[1], moments) + bent.by_bending + bent.by_shear
            moved[:, :, : self._points] += offsets[..., None] * masses.across[plane]
        return moved, basic, planes

    def _as_simple_beams(self, plane: int, loads: Array) -> _Bent:
        masses, EI, (bending, shear) = self.masses, self.elements.rigidities[plane], self.masses.influences
        across = np.einsum("dkpa,pa->dkp", loads, masses.across[plane])
        turns = np.moveaxis(apply(masses.end_turns[0], across).reshape(*across.shape[:2], 2, -1), 2, 0) / EI
        sheared = 0 * across
        if self._structure.shear:
            sheared = apply(shear, across) * self.elements.shear_strains[plane].take(masses.element, axis=-1)
        return _Bent(across, turns, apply(bending, across) / EI.take(masses.element, axis=-1), sheared)

    def _forces(self, deformations: Array) -> Array:
        basic = np.zeros_like(deformations)
        for (a, b), k in zip(stiffness_pairs(self._structure), self.elements.k, strict=True):
            basic[a] += k * deformations[b]
            if a != b:
                basic[b] += k * deformations[a]
        return basic
