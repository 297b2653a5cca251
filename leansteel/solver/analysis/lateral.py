"""Lateral-torsional and flexural-torsional buckling of a length of steel, as an eigenvalue problem.

The theory is Vlasov's, for a doubly symmetric section. With u the sideways movement, ψ the twist times half the
depth h, and x as a share of the length L, the strain energy is

    1/L³ · ∫(EIz·u″² + ECw·(2/h)²·ψ″² + GJ·(2L/h)²·ψ′²) dx.

The top face moves by u + ψ and the bottom one by u − ψ, so the restraints do not depend on the section. One set of
shapes, found once for each `Pattern` by cubic finite elements, therefore serves every candidate and every load.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh, null_space

from leansteel.solver.arrays import Array

TERMS = 8  # Legendre polynomials that describe a diagram along one bay
_SHORTEST_BAY = 2e-3  # of the length. The two ends of a shorter one count as one point, or round-off would rule
_TYPICAL_KAPPA = 30.0  # GJ·L²/ECw at which the shapes are chosen; any section may then use them
_ROUND_OFF = 1e-4  # of the greatest moment: what a diagram's Legendre series may dip below zero by, and not matter
_MANY_PANELS = 200  # from which it pays to look for those that are alike
_NUMBERS_AT_ONCE = 2_000_000
_GAUSS_POINTS, _GAUSS_WEIGHTS = legendre.leggauss(5)
# Hermite's cubics in powers of t: for the value and the slope at t = 0, then at t = 1.
HERMITE = np.array([[1.0, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]])


class Point(NamedTuple):
    """What holds, or interrupts, the steel at the end of a bay."""

    top: bool = False  # that flange is held sideways
    bottom: bool = False
    centre: bool = False
    twist: bool = False
    hinge: bool = False  # no sideways moment passes
    splice: bool = False  # no warping passes
    built_in: bool = False  # it cannot turn sideways, nor warp unless it is a splice


FORK = Point(centre=True, twist=True)


class Bay(NamedTuple):
    share: float  # of the whole length
    top: bool = False  # that flange is held all along
    bottom: bool = False
    piece: int = 0  # which of the length's sections it has


class Pattern(NamedTuple):
    points: tuple[Point, ...]
    bays: tuple[Bay, ...]


SIMPLE = Pattern((FORK, FORK), (Bay(1.0),))


class Rigidities(NamedTuple):
    """(..., pieces): each section's EIz, ECw·(2/h)² and GJ·(2L/h)². All three are in the units of EIz."""

    bending: Array
    warping: Array
    torsion: Array


class Mesh:
    """Cubic elements. Each field is a matrix from the unknowns to its values at the Gauss points."""

    def __init__(self, pattern: Pattern, divisions: int) -> None:
        self.pattern, self._count = pattern, 4
        self.at_point = [(np.arange(4), np.arange(4))]  # u, u′, ψ and ψ′: just before each point, and just after
        self.of_bay: list[list[Array]] = []  # the same at each node of the bay
        for bay, point in zip(pattern.bays, pattern.points[1:], strict=True):
            count = 0 if bay.share < _SHORTEST_BAY else max(ceil(divisions * bay.share), 3 if bay.share > 0.02 else 1)
            nodes = [self.at_point[-1][1], *(self._new(4) for _ in range(count))]
            after = nodes[-1].copy()
            if count and len(self.of_bay) < len(pattern.bays) - 1:
                for slope in [1] * point.hinge + [3] * point.splice:
                    after[slope] = self._new(1)[0]
            self.of_bay.append(nodes)
            self.at_point.append((nodes[-1], after))
        self._sample()

    def _new(self, count: int) -> Array:
        self._count += count
        return np.arange(self._count - count, self._count)

    def _sample(self) -> None:
        t = (_GAUSS_POINTS + 1) / 2
        cubics = [np.polynomial.Polynomial(row) for row in HERMITE]
        shapes = np.array([[cubic.deriv(order)(t) for cubic in cubics] for order in range(3)]).transpose(0, 2, 1)
        total = len(t) * sum(len(nodes) - 1 for nodes in self.of_bay)
        self.u, self.psi = np.zeros((2, 3, total, self._count))  # by order of derivative
        self.weight, self.bay = np.zeros(total), np.zeros(total, dtype=int)
        self.legendre = np.zeros((len(self.of_bay), TERMS, total))
        rows = slice(0, 0)
        for b, (bay, nodes) in enumerate(zip(self.pattern.bays, self.of_bay, strict=True)):
            for i in range(count := len(nodes) - 1):
                rows, h = slice(rows.stop, rows.stop + len(t)), bay.share / count
                scaled = shapes * [1, h, 1, h] / h ** np.arange(3)[:, None, None]
                self.u[:, rows, np.append(nodes[i][:2], nodes[i + 1][:2])] = scaled
                self.psi[:, rows, np.append(nodes[i][2:], nodes[i + 1][2:])] = scaled
                self.weight[rows], self.bay[rows] = _GAUSS_WEIGHTS * h / 2, b
                self.legendre[b, :, rows] = legendre.legvander(2 * (i + t) / count - 1, TERMS - 1).T

    def restraints(self) -> Array:
        """A row for each combination of the unknowns that is held at zero."""
        unit, rows = np.eye(self._count), []
        for point, (before, _) in zip(self.pattern.points, self.at_point, strict=True):
            u, turn, psi, warp = unit[before]
            rows += [u + psi] * point.top + [u - psi] * point.bottom + [u] * point.centre + [psi] * point.twist
            rows += [turn] * point.built_in + [warp] * (point.built_in and not point.splice)
        for bay, nodes in zip(self.pattern.bays, self.of_bay, strict=True):
            for u, turn, psi, warp in (unit[node] for node in nodes):
                rows += [u + psi, turn + warp] * bay.top + [u - psi, turn - warp] * bay.bottom
        return np.array(rows)

    def square(self, field: Array, where: Array | bool = True) -> Array:
        """The matrix of ∫ field² dx."""
        return field.T @ (field * (self.weight * where)[:, None])


def free_shapes(mesh: Mesh) -> tuple[Array, Array]:
    """The restraints, and the shapes that they allow.

    Steel that could swing sideways as a rigid body is first taken as continuous through its hinges, and then as
    unable to turn where it is held: the cantilever's root.
    """
    rows, unit = mesh.restraints(), np.eye(mesh.u.shape[2])
    through = [unit[before[1]] - unit[after[1]] for before, after in mesh.at_point]
    root = next(i for i, point in enumerate(mesh.pattern.points) if point.twist)
    for more in (through, [unit[mesh.at_point[root][0][1]]], None):
        free = null_space(rows)
        strain = np.vstack([mesh.u[2], mesh.psi[1]]) @ free
        if more is None or np.linalg.matrix_rank(strain, tol=1e-5) == free.shape[1]:
            break
        rows = np.vstack([rows, *more])
    return rows, free


def smoothest(mesh: Mesh, free: Array, count: int) -> Array:
    """The smoothest `count` of the `free` shapes, combined so that their bending and torsion energies are both
    diagonal."""
    bending = mesh.square(mesh.u[2] @ free) + mesh.square(mesh.psi[2] @ free)
    torsion = mesh.square(mesh.psi[1] @ free)
    strain = bending + _TYPICAL_KAPPA * torsion
    lowest = eigh(mesh.square(mesh.u[1] @ free) + torsion, strain)[1][:, -count:]
    return free @ lowest @ np.linalg.eigh(lowest.T @ torsion @ lowest)[1]


class Shapes:
    """The shapes in which one pattern may buckle. Diagrams come as (..., bays·TERMS) Legendre coefficients."""

    def __init__(self, pattern: Pattern) -> None:
        self.pieces = 1 + max(bay.piece for bay in pattern.bays)
        bays, held = len(pattern.bays), pattern.points + pattern.bays
        # Where no restraint ties sideways movement to twist, each has shapes of its own.
        self._apart = not any(each.top or each.bottom for each in held) and self.pieces == 1
        # Where one flange is held all along, the section can only turn about it: +1 for the top, and −1 the bottom.
        sides = {bay.top - bay.bottom for bay in pattern.bays}
        self._hinged = sides.pop() if len(sides) == 1 and self.pieces == 1 else 0
        # A change of section makes curvature jump, which only a mesh of its own follows. The rest keep the smoothest
        # shapes of a finer mesh: as many as keep the critical moment within about 0.5 % of a converged one.
        mesh = Mesh(pattern, 8 if self.pieces > 1 else max(20, 4 * bays))
        twisting = 4 if pattern == SIMPLE else 4 + 3 * bays
        rows, free = free_shapes(mesh)
        if self._apart:
            sideways = mesh.u[0].any(axis=0)
            parts = (sideways, twisting + 3), (~sideways, twisting)
            found = [smoothest(mesh, _within(rows, own), count) for own, count in parts]
            self._split, basis = found[0].shape[1], np.hstack(found)
        else:
            basis = free if self.pieces > 1 else smoothest(mesh, free, (12 if self._hinged else 20) + 4 * bays)
        self.count, self._weight = basis.shape[1], mesh.weight
        self._u, self._psi = mesh.u @ basis, mesh.psi @ basis
        self._legendre, self._bay = mesh.legendre.reshape(bays * TERMS, -1), mesh.bay
        piece = np.array([bay.piece for bay in pattern.bays])[mesh.bay]
        fields = self._u[2], self._psi[2], self._psi[1]
        self._energies = np.array([[mesh.square(field, piece == p) for p in range(self.pieces)] for field in fields])
        self._diagonals = np.einsum("fnn->fn", self._energies[:, 0])

    def in_bending(self, rigidities: Rigidities, moment: Array, height: tuple[Array, Array] | None = None) -> Array:
        """The reciprocal of the critical factor on a `moment` diagram, over 2L²/h. It is 0 if there is none.

        `height` is for loads away from the centre: the diagram of dM/dx, and for each bay the uniform load times L²
        that does act at the centre. Both come multiplied by the loads' height, over h/2.
        """
        if self._apart and height is None:
            return self._largest_coupling(rigidities, moment)

        def work(moment: Array, *height: Array) -> Array:
            half = -(moment @ self._in_bending).reshape(-1, self.count, self.count)
            if height:
                half += self._weighted(height[0] @ self._legendre, self._psi[0], self._psi[1])
                half += self._weighted(height[1][:, self._bay] / 2, self._psi[0], self._psi[0])
            return half + half.transpose(0, 2, 1)

        if self._hinged and height is None:  # nothing buckles while only the flange that is held is in compression
            along = self._hinged * moment @ self._legendre
            moment = moment * (along.min(axis=-1) < -_ROUND_OFF * along.max(axis=-1))[..., None]
        return self._largest(rigidities, work, moment, *height or ())

    @cached_property
    def _in_bending(self) -> Array:
        """(bays·TERMS, shapes²): the work of each term of a diagram."""
        return self._weighted(self._legendre, self._u[2], self._psi[0]).reshape(len(self._legendre), -1)

    @cached_property
    def _in_compression(self) -> list[Array]:
        return [
            self._weighted(self._legendre, each[1], each[1]).reshape(len(self._legendre), -1)
            for each in (self._u, self._psi)
        ]

    def in_compression(self, rigidities: Rigidities, force: Array, polar: Array) -> Array:
        """The reciprocal of the critical factor on a diagram of compression, over L².

        `polar` is (..., 1): the square of the polar radius of gyration, over (h/2)².
        """

        def work(force: Array, polar: Array) -> Array:
            bowing, twisting = self._in_compression
            return (force @ bowing + (force * polar) @ twisting).reshape(-1, self.count, self.count)

        return self._largest(rigidities, work, force, polar, proportional=True)

    def _weighted(self, values: Array, left: Array, right: Array) -> Array:
        return (left.T * (values * self._weight)[:, None]) @ right

    def _largest(
        self, rigidities: Rigidities, work: Callable[..., Array], *loads: Array, proportional: bool = False
    ) -> Array:
        """`proportional` says that the answer is so to the first of `loads`. Panels that are alike are solved once."""
        shape = np.broadcast_shapes(*(each.shape[:-1] for each in (*rigidities, *loads)))
        flat = [np.broadcast_to(a, (*shape, a.shape[-1])).reshape(-1, a.shape[-1]) for a in (*rigidities, *loads)]
        found = np.full(len(flat[0]), np.nan)
        finite = np.isfinite(sum(each.sum(axis=1) for each in flat))
        found[finite], sound = 0.0, np.flatnonzero(finite & flat[3].any(axis=1))
        size = np.abs(flat[3]).max(axis=1) + 1e-300 if proportional else np.ones(len(found))
        flat[3], every = flat[3] / size[:, None], sound
        sound, twin = _distinct(flat, every)
        at_once = max(_NUMBERS_AT_ONCE // (self.count * len(self._weight)), 1)
        for some in (sound[first : first + at_once] for first in range(0, len(sound), at_once)):
            stiff, matrices = np.stack([each[some] for each in flat[:3]], axis=1), work(*(a[some] for a in flat[3:]))
            if self._apart or self._hinged:
                scale = (stiff[..., 0] @ self._diagonals) ** -0.5
                matrices = matrices * scale[:, None] * scale[:, :, None]
            else:
                distinct, which = np.unique(stiff.reshape(len(some), -1), axis=0, return_inverse=True)
                strain = np.tensordot(distinct, self._energies.reshape(-1, self.count, self.count), axes=1)
                inverse = np.linalg.inv(np.linalg.cholesky(strain))[which.ravel()]
                matrices = inverse @ matrices @ inverse.transpose(0, 2, 1)
            found[some] = np.maximum(np.linalg.eigvalsh(matrices)[:, -1], 0.0)
        found[every] = found[twin] * size[every]
        return found.reshape(shape)

    @cached_property
    def _coupling(self) -> Array:
        """(bays·TERMS, twisting shapes · sideways shapes): ∫ P·ψ·u″ dx, for sideways shapes of unit energy."""
        sideways = self._u[2][:, : self._split] / np.sqrt(self._diagonals[0, : self._split])
        return self._weighted(self._legendre, self._psi[0][:, self._split :], sideways).reshape(len(self._legendre), -1)

    def _largest_coupling(self, rigidities: Rigidities, moment: Array) -> Array:
        """The common case, many times quicker than an eigenvalue routine: the largest singular value of a small
        matrix, from the trace of a high power. That errs on the safe side, by 1 % if two modes coincide."""
        _, warping, torsion = self._diagonals[:, self._split :]
        scale = (rigidities.warping * warping + rigidities.torsion * torsion) ** -0.5
        coupling = (moment @ self._coupling).reshape(*moment.shape[:-1], len(warping), -1)
        power = coupling @ np.ascontiguousarray(coupling.swapaxes(-1, -2)) * scale[..., None] * scale[..., None, :]
        trace = np.einsum("...nn->...", power) + 1e-300
        power /= trace[..., None, None]
        squarings = 2 if len(self._legendre) == TERMS else 4  # one bay's modes are well apart
        for _ in range(squarings):
            power = power @ power
        largest = np.einsum("...mn,...mn->...", power, power) ** (0.5 ** (squarings + 1))
        return np.sqrt(largest * trace / rigidities.bending[..., 0])


def _within(rows: Array, own: Array) -> Array:
    """The shapes that the restraints `rows` allow among the unknowns `own` alone."""
    return np.eye(len(own))[:, own] @ null_space(rows[:, own])


@lru_cache(maxsize=256)
def shapes_of(pattern: Pattern) -> Shapes:
    return Shapes(pattern)


def legendre_weights(start: Array, end: Array) -> Array:
    """(stretches, 4, 2, TERMS): from a stretch's `Cubic` to its part in the Legendre coefficients of its bay.

    The stretches run from `start` to `end`, as shares of their bays. The first set of weights gives the diagram, and
    the second its slope with respect to that share.
    """
    t, weights = (each / 2 for each in legendre.leggauss(6))
    t = t + 0.5
    cubics = [np.polynomial.Polynomial(row) for row in HERMITE[[0, 2, 1, 3]]]
    values = np.array([[cubic(t), cubic.deriv()(t)] for cubic in cubics]) * weights
    terms = legendre.legvander(2 * (start[:, None] + np.outer(end - start, t)) - 1, TERMS - 1)
    found = np.einsum("cdg,sgp->scdp", values, terms * (2 * np.arange(TERMS) + 1))
    found[:, :, 0] *= (end - start)[:, None, None]
    return found


def _distinct(inputs: list[Array], rows: Array) -> tuple[Array, Array]:
    """One of each set of `rows` whose inputs agree to eleven figures; and the one that stands for each row."""
    if len(rows) < _MANY_PANELS:
        return rows, rows
    own = [each[rows] for each in inputs]
    sizes = [np.abs(each).max(axis=1, keepdims=True) + 1e-300 for each in own]
    whole = np.hstack(
        [
            np.hstack([np.round(1e11 * each / size), np.round(1e11 * np.log(size))])
            for each, size in zip(own, sizes, strict=True)
        ]
    )
    keys = np.ascontiguousarray(whole.astype(np.int64)).view(f"V{8 * whole.shape[1]}").ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], rows[first][which]
