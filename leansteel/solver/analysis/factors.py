"""Cholesky factors of the stiffness matrix, in the storage that suits its shape."""

from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import SuperLU, splu

from leansteel.solver.arrays import Array

_BLOCKED_FROM = (48, 3)  # the bandwidth and the count of right-hand sides from which matrix products are quicker
_PANEL = 96  # columns in each of them


class Factor(Protocol):
    def solve(self, loads: Array) -> Array:
        """Displacements for `loads` of shape (n, k)."""


class _Panel(NamedTuple):
    """Some columns of a band factor."""

    columns: slice
    inverse: Array  # of the triangle on the diagonal
    below: list[tuple[slice, Array]]  # the rows under that: a rectangle, and the triangle where the band ends


class BandFactor:
    """In the precision of its `band`, which may be single."""

    def __init__(self, band: Array) -> None:
        self.band = band
        self._panels: list[_Panel] | None = None

    @classmethod
    def of(cls, band: Array) -> "BandFactor | None":
        """Factor LAPACK's lower band storage in place; None unless it is positive definite."""
        if not band.size:
            return cls(band)
        factor, failure = (lapack.dpbtrf if band.itemsize == 8 else lapack.spbtrf)(band, lower=1, overwrite_ab=1)
        return None if failure else cls(factor)

    def solve(self, loads: Array) -> Array:
        if not loads.size:
            return loads
        if self.band.itemsize == 8 and (len(self.band) < _BLOCKED_FROM[0] or loads.shape[1] < _BLOCKED_FROM[1]):
            return lapack.dpbtrs(self.band, loads, lower=1)[0]
        # LAPACK solves a band one right-hand side at a time. By matrix products it is several times faster.
        self._panels = panels = self._panels or self._set_out()
        scale = np.abs(loads).max(axis=0) + 1e-300  # so that single precision has the range
        x = np.array(loads / scale, dtype=self.band.dtype, order="C")
        for columns, inverse, below in panels:
            x[columns] = inverse @ x[columns]
            for rows, block in below:
                x[rows] -= block @ x[columns]
        for columns, inverse, below in reversed(panels):
            for rows, block in below:
                x[columns] -= block.T @ x[rows]
            x[columns] = inverse.T @ x[columns]
        return x * scale

    def _set_out(self) -> list[_Panel]:
        (width, n), size = self.band.shape, self.band.itemsize
        dense = np.lib.stride_tricks.as_strided(self.band, (n, n), (size, size * (width - 1)), writeable=False)
        invert, step, found = lapack.dtrtri if size == 8 else lapack.strtri, min(_PANEL, max(width // 2, 1)), []
        lower = np.tri(step, dtype=bool)
        for start in range(0, n, step):
            columns = slice(start, stop := min(start + step, n))
            full, rest = slice(stop, min(start + width, n)), slice(start + width, min(stop + width - 1, n))
            tail = dense[rest, columns]
            tail = np.where(lower[: len(tail), : stop - start], 0, tail)
            diagonal = np.where(lower[: stop - start, : stop - start], dense[columns, columns], 0)
            below = [(rows, block) for rows, block in ((full, dense[full, columns]), (rest, tail)) if len(block)]
            found.append(_Panel(columns, invert(diagonal, lower=1)[0], below))
        return found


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
