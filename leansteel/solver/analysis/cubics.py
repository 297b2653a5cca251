"""Cubics on 0 ≤ t ≤ 1 from their end values and slopes, and where they peak."""

from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array


class Cubic(NamedTuple):
    """The slopes are with respect to t."""

    start: Array
    end: Array
    start_slope: Array
    end_slope: Array

    def coefficients(self) -> tuple[Array, Array]:
        """Those of t² and t³."""
        rise = self.end - self.start
        cube = self.start_slope + self.end_slope - 2 * rise
        return rise - self.start_slope - cube, cube

    def at(self, t: Array) -> Array:
        square, cube = self.coefficients()
        return self.start + t * (self.start_slope + t * (square + t * cube))

    def turning_points(self) -> list[Array]:
        """Two places that include every turning point."""
        return _turning_points(self.start_slope, *self.coefficients())

    def range(self) -> tuple[Array, Array]:
        square, cube = self.coefficients()
        one, two = (
            self.start + t * (self.start_slope + t * (square + t * cube))
            for t in _turning_points(self.start_slope, square, cube)
        )
        low = np.minimum(np.minimum(self.start, self.end), np.minimum(one, two))
        return low, np.maximum(np.maximum(self.start, self.end), np.maximum(one, two))

    def steepest(self) -> Array:
        """The greatest magnitude of the slope."""
        square, cube = self.coefficients()
        t = _inside(-square / (3 * cube))
        inner = self.start_slope + t * (2 * square + 3 * t * cube)
        return np.maximum(np.maximum(np.abs(self.start_slope), np.abs(self.end_slope)), np.abs(inner))


def _turning_points(slope: Array, square: Array, cube: Array) -> list[Array]:
    # The form of the quadratic formula that stays accurate as the cubic term vanishes.
    q = -square - np.copysign(np.sqrt(np.maximum(square * square - 3 * cube * slope, 0.0)), square)
    return [_inside(q / (3 * cube)), _inside(slope / q)]


def _inside(t: Array) -> Array:
    return np.fmin(np.fmax(t, 0.0), 1.0)  # these also turn the NaN of a flat cubic into 0
