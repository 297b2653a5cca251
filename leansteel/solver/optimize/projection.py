"""Gradient projection in log sizes, under a quasi-Newton metric.

Each iteration projects the gradient onto the linearized feasible set, then returns to the true one by Rosen's
correction: the same projection again, with the new values and the old normals. Only lighter feasible points are
accepted, so a stop at any time leaves a usable design.
"""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.optimize.landscape import Landscape, Point
from leansteel.solver.optimize.least_distance import Projector
from leansteel.solver.optimize.restoration import restore

_ITERATIONS = 200
_CORRECTIONS = 4
_INSIDE = 3e-8  # steps aim this far inside each constraint, past the noise of an analysis
_OVERSHOOT = 0.25  # a correction goes this much further than the violation it mends
_FIRST_RADIUS, _WIDEST, _NARROWEST = 2.0, 3.0, 1e-5  # in log size


def projection(landscape: Landscape, start: Array, tolerance: float) -> Point:
    """A local minimum, to where a step would gain less than `tolerance` of the objective."""
    point = restore(landscape, landscape.at(start))
    if point.evaluation.passes:
        landscape.record(point)
        if len(start):
            return _Descent(landscape, point, tolerance).run()
    return point


class _Descent:
    def __init__(self, landscape: Landscape, point: Point, tolerance: float) -> None:
        self.landscape, self.point, self.tolerance = landscape, point, tolerance
        self.radius = _FIRST_RADIUS
        # The metric is this, scaled on both sides by the root of each group's share of the objective.
        self.curvature = 0.5 * np.eye(len(point.x))
        self.rows, self.multipliers = np.zeros(0, dtype=np.intp), np.zeros(0)

    def run(self) -> Point:
        self._linearize()
        small_steps = 0
        for _ in range(_ITERATIONS):
            trial = self._advance()
            if trial is None:
                break
            held, weights = self.rows[self.multipliers > 0], self.multipliers[self.multipliers > 0]
            before = self.gradient + self.multipliers @ self.normals
            previous, self.point, trial.multipliers = self.point, trial, self.point.multipliers
            self.landscape.record(trial)
            small_steps = small_steps + 1 if previous.f - trial.f < self.tolerance else 0
            if small_steps == 3:
                break
            self._linearize(held)
            after = self.gradient + weights @ self.normals[np.searchsorted(self.rows, held)]
            self._learn(trial.x - previous.x, after - before)
        return self.point

    def _linearize(self, also: Array | None = None) -> None:
        self.rows = self.point.linearization.nearest(0.25, 4)
        if also is not None:
            self.rows = np.union1d(self.rows, also)
        self.normals, self.gradient = self.landscape.slopes(self.point, self.rows)
        share = np.abs(self.gradient)
        self.scale = np.sqrt(share + 1e-3 * share.mean() + 1e-12)

    def _learn(self, step: Array, change: Array) -> None:
        """The BFGS update, with Powell's damping to keep the metric positive definite."""
        s, y = step * self.scale, change / self.scale
        along = self.curvature @ s
        expected, found = s @ along, s @ y
        if found < 0.2 * expected:
            mix = 0.8 * expected / (expected - found)
            y = mix * y + (1 - mix) * along
        if expected > 0 and y @ y < 1e6 * (s @ y):  # a jump in the gradient is a kink, and no guide to curvature
            self.curvature += np.outer(y, y) / (s @ y) - np.outer(along, along) / expected

    def _projector(self) -> Projector:
        return Projector(self.curvature * np.outer(self.scale, self.scale), self.gradient, self.normals)

    def _advance(self) -> Point | None:
        """A lighter feasible point, or None at a minimum."""
        point, landscape, projector = self.point, self.landscape, self._projector()
        while self.radius > _NARROWEST:
            box = np.maximum(landscape.low - point.x, -self.radius), np.minimum(landscape.high - point.x, self.radius)
            room = -point.g(self.rows)
            found = projector.step(room - _INSIDE, *box) or projector.step(np.maximum(room, 0.0), *box)
            if found is None:
                return None
            step, self.multipliers = found
            held = self.multipliers > 0
            point.multipliers = dict(zip(self.rows[held].tolist(), self.multipliers[held].tolist(), strict=True))
            gain, length = -self.gradient @ step, np.abs(step).max()
            if gain < self.tolerance:
                return None
            trial, known = landscape.at(point.x + step), len(self.rows)
            for _ in range(_CORRECTIONS):
                if trial.evaluation.passes or not trial.evaluation.stable:
                    break
                if self._take_in(trial):
                    projector = self._projector()
                corrected = self._correct(projector, trial, box)
                if corrected is None:
                    break
                stalled = np.log(corrected.evaluation.ratio) > 0.8 * np.log(trial.evaluation.ratio)
                trial = corrected
                if stalled and len(self.rows) == known:
                    break
                known = len(self.rows)
            if trial.evaluation.passes and trial.f < point.f:
                good = point.f - trial.f > 0.3 * gain
                self.radius = min(max(self.radius, 2 * length), _WIDEST) if good else max(length / 2, self.radius / 4)
                return trial
            self.radius = length / 3
        return None

    def _take_in(self, trial: Point) -> bool:
        """Add the rows that `trial` breaks and that were too far from their limits to be followed."""
        broken = np.setdiff1d(trial.linearization.nearest(1.0, 2), self.rows, assume_unique=True)
        # Of the rows in a family that say the same, any one will do.
        ratios, family = trial.evaluation.ratios[0], self.landscape.evaluator.rows.family
        followed = np.zeros(family.max() + 1)
        np.maximum.at(followed, family[self.rows], ratios[self.rows])
        broken = broken[ratios[broken] > followed[family[broken]] * (1 + 1e-10)]
        if not len(broken):
            return False
        normals = self.landscape.slopes(self.point, broken)[0]
        normals[self.point.evaluation.ratios[0, broken] < 0.05] = 0.0  # the logarithm of so little says nothing
        self.rows, self.normals = np.concatenate([self.rows, broken]), np.vstack([self.normals, normals])
        self.multipliers = np.append(self.multipliers, np.zeros(len(broken)))
        return True

    def _correct(self, projector: Projector, trial: Point, box: tuple[Array, Array]) -> Point | None:
        values = trial.g(self.rows)
        margin = _OVERSHOOT * np.maximum(values, 0.0) + 0.1 * _OVERSHOOT * values.max() + _INSIDE
        found = projector.step(self.normals @ (trial.x - self.point.x) - values - margin, *box)
        if found is None or self.gradient @ found[0] >= 0:
            return None
        return self.landscape.at(self.point.x + found[0])
