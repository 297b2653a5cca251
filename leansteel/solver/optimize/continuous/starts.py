"""The continuous solution: several starts of one method, since local minima are real."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluator, effort
from leansteel.solver.model import Model
from leansteel.solver.model.groups import Groups
from leansteel.solver.optimize.continuous.cutting_planes import cutting_planes
from leansteel.solver.optimize.continuous.landscape import Landscape, Point
from leansteel.solver.optimize.continuous.projection import projection
from leansteel.solver.optimize.continuous.rosen import rosen
from leansteel.solver.optimize.watch import Watch

METHODS = {"projection": projection, "rosen": rosen, "cutting-planes": cutting_planes}
_SAME_OBJECTIVE, _SAME_SIZES = 2e-4, 0.1  # differences of logarithms, within which two minima are one
_ROUGH_FROM = 4.0  # nominal seconds of one start
_ON_BOUND = 1e-3
# Alternative curves are tried to this tolerance, within this share of the time limit, if an analysis takes less.
_ROUGH, _TRIALS_UNTIL, _SLOWEST_TRIAL = 0.02, 0.2, 0.06
# Nominal seconds for the starts after the first: fewer when real sections are to follow.
_BUDGET_ALONE, _BUDGET_BEFORE_SELECTION = 8.0, 2.0


@dataclass
class LocalMinimum:
    sizes: Array  # log sizes of all groups
    objective: float
    starts: int = 1


@dataclass
class ContinuousResult:
    best: Point  # the closest to passing, if none passes
    minima: list[LocalMinimum]  # lightest first

    @property
    def starts(self) -> list[Array]:
        """The log sizes to select real sections from, the best first."""
        return [self.best.sizes, *(minimum.sizes for minimum in self.minima[1:])]


def solve_continuous(
    evaluator: Evaluator,
    watch: Watch,
    until: float,
    start: Array | None,
    interim: Callable[[Point, bool], None] | None = None,
    resume: Array | None = None,
) -> ContinuousResult:
    """Run from `start` alone if it is given, until the share `until` of the time limit at most.

    Otherwise the first start is from the log sizes `resume`, or the largest. `interim` is given the point that it
    ends at, and whether there are to be more.
    """
    starts = _Starts(Landscape(evaluator, watch))
    with watch.stage(until, grace=0.05):
        if start is None:
            starts.explore(interim, resume)
        else:
            starts.run(start[starts.landscape.free])
    return starts.result()


def with_best_fit(model: Model, watch: Watch) -> Model:
    """The model on whichever of its groups' alternative curves gives the best design, after a rough start on each."""
    if model.groups.fit_count == 1 or model.start is not None:
        return model
    first, tried = Evaluator(model), [((np.inf, np.inf), model)]
    if first.effort < _SLOWEST_TRIAL:
        with watch.stage(_TRIALS_UNTIL), watch.unrecorded():
            for fit in range(model.groups.fit_count):
                other = replace(model, groups=Groups(model.groups.each, fit)) if fit else model
                landscape = Landscape(Evaluator(other, 0.0, first.rows), watch)
                tried.append((projection(landscape, landscape.high, _ROUGH).merit, other))
    return min(tried, key=lambda each: each[0])[1]


class _Starts:
    def __init__(self, landscape: Landscape) -> None:
        self.landscape, self.options = landscape, landscape.evaluator.model.problem.solver
        self.minima: list[LocalMinimum] = []
        self.best: Point | None = None
        self.count, n = 0, len(landscape.free)
        self.cost = effort.continuous_start(n, landscape.evaluator.effort)
        self.cost *= 1 + 4 * n * (self.options.method == "rosen")
        # A large problem's continuous solution need only be good enough to start the selection from.
        self.tolerance = 2e-3 if self.cost > _ROUGH_FROM and landscape.groups.discrete else 3e-7

    def run(self, start: Array) -> Point:
        self.landscape.watch.start, self.count = self.count, self.count + 1
        point = METHODS[self.options.method](self.landscape, start, self.tolerance)
        if self.best is None or point.merit < self.best.merit:
            self.best = point
        if point.evaluation.passes:
            self._note(point)
        return point

    def explore(self, interim: Callable[[Point, bool], None] | None, resume: Array | None) -> None:
        landscape, random = self.landscape, np.random.default_rng(self.options.seed)
        first, n = self.run(landscape.high if resume is None else resume[landscape.free]), len(landscape.free)
        budget = _BUDGET_BEFORE_SELECTION if landscape.groups.discrete else _BUDGET_ALONE
        affordable = int(budget / self.cost) if first.evaluation.passes else max(int(budget / self.cost), 2)
        if interim:
            interim(first, affordable > 0)
        wanted = min(n, 6) if landscape.groups.discrete else min(2 * n, 16)
        for _ in range(min(wanted, (affordable + 1) // 2) if n > 1 or not first.evaluation.passes else 0):
            self.run(random.uniform(landscape.low + 0.25 * (landscape.high - landscape.low), landscape.high))
        revived: set[int] = set()
        while self.best and self.best.evaluation.passes and self.count <= affordable and n > 1:
            idle = [g for g in np.flatnonzero(self.best.x < landscape.low + _ON_BOUND).tolist() if g not in revived]
            if not idle:
                break
            revived.add(idle[0])
            start = self.best.x + 0.1
            start[idle[0]] += np.log(random.uniform(5, 20))
            self.run(start)

    def _note(self, point: Point) -> None:
        shares = self.landscape.evaluator.model.profiles.costs(point.evaluation.sections)[0]
        for known in self.minima:
            distance = np.abs(known.sizes - point.sizes) @ shares / shares.sum()
            if abs(np.log(known.objective) - point.f) < _SAME_OBJECTIVE and distance < _SAME_SIZES:
                known.starts += 1
                if point.evaluation.objective < known.objective:
                    known.sizes, known.objective = point.sizes, point.evaluation.objective
                return
        self.minima.append(LocalMinimum(point.sizes, point.evaluation.objective))

    def result(self) -> ContinuousResult:
        best, seen = self.best, self.landscape.best
        assert seen is not None, "the first analysis is made whatever the time"
        # A start that was cut short may have got further than any that finished.
        if best is None or (self.landscape.watch.cut_short and seen.merit < best.merit):
            best = seen
        return ContinuousResult(best, sorted(self.minima, key=lambda minimum: minimum.objective))
