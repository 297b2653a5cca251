"""The search where analyses are dear: a few cycles of resizing, and then annealing on a corrected `Forecast`."""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import ROUND_OFF, Linearization
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.anneal import anneal
from leansteel.solver.optimize.selection.descent import last_resort, sections_above
from leansteel.solver.optimize.selection.forecast import NEAR, RESIZING, WIDE, Forecast, Scope

_FIRST_SIZES = 0.6  # of the way up each group's log sizes
_RESIZINGS, _RESIZED = 6, 0.12  # the most cycles; and the change in log cost at which they end
_RESIZING_MARGIN, _FAR_OVER = 0.02, 1.6  # below each limit; and the ratio that calls for another cycle
_FIRST_MARGIN = 0.012  # below each limit, until some design passes, so that the first does not take many tries
_QUICK, _THOROUGH = 12, 30  # sweeps of annealing: to resize or to mend, and on a new forecast
_CAUTION = 0.1  # about the forecast's error, against the shift of force that it foretells
_TRIES, _STEPS = 4, 12  # the most designs for a forecast, and forecasts for a descent
_PENALTY = 0.3  # the price of a unit of excess ratio, in objectives: about what mending it costs
_MOST_STARTS = 3  # continuous minima to descend from
_DISPLACED, _DISPLACEMENT = 1 / 6, (0.4, 1.3)  # the share of the groups that a leap moves; and how far, in log size
_FORGIVEN, _FORGIVEN_STEPS = 0.01, 2  # a leap may cost this share more than the best design, for so many steps
# The search ends once so many leaps and nominal seconds have gained under this share; or after the most seconds.
_STALE_LEAPS, _STALE_SECONDS, _WORTHWHILE, _MOST_SECONDS = 2, 2.0, 2e-4, 8.0
_MOST_STALE = 40  # leaps, however little they cost


class Refiner:
    def __init__(self, ledger: Ledger, seed: int) -> None:
        self.ledger, self.groups, self.random = ledger, ledger.groups, np.random.default_rng(seed)
        self._watched, self._evaluator = np.zeros(0, dtype=np.intp), ledger.evaluator
        self.latest: Array | None = None  # the design that it has come to, which may not pass
        ledger.audits_unasked = False

    def begin(self, sizes: Array | None = None) -> None:
        """Come to a passing design from these log sizes, or by resizing, and have it audited."""
        if sizes is None:
            curves = self.groups.curves
            choice = self._resized(sections_above(self.groups, curves.low + _FIRST_SIZES * (curves.high - curves.low)))
        else:
            choice = self._stable(sections_above(self.groups, sizes), refocus=True)
        self._descend(choice, until_passing=True)
        self.settle()

    def explore(self, starts: list[Array]) -> None:
        """Descend from the best design, from the log sizes `starts`, and then from leaps, until that stops paying."""
        ledger, effort = self.ledger, self.ledger.evaluator.model.problem.solver.effort
        if not (self.groups.count > 1).any():
            return
        began = improved = audited = ledger.work
        self._descend(ledger.nearest)
        starts, stale = starts[:_MOST_STARTS], 0
        while stale < _STALE_LEAPS * effort or ledger.work - improved < _STALE_SECONDS * effort:
            if stale >= _MOST_STALE * effort or (stale >= effort and ledger.work - began > _MOST_SECONDS * effort):
                break
            if ledger.work - audited > 2 * _MOST_SECONDS:  # or a long search would lean on what the working set lacks
                self.settle()
                audited = ledger.work
            before = ledger.objective
            leapt = self._stable(sections_above(self.groups, starts.pop(0))) if starts else self._leap(ledger.nearest)
            for _ in range(_FORGIVEN_STEPS):
                last, leapt = leapt, self._step(leapt, NEAR, _CAUTION, (1 + _FORGIVEN) * ledger.bound)
                if leapt is last:
                    break
            else:
                self._descend(leapt)
            gained = ledger.objective < before * (1 - _WORTHWHILE)
            stale, improved = (0, ledger.work) if gained else (stale + 1, improved)

    def _leap(self, choice: Array) -> Array:
        """Local minima differ in which groups attract force. So trust a wide forecast too far, or displace some."""
        random, count = self.random, len(choice)
        if random.random() < 0.5:
            return self._step(choice, WIDE, -3 * _CAUTION * random.random(), self.ledger.bound, tries=1)
        moved = np.isin(np.arange(count), random.permutation(count)[: max(int(_DISPLACED * count), 1)])
        shifts = random.choice([-1, -1, 1], count) * random.uniform(*_DISPLACEMENT, count)  # mostly to shed force
        sizes = self.groups.log_sizes(choice) + shifts
        displaced = self._stable(np.where(moved, sections_above(self.groups, sizes), choice), choice)
        return self._step(displaced, NEAR._replace(pinned=moved), _CAUTION, np.inf, tries=1)

    def settle(self) -> None:
        self.ledger.settle(lambda doubted: self._descend(doubted, until_passing=self.ledger.confirmed is None))

    def secure(self) -> None:
        """Whatever the time, have a design that passed its audit, if larger sections can give one."""
        ledger = self.ledger
        ledger.confirm()
        if ledger.best is None and ledger.watch.cut_short and self.latest is not None:
            last_resort(ledger, self.groups.log_sizes(self.latest))

    def _resized(self, choice: Array) -> Array:
        choice = self._stable(choice, refocus=True)
        for cycle in range(_RESIZINGS):
            if not self.ledger.analyse(choice).stable:
                break
            following = self._anneal(self._forecast(choice, RESIZING), choice, 0.0, _RESIZING_MARGIN, _QUICK)
            near = abs(float(np.log(self.ledger.cost(following) / self.ledger.cost(choice)))) < _RESIZED
            choice = self._stable(following, choice, refocus=near or cycle == _RESIZINGS - 1)
            if near and self.ledger.analyse(choice).ratio < _FAR_OVER:
                break
        return choice

    def _stable(self, choice: Array, safe: Array | None = None, refocus: bool = False) -> Array:
        """`choice` if it is stable, and otherwise a design on the way from it to `safe`, or to the largest sections."""
        groups, sizes = self.groups, self.groups.log_sizes(choice)
        towards = groups.curves.high if safe is None else np.maximum(groups.log_sizes(safe), sizes)
        for share in (0.0, 0.3, 0.6, 1.0):
            self.latest = choice = sections_above(groups, sizes + share * (towards - sizes)) if share else choice
            if (self.ledger.refocus(choice) if refocus else self.ledger.analyse(choice)).stable:
                break
        return choice

    def _descend(self, choice: Array, until_passing: bool = False) -> None:
        ledger, before = self.ledger, self.ledger.objective
        ledger.watch.start += 1
        for _ in range(_STEPS):
            last, choice = choice, self._step(choice, NEAR, _CAUTION, ledger.bound)
            if choice is last or (until_passing and ledger.objective < before):
                return

    def _step(self, choice: Array, scope: Scope, caution: float, bound: float, tries: int = _TRIES) -> Array:
        """The best of the designs under `bound` that one forecast leads to; `choice` itself if there is no new one."""
        ledger = self.ledger
        if not ledger.analyse(choice).stable:
            return choice
        forecast = self._forecast(choice, scope)
        best, merit, proposal = choice, np.inf, choice
        margin = _FIRST_MARGIN * (ledger.best is None)
        for attempt in range(tries):
            proposal = self._anneal(forecast, proposal, caution, margin, _QUICK if attempt else _THOROUGH)
            if tuple(proposal.tolist()) in ledger.ratios or ledger.cost(proposal) >= bound:
                break
            if not (found := ledger.analyse(proposal)).stable:
                return self._stable(proposal, choice) if best is choice else best
            forecast.learn(proposal, found)
            if (own := found.objective * (1 + _PENALTY * max(found.ratio - 1, 0.0))) < merit:
                self.latest, best, merit = proposal, proposal, own
            if found.passes:
                break
            # Rows that broke unforeseen are followed for some time, which takes a new forecast.
            if len(broken := np.setdiff1d(Linearization(ledger.evaluator, found).nearest(1.0, 1), forecast.rows)):
                self._watched = np.append(self._watched, broken)[-2 * len(choice) :]
                if found.ratio > found.ratios[0, forecast.rows].max(initial=0.0) + ROUND_OFF:
                    break
        return best

    def _forecast(self, choice: Array, scope: Scope) -> Forecast:
        ledger = self.ledger
        if ledger.evaluator is not self._evaluator:  # the working set has changed, so its rows have other numbers
            self._evaluator, self._watched = ledger.evaluator, self._watched[:0]
        return Forecast(ledger, choice, scope, self._watched)

    def _anneal(self, forecast: Forecast, start: Array, caution: float, margin: float, sweeps: int) -> Array:
        choice, work = anneal(forecast.swaps(caution, margin), start, sweeps, self.random)
        self.ledger.work += work
        self.ledger.watch.tick()
        return choice
