"""The lightest plastic design: linear programs on the continuous curves, and then integer ones on real sections."""

from typing import Literal

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import Stopped
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.model import Model
from leansteel.solver.optimize.continuous.cutting_planes import next_move_limits
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.plastic.assessment import Assessment
from leansteel.solver.plastic.elastic import Elastic
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.plastic.master import Master, elastic_conditions, pressing
from leansteel.solver.plastic.mechanisms import WorkEquation
from leansteel.solver.plastic.part2 import Strengths, plastic_modulus
from leansteel.solver.results import Step

_ITERATIONS, _FIRST_MOVE, _SETTLED = 120, 1.0, 1e-5  # of the continuous stage; the last two in log size
_IDLE = 12  # iterations for which a work equation is kept after it last came near to binding
_GROWTHS = 1e-7 * 4.0 ** np.arange(12)  # in log size: tried in turn, to make the last point pass
_ROUNDINGS = (
    1.0,
    1.05,
    1.15,
    1.4,
    2.0,
    4.0,
    np.inf,
)  # on the continuous strengths, for a first design of real sections
_GUIDED, _UNGUIDED = 25, 15  # designs tried in each way, once one has failed for a reason that no mechanism shows
_SAMPLES = 12  # of a group's candidates, between which the effect of its stiffness is interpolated
_LIGHTER = 4  # candidates tried for each group in the last descent


class _Stage:
    phase: Literal["continuous", "available"]

    def __init__(self, model: Model, watch: Watch, tolerance: float) -> None:
        self.model, self.groups, self.watch = model, model.groups, watch
        self.frame, self.evaluator = Frame(model, tolerance), Evaluator(model, tolerance)
        self.best: Assessment | None = None  # the closest to passing, until one passes
        self.place: Array = np.zeros(0)  # its log sizes, or its positions
        self._steps = 0

    @property
    def bound(self) -> float:
        return self.best.cost if self.best and self.best.passes else np.inf

    def assess(self, place: Array) -> Assessment:
        available = self.phase == "available"
        sections = (self.groups.chosen if available else self.groups.sized)(place[None])
        # However short the time limit, there is always one design to report.
        found = Assessment(self.frame, self.evaluator, sections, self.watch.tick if self.best else lambda: None)
        self.watch.analyses += 1
        if found.cost < self.bound and found.passes:
            self.best, self.place = found, place
            self._record(found, self.groups.section_names(place) if available else None)
        elif self.best is None or (self.bound == np.inf and found.ratio < self.best.ratio):
            self.best, self.place = found, place
        return found

    def _record(self, found: Assessment, sections: list[str] | None) -> None:
        watch, names = self.watch, self.groups.names
        binding = [
            each.combination
            for each, limit in zip(self.frame.ultimates, found.limits, strict=True)
            if limit.factor < 1.001
        ]
        step = Step(
            phase=self.phase,
            iteration=self._steps,
            weight=float(self.model.weight(found.sections)[0]),
            objective=found.cost,
            utilization=found.utilization,
            passes=True,
            sizes=dict(zip(names, self.groups.sizes(found.sections)[0].tolist(), strict=True)),
            sections=dict(zip(names, sections, strict=True)) if sections else None,
            active=[f"the structure: collapse ({name})" for name in binding],
            analyses=watch.analyses,
            seconds=watch.seconds,
        )
        self._steps += 1
        if watch.monitor and watch.monitor(step):
            raise Stopped("The run was stopped.")

    def swapped(self, place: Array, options: Array) -> Array:
        """(options, groups, rows): the elastic ratios with each group in turn at each of its `options`."""
        count = len(place)
        places = np.where(np.eye(count, dtype=bool), options[:, None], place)
        make = self.groups.chosen if self.phase == "available" else self.groups.sized
        found = []
        for each in places:
            self.watch.tick()
            self.watch.analyses += count
            found.append(Elastic.of(self.frame, self.evaluator, make(each)).ratios(self.frame))
        return np.array(found)


class Continuous(_Stage):
    """Weight is concave in strength, so each program keeps within move limits, where it is nearly linear."""

    phase = "continuous"

    def __init__(self, model: Model, watch: Watch) -> None:
        super().__init__(model, watch, 0.0)
        self.equations: dict[WorkEquation, int] = {}  # and the last iteration at which each was near to binding

    def run(self) -> None:
        low, high = self.groups.curves.low, self.groups.curves.high
        x = high if self.model.start is None else self.model.start
        limits, last = np.where(high > low, _FIRST_MOVE, 0.0), np.zeros(len(x))
        improved = 0
        for iteration in range(_ITERATIONS):
            closest, found = self.best.ratio if self.best else np.inf, self.assess(x)
            if self.bound < np.inf or found.ratio < 0.99 * closest:
                improved = iteration
            elif iteration > improved + _IDLE:  # nothing passes, and nothing is coming closer
                break
            options = np.clip(x + np.outer([0, -1, 1], limits), low, high)
            sections = self.groups.sized(options)
            self.equations = {each: at for each, at in self.equations.items() if at > iteration - _IDLE}
            self.equations |= dict.fromkeys(found.equations(guides=True), iteration)
            margins = [each.margins(self.frame, sections, found.need(each)) for each in self.equations]
            master = Master(self.model, sections, np.ones(options.shape, dtype=bool))
            shares, _ = master.mix(margins + self._elastic(found, x, options))
            for each, margin in zip(list(self.equations), margins, strict=True):
                if (margin * shares).sum() < 1e-9:
                    self.equations[each] = iteration
            step = (shares * options).sum(axis=0) - x
            if np.abs(step).max() < _SETTLED and limits.max() < 100 * _SETTLED:
                break
            # Options are joined by straight lines, which are truer for being shorter.
            within = np.abs(step) < 0.5 * limits
            limits = np.where(within, 0.4 * limits, next_move_limits(limits, step, last))
            x, last = x + step, step
        for growth in _GROWTHS:
            if found.passes or found.cost > self.bound:
                break
            found = self.assess(np.minimum(x + growth, high))

    def _elastic(self, found: Assessment, x: Array, options: Array) -> list[Array]:
        now = found.elastic.ratios(self.frame)[0]
        if not len(rows := pressing(now, len(x), np.exp(-2 * np.abs(options - x).max()))):
            return []
        swapped = self.swapped(x, options[1:])[..., rows]
        return elastic_conditions(now[rows], np.concatenate([now[rows] + 0 * swapped[:1], swapped]))


class Available(_Stage):
    """The cheapest choice that meets the work equations so far is analysed, and gives more, until one passes."""

    phase = "available"

    def __init__(self, model: Model, watch: Watch) -> None:
        super().__init__(model, watch, model.problem.solver.tolerance)
        groups, positions = self.groups, np.arange(self.groups.count.max())[:, None]
        self.options = groups.chosen(np.minimum(positions, groups.count - 1))
        broken = np.any([rule.utilization > 1 for rule in Strengths(self.options, self.frame.placing).proportions()], 0)
        listed = positions < groups.count
        offered = listed & ((broken @ model.grouping.T) == 0)
        self.possible = bool(offered.any(axis=0).all())
        self.master = Master(model, self.options, offered | (listed & ~offered.any(axis=0)))
        self.certain, self.guides = list[Array](), list[WorkEquation]()
        self.seen: dict[bytes, Assessment] = {}
        self.proven = False

    def run(self, continuous: Continuous, current: Array | None) -> None:
        self.certain += [each.margins(self.frame, self.options) for each in continuous.equations if each.certain]
        with self.watch.stage(grace=np.inf):  # there is always a design to report, and none heavier than today's
            self._round_up(continuous.place)
            if current is not None:
                self.tried(current)
        if not self.possible:
            self.proven = True
        elif unexplained := self._exact(1):
            self._guided(*unexplained)
            self._descend()
            self._exact(np.inf if self.model.problem.solver.prove else _UNGUIDED)

    def tried(self, choice: Array) -> Assessment:
        """Each design is assessed once, and its work equations are kept."""
        if (key := choice.tobytes()) not in self.seen:
            found = self.seen[key] = self.assess(choice)
            equations = found.equations(guides=not found.collapses)
            self.certain += [each.margins(self.frame, self.options) for each in equations if each.certain]
            self.guides += [each for each in equations if not each.certain]
        found = self.seen[key]
        if not found.passes and self._meets(choice):
            self.certain.append(self.master.other_than(choice))
        return found

    def _meets(self, choice: Array) -> bool:
        """The certain conditions, or so nearly that an integer program might think so."""
        return all(each[choice, np.arange(len(choice))].sum() > -1e-6 for each in self.certain)

    def _pick(self, guides: list[Array]) -> Array | None:
        choice = self.master.pick(self.certain + guides, self.bound, self.watch.interrupted)
        self.watch.tick()
        return choice

    def _round_up(self, x: Array) -> None:
        wanted, options, offered = self.groups.sized(x), self.options, self.master.offered
        enough = np.min([plastic_modulus(options) / plastic_modulus(wanted), options.Ix / wanted.Ix], axis=0)
        enough = np.where(offered, np.minimum(enough, options.A / wanted.A), -np.inf)
        for factor in _ROUNDINGS:
            if self.tried((enough >= np.minimum(factor, enough.max(axis=0))).argmax(axis=0)).passes:
                return

    def _exact(self, patience: float) -> tuple[Array, Assessment] | None:
        """Go on to the proof; or return the design that uses up the `patience` for failures with no mechanism."""
        while (choice := self._pick([])) is not None:
            found = self.tried(choice)
            if found.passes:
                break
            if not found.collapses and (patience := patience - 1) <= 0:
                return choice, found
        self.proven = True
        return None

    def _guided(self, choice: Array, found: Assessment) -> None:
        """Follow also what the latest designs suggest of stiffness, of sway and of the curvature of columns."""
        elastic: list[list[Array]] = []
        for _ in range(_GUIDED):
            if not found.collapses:
                elastic.append(self._elastic(choice, found))
            guides = [each.margins(self.frame, self.options, found.need(each)) for each in self.guides[-_GUIDED:]]
            failing = [each for conditions in elastic[-3:] for each in conditions]
            if (picked := self._pick(guides + failing)) is None and (picked := self._pick(elastic[-1])) is None:
                return
            choice, found = picked, self.tried(picked)

    def _elastic(self, choice: Array, found: Assessment) -> list[Array]:
        now, offered, softness = found.elastic.ratios(self.frame)[0], self.master.offered, 1 / self.options.Ix
        if not len(rows := pressing(now, len(choice))):
            return []
        samples = []
        for g, own in enumerate(choice):
            ladder = np.flatnonzero(offered[:, g])
            # Of those near each stiffness the cheapest, which the program is likeliest to want.
            steps = np.linspace(-1, 1, _SAMPLES)
            wanted = softness[own, g] * np.exp(-2.5 * steps * np.abs(steps))
            stiff = softness[ladder, g] <= np.maximum(wanted, softness[ladder, g].min())[:, None]
            samples.append(ladder[stiff.argmax(axis=1)])
        at, swapped = np.array(samples).T, np.empty((*offered.shape, len(rows)))
        ratios = self.swapped(choice, at)[..., rows]
        for g, own in enumerate(choice):
            known, first = np.unique(softness[[own, *at[:, g]], g], return_index=True)
            values = np.vstack([now[rows], ratios[:, g]])[first]
            swapped[:, g] = np.array([np.interp(softness[:, g], known, each) for each in values.T]).T
            swapped[softness[:, g] > known[-1], g] = 2.0  # too far from this design to tell
        return elastic_conditions(now[rows], swapped)

    def _descend(self) -> None:
        before = np.inf
        while self.bound < before:
            before = self.bound
            for g in range(len(self.groups)):
                costs, left = self.master.costs[:, g], _LIGHTER
                for position in np.flatnonzero(self.master.offered[:, g] & (costs < costs[self.place[g]]))[::-1]:
                    choice = np.where(np.arange(len(self.place)) == g, position, self.place)
                    if left and self._meets(choice):
                        left -= not self.tried(choice).passes
