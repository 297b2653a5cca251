"""Moses's cutting planes (Brown and Ang 1965, chapter 1): a succession of linear programs, here in log sizes.

Each program minimizes the linearized objective within the linearized constraints. The problem is not convex, so a
plane cut at one point may cut off the minimum: each program has only the planes of its own point, and move limits keep
its answer where they hold. That answer usually fails by a little, which the next program mends.
"""

import highspy
import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.optimize.continuous.landscape import Landscape, Point
from leansteel.solver.optimize.continuous.restoration import restore
from leansteel.solver.optimize.selection.milp import linear_program

_ITERATIONS = 300
_INSIDE = 1e-7  # planes are set this far inside their constraints, past the noise of an analysis
_FIRST_MOVE, _WIDEST, _NARROWEST = 1.0, 2.0, 1e-6  # in log size
_SHRINK, _GROW = 0.5, 1.5  # on a size's move limit, when it turns back, and when it presses on
# The price of the worst violation. Growing every size mends one for under twice as much log objective.
_LEAST_PRICE, _SURCHARGE = 2.0, 1.5
_URGENCY = 1e3  # its price within a program, which therefore mends all that its move limits allow
_WORTH_SCALING = 0.05  # the gain in log objective for which a passing design is worth an analysis


def cutting_planes(landscape: Landscape, start: Array, tolerance: float) -> Point:
    """A local minimum, to where a program would gain less than `tolerance` of the objective."""
    point = restore(landscape, landscape.at(start))
    if point.evaluation.passes:
        landscape.record(point)
        if len(start):
            return _Succession(landscape, point).run(tolerance)
    return point


def next_move_limits(limits: Array, step: Array, last: Array) -> Array:
    """Tighter for each size that turns back, and wider for each that goes on to its limit."""
    pressing = (step * last > 0) & (np.abs(step) > 0.9 * limits)
    return np.minimum(limits * np.where(step * last < 0, _SHRINK, np.where(pressing, _GROW, 1.0)), _WIDEST)


def _violation(point: Point) -> float:
    return max(float(np.log(point.evaluation.ratio)), 0.0)


class _Succession:
    def __init__(self, landscape: Landscape, point: Point) -> None:
        self.landscape, self.point, self.passing = landscape, point, point
        self.limits, self.price = np.full(len(point.x), _FIRST_MOVE), _LEAST_PRICE
        self._cut(np.zeros(0, dtype=np.intp))

    def run(self, tolerance: float) -> Point:
        last = np.zeros(len(self.limits))
        for _ in range(_ITERATIONS):
            point = self.point
            if self.limits.max() < _NARROWEST or (found := self._program()) is None:
                break
            step, left = found
            gain = self.price * (_violation(point) - left) - self.gradient @ step
            if gain < tolerance:
                break
            trial = self.landscape.at(point.x + step)
            if self._merit(trial) < self._merit(point):
                self.limits, last = next_move_limits(self.limits, step, last), step
                self.point, trial.multipliers = trial, point.multipliers
                self._secure(_WORTH_SCALING)
                self._cut(np.array(list(point.multipliers), dtype=np.intp))
            else:
                self.limits = _SHRINK * np.minimum(self.limits, np.abs(step).max())
        self._secure(0.0)
        if self.passing.f > self.point.f + 20 * tolerance:
            self._keep(restore(self.landscape, self.point, traced=False))
        self.passing.multipliers = self.point.multipliers
        return self.passing

    def _cut(self, held: Array) -> None:
        self.rows = np.union1d(self.point.linearization.nearest(0.25, 4), held)
        self.normals, self.gradient = self.landscape.slopes(self.point, self.rows)

    def _merit(self, point: Point) -> float:
        return point.f + self.price * _violation(point)

    def _program(self) -> tuple[Array, float] | None:
        """The step, and the violation that it leaves: one more variable relaxes every plane alike."""
        point, landscape, count = self.point, self.landscape, len(self.rows)
        low, high = np.maximum(landscape.low - point.x, -self.limits), np.minimum(landscape.high - point.x, self.limits)
        highs = linear_program(
            np.append(self.gradient, _URGENCY),
            (np.append(low, 0.0), np.append(high, np.inf)),
            np.column_stack([self.normals, -np.ones(count)]),
            (np.full(count, -np.inf), -point.g(self.rows) - _INSIDE),
        )
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("primal_feasibility_tolerance", _INSIDE / 10)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values, multipliers = np.array(solution.col_value), -np.array(solution.row_dual)
        if values[-1] <= 0:  # or else they are the price of the violation, and not of the constraints
            held = multipliers > 0
            point.multipliers = dict(zip(self.rows[held].tolist(), multipliers[held].tolist(), strict=True))
            self.price = max(_LEAST_PRICE, _SURCHARGE * multipliers.sum())
        return values[:-1], max(values[-1] - _INSIDE, 0.0)

    def _keep(self, point: Point) -> None:
        if point.evaluation.passes and point.f < self.passing.f:
            self.passing, point.multipliers = point, self.point.multipliers
            self.landscape.record(point)

    def _secure(self, gain: float) -> None:
        """Keep the point if it passes, or else the same with every size grown, so that a stop leaves a usable one."""
        point, growth = self.point, _LEAST_PRICE * _violation(self.point) + _INSIDE
        if point.evaluation.passes:
            self._keep(point)
        elif point.f + growth * self.gradient.sum() < self.passing.f - gain:
            self._keep(self.landscape.at(point.x + growth))
