"""The stiffness matrix: its ordering and pattern, worked out once, so that assembly is one weighted sum."""

from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from leansteel.solver.analysis.element import stiffness_pairs
from leansteel.solver.analysis.factors import BandBatch, BandFactor, Factor, sparse_factor
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array, apply
from leansteel.solver.work import pulse

LOOSE_GRIP = 1e-11  # added to a loose joint's own diagonal, to stop it spinning
_LEAST_PIVOT = 3e-4  # of its diagonal entry. Below this, single precision would leave under three figures
_BAND_ALWAYS = 3e8  # operations of a band factorization below which nothing else is tried
_SPARSE_SLOWNESS = 12  # measured time of one of SuperLU's operations, in LAPACK's


class Assembly:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.free, sparse_work, sparse_entries = _order(structure)
        self.n = len(self.free)
        number = np.full(structure.restrained.size, -1)
        number[self.free] = np.arange(self.n)
        self._tied = None if structure.ties is None else sparse.csr_array(structure.ties.matrix()[:, self.free])
        self._gathering = None if self._tied is None else sparse.csr_array(self._tied.T)
        row, column, term, value = _entries(structure, number)
        value = value * (1 + LOOSE_GRIP * ((row == column) & structure.loose.ravel()[self.free][row]))
        self.width = int((row - column).max(initial=0)) + 1
        band_work = float(self.n) * self.width**2
        self.banded = band_work <= max(_BAND_ALWAYS, sparse_work)
        self.work = band_work if self.banded else sparse_work
        self.entries = self.n * self.width if self.banded else sparse_entries  # of one factored matrix
        places, entry = np.unique(column * self.n + row, return_inverse=True)
        self._columns, self._rows = np.divmod(places, max(self.n, 1))
        self._in_band = self._columns * self.width + self._rows - self._columns
        terms = len(stiffness_pairs(structure)) * len(structure.ends) + len(structure.springs or ())
        self._sum = sparse.csr_array((value, (entry, term)), shape=(len(places), terms))

    @cached_property
    def B(self) -> sparse.csr_array:
        """(basics·m, n): the basic deformations, from the unknowns."""
        return self.of_unknowns(self.structure.B)

    def gather(self, loads: Array) -> Array:
        """From (..., 6·nodes) loads to those on the (..., n) unknowns."""
        return loads[..., self.free] if self._gathering is None else apply(self._gathering, loads)

    def spread(self, unknowns: Array) -> Array:
        """From (..., n) unknowns to the (..., 6·nodes) movements."""
        if self._tied is not None:
            return apply(self._tied, unknowns)
        movements = np.zeros((*unknowns.shape[:-1], self.structure.restrained.size))
        movements[..., self.free] = unknowns
        return movements

    def of_unknowns(self, form: sparse.csr_array) -> sparse.csr_array:
        """A (k, 6·nodes) function of the movements, as a (k, n) one of the unknowns."""
        return sparse.csr_array(form[:, self.free] if self._tied is None else form @ self._tied)

    def solve(self, factor: Factor, loads: Array) -> Array:
        """(6·nodes, k) movements under loads of that shape."""
        return self.spread(factor.solve(self.gather(loads.T).T).T).T

    def factor(self, k: Array, shift: Array | None = None, rough: bool = False) -> Factor | None:
        """Factor K + diag(shift) for the `Elements.terms`, laid end to end; None unless it is positive definite.

        A `rough` factor may be in single precision. It is good to a few figures, and proves nothing.
        """
        pulse()
        lower = self._sum @ k
        if not np.isfinite(lower).all():
            return None
        if self.banded:
            band = np.zeros(self.n * self.width, dtype=np.float32 if rough else float)
            band[self._in_band] = lower
            if shift is not None:
                band[:: self.width] += shift
            diagonal, factor = band[:: self.width].copy(), BandFactor.of(band.reshape(self.n, self.width).T)
            if rough and not (factor and (factor.band[0] ** 2 > _LEAST_PIVOT * diagonal).all()):
                return self.factor(k, shift)
            return factor
        half = sparse.csc_array((lower, (self._rows, self._columns)), shape=(self.n, self.n))
        if shift is not None:
            half = half + sparse.diags_array(shift)
        return sparse_factor(sparse.csc_array(half + sparse.tril(half, -1).T))

    def factor_batch(self, k: Array) -> BandBatch:
        """Factor K for such terms, of shape (terms, batch)."""
        bands = np.zeros((k.shape[1], self.n * self.width))
        bands[:, self._in_band] = (self._sum @ k).T
        return BandBatch(bands.reshape(len(bands), self.n, self.width))


def _order(structure: Structure) -> tuple[Array, float, float]:
    """The unknowns in the order that gives the narrowest band, and the work and size of a sparse factorization."""
    count = structure.movable.sum(axis=1)
    nodes = len(count)
    joined = structure.element_nodes
    if structure.ties is not None:  # an element also joins the nodes that keep its floors' unknowns
        joined = np.hstack([joined, structure.ties.leader[joined, 0] // 6])
    ends = np.concatenate([joined[:, pair] for pair in combinations(range(joined.shape[1]), 2)])
    ends = ends[(count[ends] > 0).all(axis=1) & (ends[:, 0] != ends[:, 1])]
    links = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(nodes, nodes))
    links = sparse.csr_array(links + links.T)

    def width(order: Array) -> int:
        first = np.empty(nodes, dtype=np.intp)
        first[order] = np.cumsum(count[order])
        return int(np.abs(first[ends[:, 0]] - first[ends[:, 1]]).max(initial=0))

    sweeps = [np.lexsort(np.roll(structure.coordinates.T, shift, axis=0)) for shift in range(3)]
    if structure.ties is not None:  # a floor's unknowns are best in the middle of its nodes
        sweeps += [_with_leaders_central(sweep, structure.ties.leader[:, 0] // 6) for sweep in sweeps]
    order = min([reverse_cuthill_mckee(links, symmetric_mode=True), *sweeps], key=width)
    free = (6 * order[:, None].astype(np.intp) + np.arange(6))[structure.movable[order]]
    if len(free) * float(width(order)) ** 2 <= _BAND_ALWAYS:
        return free, _BAND_ALWAYS, 0.0
    # The fill of the graph of nodes foretells that of the matrix, at a small part of the cost.
    trial = sparse_factor(sparse.csc_array(sparse.diags_array(links.sum(axis=1) + 1) - links))
    assert trial is not None, "a diagonally dominant matrix is definite"
    fill, each = np.diff(trial.L.indptr).astype(float), len(free) / nodes
    return free, _SPARSE_SLOWNESS * float(fill @ fill) * each**3, 3 * float(fill.sum()) * each**2


def _with_leaders_central(order: Array, leader: Array) -> Array:
    place = np.argsort(order).astype(float)
    count = np.bincount(leader, minlength=len(order))
    return np.argsort(
        np.where(count > 1, np.bincount(leader, place, len(order)) / np.maximum(count, 1), place), kind="stable"
    )


def _entries(structure: Structure, number: Array) -> list[Array]:
    """The row, column, stiffness term and multiplier of each contribution to the lower triangle of K.

    `number` is each freedom's place among the unknowns, or −1.
    """
    found, pairs, m = [], stiffness_pairs(structure), len(structure.ends)
    parts = [(structure.rows, structure.element_nodes, pairs, 0)]
    if springs := structure.springs:
        parts.append((springs.direction[None], springs.node[:, None], [(0, 0)], len(pairs) * m))
    for rows, nodes, own_pairs, first in parts:
        freedoms = 6 * nodes[:, :, None] + np.arange(6)
        if ties := structure.ties:
            turned = np.einsum("bmni,mnij->bmnj", rows.reshape(*rows.shape[:2], -1, 6), ties.weights[nodes])
            rows, freedoms = turned.reshape(rows.shape), ties.leader[nodes]
        numbers = number[freedoms].reshape(len(nodes), -1)
        lower = (numbers[:, :, None] >= numbers[:, None, :]) & (numbers[:, None, :] >= 0)
        for index, (a, b) in enumerate(own_pairs):
            outer = rows[a][:, :, None] * rows[b][:, None, :]
            if a != b:
                outer = outer + outer.transpose(0, 2, 1)
            each, i, j = np.nonzero(lower & (outer != 0))
            found.append((numbers[each, i], numbers[each, j], first + index * m + each, outer[each, i, j]))
    return [np.concatenate(part) for part in zip(*found, strict=True)]
