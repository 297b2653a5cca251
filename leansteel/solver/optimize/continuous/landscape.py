"""The continuous problem as its methods see it: minimize log objective over log sizes, with log ratios ≤ 0."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation, Evaluator, Linearization
from leansteel.solver.optimize.watch import Watch

_SMOOTH = 1e-9  # of the displacements: well within the room that a step leaves below each limit


@dataclass(eq=False)
class Point:
    x: Array  # the log sizes of the free groups
    sizes: Array  # those of all groups
    evaluation: Evaluation
    linearization: Linearization
    # What the point's last projection found: rows, and the fall in log objective for a unit easing of each.
    multipliers: dict[int, float] = field(default_factory=dict)

    @cached_property
    def f(self) -> float:
        return float(np.log(self.evaluation.objective))

    @property
    def merit(self) -> tuple[float, float]:
        """Lower is better: any passing design comes before any failing one."""
        return (0.0, self.f) if self.evaluation.passes else (self.evaluation.ratio, self.f)

    def g(self, rows: Array) -> Array:
        return np.log(np.maximum(self.evaluation.ratios[0, rows], 1e-12))


class Landscape:
    def __init__(self, evaluator: Evaluator, watch: Watch) -> None:
        self.evaluator, self.watch = evaluator, watch
        self.groups = evaluator.model.groups
        self.free = np.flatnonzero(self.groups.curves.high > self.groups.curves.low)
        self.low, self.high = self.groups.curves.low[self.free], self.groups.curves.high[self.free]
        self.best: Point | None = None

    def at(self, x: Array) -> Point:
        if self.best is not None:  # however short the time limit, there is always one design to report
            self.watch.tick()
        self.watch.analyses += 1
        sizes = self.groups.curves.low.copy()
        sizes[self.free] = x = np.clip(x, self.low, self.high)
        evaluation = self.evaluator.evaluate(self.groups.sized(sizes[None]))
        self.evaluator.start_from(evaluation, _SMOOTH)
        point = Point(x, sizes, evaluation, Linearization(self.evaluator, evaluation))
        if self.best is None or point.merit < self.best.merit:
            self.best = point
        return point

    def slopes(self, point: Point, rows: Array) -> tuple[Array, Array]:
        """The gradients of the log ratios (rows, free groups) and of the log objective."""
        normals, gradient = point.linearization.gradient(rows, point.sizes)
        ratios = np.maximum(point.evaluation.ratios[0, rows], 1e-12)
        return normals[:, self.free] / ratios[:, None], gradient[self.free] / point.evaluation.objective

    def record(self, point: Point) -> None:
        self.watch.record(self.evaluator, point.evaluation)
