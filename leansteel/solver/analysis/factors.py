"""Cholesky factors of the stiffness matrix, in the storage that suits its shape."""

from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import SuperLU, splu

from leansteel.solver.arrays import Array

_BLOCKED_FROM = (48, 12)  # the bandwidth and the count of right-hand sides from which matrix products are quicker


class Factor(Protocol):
    def solve(self, loads: Array) -> Array:
        """Displacements for `loads` of shape (n, k)."""


class BandFactor:
    def __init__(self, band: Array) -> None:
        self.band = band

    @classmethod
    def of(cls, band: Array) -> "BandFactor | None":
        """Factor LAPACK's lower band storage in place; None unless it is positive definite."""
        if not band.size:
            return cls(band)
        factor, failure = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        return None if failure else cls(factor)

    def solve(self, loads: Array) -> Array:
        if not loads.size:
            return loads
        if len(self.band) < _BLOCKED_FROM[0] or loads.shape[1] < _BLOCKED_FROM[1]:
            return lapack.dpbtrs(self.band, loads, lower=1)[0]
        # LAPACK solves a band one right-hand side at a time. As a block bidiagonal matrix it is several times faster.
        width, n = self.band.shape[0] - 1, self.band.shape[1]
        dense = np.lib.stride_tricks.as_strided(self.band, (n, n), (8, 8 * width), writeable=False)
        cuts = [slice(start, min(start + width, n)) for start in range(0, n, width)]
        diagonal = [np.asfortranarray(dense[cut, cut]) for cut in cuts]
        below = [np.tril(dense[cuts[i + 1], cuts[i]].T).T for i in range(len(cuts) - 1)]
        x = np.array(loads, order="C")
        for i, cut in enumerate(cuts):
            rest = x[cut] - below[i - 1] @ x[cuts[i - 1]] if i else x[cut]
            x[cut] = blas.dtrsm(1.0, diagonal[i], rest.T, side=1, lower=1, trans_a=1).T
        for i, cut in reversed(list(enumerate(cuts))):
            rest = x[cut] - below[i].T @ x[cuts[i + 1]] if i < len(below) else x[cut]
            x[cut] = blas.dtrsm(1.0, diagonal[i], rest.T, side=1, lower=1).T
        return x


def sparse_factor(matrix: sparse.csc_array) -> SuperLU | None:
    """Without pivoting, LU of a symmetric matrix has a positive diagonal just when it is positive definite."""
    try:
        factor = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return factor if np.array_equal(factor.perm_r, factor.perm_c) and (factor.U.diagonal() > 0).all() else None


class BandBatch:
    """Many small band matrices, factored as the blocks of one long one."""

    def __init__(self, bands: Array) -> None:
        """`bands` is (batch, n, bandwidth + 1): each column of each matrix from the diagonal down."""
        batch, self.n, width = bands.shape
        identity = np.arange(width) == 0
        self.definite: Array = np.isfinite(bands.sum(axis=(1, 2)))
        bands[~self.definite] = identity
        self.band, first = bands.reshape(-1, width).T, 0
        while first < batch and self.n:  # LAPACK stops at a matrix that is not definite: go on from the next
            if not (failure := lapack.dpbtrf(self.band[:, first * self.n :], lower=1, overwrite_ab=1)[1]):
                break
            first += (failure - 1) // self.n + 1
            self.definite[first - 1], bands[first - 1] = False, identity

    def solve(self, loads: Array) -> Array:
        """`loads` is (k, batch, n). The result is zero for a matrix that is not definite."""
        if not loads.size:
            return loads
        # A NaN would spread from one block to the next.
        flat = np.where(np.isfinite(loads) & self.definite[:, None], loads, 0.0).reshape(len(loads), -1)
        return lapack.dpbtrs(self.band, flat.T, lower=1, overwrite_b=1)[0].T.reshape(loads.shape)
