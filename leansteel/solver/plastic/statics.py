"""Equilibrium of a plane frame under one combination, with no stiffness in it.

The unknowns are each element's mean axial force and its two end moments, the multiple λ of the loads, and λ times each
element's mass per length, so that self-weight stays linear in the sections.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from leansteel.solver.analysis.loading import Loading, weight_pulls
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.arrays import Array, expand
from leansteel.solver.model import Model

_AT_ENDS = np.array([0.0, 1.0])


class Diagram:
    """One force along every stretch: a polynomial in the share t of the stretch, linear in the unknowns."""

    def __init__(self, terms: Array, columns: Array, count: int) -> None:
        """`terms` is (4 powers of t, stretches, k), on the unknowns `columns` (stretches, k) of `count`."""
        self.terms, self.columns, self.count = terms, columns, count

    def factors(self, stretch: Array, t: Array) -> Array:
        """(places, k): on the unknowns in `columns`."""
        return np.asarray(np.einsum("pik,pi->ik", self.terms[:, stretch], t ** np.arange(4)[:, None]))

    def forms(self, stretch: Array, t: Array) -> sparse.csr_array:
        """(places, unknowns)."""
        values, starts = self.factors(stretch, t), np.arange(len(t) + 1) * self.columns.shape[1]
        return sparse.csr_array((values.ravel(), self.columns[stretch].ravel(), starts), shape=(len(t), self.count))

    def at(self, unknowns: Array, t: Array) -> Array:
        """`t` is (..., stretches)."""
        return np.asarray(np.polynomial.polynomial.polyval(t, self._cubics(unknowns), tensor=False))

    def extremes(self, unknowns: Array) -> tuple[Array, Array]:
        """(4, stretches) each: the ends and the turning points of each stretch, and the force there."""
        _, b, c, d = self._cubics(unknowns)
        q = -(c + np.copysign(np.sqrt(np.maximum(c**2 - 3 * b * d, 0.0)), c))
        t = np.vstack([_AT_ENDS[:, None] + 0 * b, np.clip(np.nan_to_num([q / (3 * d), b / q]), 0.0, 1.0)])
        return t, self.at(unknowns, t)

    def _cubics(self, unknowns: Array) -> Array:
        return np.asarray((self.terms * unknowns[self.columns]).sum(axis=-1))


class Statics:
    def __init__(self, model: Model, loading: Loading) -> None:
        """`loading` has one state."""
        structure, m = model.structure, len(model.group)
        self.m, self.factor, self.count = m, 3 * m, 4 * m + 1  # `factor` is λ's place among the unknowns
        stretches = Stretches(structure, loading, np.zeros(0, dtype=int), np.zeros(0))
        self.element, self.x, self.first, self.last = stretches.element, stretches.x, stretches.first, stretches.last
        self.carried = structure.holds.ravel()  # the basic forces that are not released

        own = sum(sparse.kron(lumping, pull.T) for lumping, pull in weight_pulls(structure, loading))
        self.reactions = sparse.csr_array(sparse.hstack([structure.B_transposed, -loading.nodal.T, -own]))
        free = (structure.in_play & ~structure.restrained).ravel()
        self.freedoms = sparse.csr_array(sparse.block_diag(list(model.layout.ground.axes)))[np.flatnonzero(free)]
        self.equilibrium = self.freedoms @ self.reactions

        e, L = self.element, structure.lengths[self.element]
        start, extent = self.x[0], self.x[1] - self.x[0]
        along, across = (_twice_integrated(stretches, axis) for axis in (0, 1))
        zero, one = np.zeros(len(e)), np.ones(len(e))
        simple = np.array([start * (start - L) / 2, start - L / 2, one / 2, zero])  # under a unit uniform load
        pull = (structure.axes[e, :2] @ loading.gravity[0]).T
        first, second = np.array([start / L - 1, 1 / L, zero, zero]), np.array([start / L, 1 / L, zero, zero])
        moment = np.stack([first, second, across, simple * pull[1]], axis=-1)
        axial = np.stack([np.array([one, zero, zero, zero]), -_slope(along), -_slope(simple) * pull[0]], axis=-1)
        shared, powers = [np.full(len(e), self.factor), self.factor + 1 + e], extent ** np.arange(4)[:, None]
        bending = np.column_stack([m + e, 2 * m + e, *shared])
        self.moment = Diagram(moment * powers[..., None], bending, self.count)
        self.shear = Diagram(_slope(moment) * powers[..., None], bending, self.count)
        self.axial = Diagram(axial * powers[..., None], np.column_stack([e, *shared]), self.count)

    def balancing(self, weight: Array) -> Array:
        """Some unknowns that carry the loads, and these masses per length, with no regard to strength."""
        loads, carried = np.append(1.0, weight), np.flatnonzero(self.carried)
        unknowns = np.append(np.zeros(self.factor), loads)
        unknowns[carried] = lsqr(self.equilibrium[:, carried], -(self.equilibrium @ unknowns), atol=0, btol=0)[0]
        return unknowns

    def position(self, stretch: Array, t: Array) -> Array:
        """Along the element."""
        return np.asarray(self.x[0, stretch] + t * (self.x[1, stretch] - self.x[0, stretch]))


def _slope(cubics: Array) -> Array:
    return np.array([cubics[1], 2 * cubics[2], 3 * cubics[3], 0 * cubics[0]])


def _twice_integrated(stretches: Stretches, axis: int) -> Array:
    """(4, stretches): the simple-beam moment of the loads along a local axis, in powers of the way into a stretch."""
    loading, e, start, L = stretches.loading, stretches.element, stretches.x[0], stretches.structure.lengths
    onsets, w = loading.onsets, loading.uniform[axis, 0]
    point, step, slope = onsets.amounts[:, axis, 0]
    couple = onsets.couples[1, 0] if axis and onsets.couples is not None else 0 * point

    def passed(i: Array, d: Array) -> Array:
        moment = couple[i] + d * (point[i] + d * (step[i] / 2 + d * slope[i] / 6))
        shear = point[i] + d * (step[i] + d * slope[i] / 2)
        return np.array([moment, shear, (step[i] + d * slope[i]) / 2, slope[i] / 6])

    at_end = passed(np.arange(len(onsets)), L[onsets.element] - onsets.position)[0]
    reaction = (w * L / 2 + np.bincount(onsets.element, at_end, len(L)) / L)[e]
    found = np.array([start * (w[e] * start / 2 - reaction), w[e] * start - reaction, w[e] / 2, 0 * start])
    stretch, onset = expand(stretches.onsets_first, stretches.onsets_passed)
    np.add.at(found.T, stretch, passed(onset, start[stretch] - onsets.position[onset]).T)
    return found
