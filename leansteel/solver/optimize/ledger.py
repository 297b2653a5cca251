"""The designs of real sections that have been analysed, and the best of them."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation, Evaluator, effort
from leansteel.solver.evaluate.audit import Audit
from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.optimize.watch import Watch

SAME = 1e-9  # the relative difference within which two objectives are equal
_BORDERLINE = 1 + 1e-6  # a batch differs from a single analysis by round-off, so near misses get their own
_CLOSE_ENOUGH = 1e-6  # of the displacements, for an analysis that an audit will follow
_FULLY_TRACED, _WORTH_TRACING = 50, 0.999  # with more groups than this, only gains of this size enter the trace
_EVALUATIONS_IN_AUDIT = 2.0  # about what an audit costs, under the states that it reports
_BETWEEN_AUDITS = 3.0  # times the cost of one, so that they take no more than a quarter of the time
_MENDINGS = 8  # audits in a row that may fail
BATCH_SECONDS = 0.02  # nominal; between batches the clock and the monitor are consulted


class Ledger:
    """Only a design that passed an analysis of its own becomes `best`.

    Under a working set it stays so only if its audit, which may come later, confirms it.
    """

    def __init__(self, evaluator: Evaluator, watch: Watch, working: WorkingSet | None = None) -> None:
        self._working = None if working is None or (working.complete and not working.worth_narrowing) else working
        self.confirmed: tuple[Array, Audit] | None = None  # the best design that has been audited
        self.doubted: Array | None = None  # the last that failed its audit
        self._mended: Array | None = None
        self._unconfirmed: Evaluation | None = None
        self.audits_unasked = True
        self._next_audit = 0.0  # the `work` from which one is due
        self.evaluator, self.watch, self.groups = evaluator, watch, evaluator.model.groups
        self.best: Array | None = None
        self.objective = np.inf
        self.closest: tuple[Array, float] | None = None  # the failing design with the lowest ratio, and that ratio
        self.ratios: dict[tuple[int, ...], float] = {}
        self._traced = np.inf
        self._last: tuple[Array, Evaluation] | None = None
        self.work = 0.0  # nominal seconds spent; counted, not timed, so that decisions based on it repeat
        self.positions = np.minimum(np.arange(self.groups.count.max())[:, None], self.groups.count - 1)
        self.real = np.arange(len(self.positions))[:, None] < self.groups.count
        # (K, groups): the objective of each group with each of its candidates, the last repeated to fill.
        self.costs = evaluator.model.profiles.costs(self.groups.chosen(self.positions))
        self.batch = max(int(BATCH_SECONDS / evaluator.effort), 1)

    @cached_property
    def efficient(self) -> Array:
        """(K, groups): the candidates that are on a ladder."""
        found = np.zeros_like(self.real)
        for g, group in enumerate(self.groups.each):
            found[np.concatenate([fit.ladder for fit in group.offer.fits]), g] = True
        return found

    @property
    def bound(self) -> float:
        """What a design must cost less than, to be worth analysing."""
        return self.objective * (1 - SAME)

    @property
    def nearest(self) -> Array:
        """The best design, or else the one closest to passing."""
        if self.best is not None:
            return self.best
        assert self.closest is not None, "the first analysis is made whatever the time"
        return self.closest[0]

    def cost(self, choices: Array) -> Array:
        return self.costs[choices, np.arange(len(self.groups))].sum(axis=-1)

    def analyse(self, choice: Array) -> Evaluation:
        if self._unconfirmed and self.audits_unasked and self.work >= self._next_audit:
            self.confirm()
        if self._last and np.array_equal(choice, self._last[0]):
            return self._last[1]
        if self.ratios:
            self.watch.tick()
        self.spend(1, self.evaluator.effort)
        evaluation = self.evaluator.evaluate(self.groups.chosen(choice[None]))
        self._last = choice.copy(), evaluation
        self.evaluator.start_from(evaluation, _CLOSE_ENOUGH)
        self.ratios[tuple(choice.tolist())] = evaluation.ratio
        refuted = self.doubted is not None and np.array_equal(choice, self.doubted)
        if evaluation.passes and evaluation.objective < self.bound and not refuted:
            self.best, self.objective = choice.copy(), evaluation.objective
            if self._working:
                self._unconfirmed = evaluation
            elif len(choice) <= _FULLY_TRACED or self.objective < _WORTH_TRACING * self._traced:
                self.trace(self.evaluator, evaluation)
        elif self.best is None and (self.closest is None or evaluation.ratio < self.closest[1]):
            self.closest = choice.copy(), evaluation.ratio
            self.watch.record(self.evaluator, evaluation, choice)
        return evaluation

    def refocus(self, choice: Array) -> Evaluation:
        """Analyse a design that may be far from the last, with the working set chosen afresh for it."""
        if self.ratios:
            self.watch.tick()
        if self._working and self._working.narrow(self.groups.chosen(choice[None])):
            self.spend(1, self._working.auditor.evaluator([], self.evaluator.tolerance).effort)
            self._follow(self._working)
            self.best, self.objective, self.ratios, self._unconfirmed = None, np.inf, {}, None
        return self.analyse(choice)

    def _follow(self, working: WorkingSet) -> None:
        self.evaluator, self._last = Evaluator(working.model, self.evaluator.tolerance), None
        self.evaluator.start_from(None, _CLOSE_ENOUGH)
        self.batch = max(int(BATCH_SECONDS / self.evaluator.effort), 1)

    def confirm(self) -> bool:
        """Audit the best design, if that is still to be done. If it fails, the best is again the last that passed."""
        working, evaluation, choice = self._working, self._unconfirmed, self.best
        if not (working and evaluation and choice is not None):
            return True
        found, self._unconfirmed = None, None
        with self.watch.abandonable() if self.confirmed else nullcontext(), self.watch.timing_audit():
            found = working.auditor.audit(self.evaluator, evaluation)
        if found is None:
            self._fall_back()
            return False
        self.spend(1, cost := _EVALUATIONS_IN_AUDIT * found.evaluator.effort)
        self._next_audit = self.work + _BETWEEN_AUDITS * (cost + effort.analysis_call(found.evaluator.model))
        if found.evaluation.passes:
            self.confirmed = choice, found
            self.trace(found.evaluator, found.evaluation)
            return True
        self._fall_back()
        self.doubted, self._last = choice, None
        self.ratios = {design: ratio for design, ratio in self.ratios.items() if ratio > _BORDERLINE}
        self.ratios[tuple(choice.tolist())] = found.evaluation.ratio
        if self.closest is None or found.evaluation.ratio < self.closest[1]:
            self.closest = choice, found.evaluation.ratio
        if working.widen(found) or working.model is not self.evaluator.model:
            self._follow(working)
        return False

    def settle(self, mend: Callable[[Array], object]) -> None:
        """Have the best design audited, and `mend` it for as long as it fails."""
        for _ in range(_MENDINGS):
            self.confirm()
            if self.doubted is None or self.doubted is self._mended or self.cost(self.doubted) >= self.bound:
                return
            self._mended = self.doubted
            mend(self.doubted)

    def _fall_back(self) -> None:
        self.best, self.objective = (
            (self.confirmed[0], self.confirmed[1].evaluation.objective) if self.confirmed else (None, np.inf)
        )

    def trace(self, evaluator: Evaluator, evaluation: Evaluation) -> None:
        """Put the best design, of which this is the evaluation, in the trace if it is not there yet."""
        if self.objective < self._traced:
            self._traced = self.objective
            self.watch.record(evaluator, evaluation, self.best)

    def spend(self, analyses: int, each: float) -> None:
        """Count one call that analyses so many designs, at so many nominal seconds each."""
        self.watch.analyses += analyses
        self.work += effort.analysis_call(self.evaluator.model) + analyses * each

    def screen(self, choices: Array, surely: bool = False) -> Array:
        """The ratios of many designs, analysed in batches. The cheapest that passes is then analysed by itself.

        With `surely`, a design that is found to fail would fail its own analysis too.
        """
        if self.batch == 1 or len(choices) == 1:
            return np.array([self.analyse(choice).ratio for choice in choices])
        worst = np.empty(len(choices))
        for first in range(0, len(choices), self.batch):
            self.watch.tick()
            some = choices[first : first + self.batch]
            self.spend(len(some), self.evaluator.effort)
            if surely:
                self.evaluator.forget_modes()
            worst[first : first + len(some)] = self.evaluator.evaluate(self.groups.chosen(some)).worst
        costs, near = self.cost(choices), np.flatnonzero(worst <= _BORDERLINE)
        for i in near[np.argsort(costs[near], kind="stable")]:
            if costs[i] < self.bound and not (own := self.analyse(choices[i])).passes:
                worst[i] = own.ratio
        if self.best is None and len(worst) and (self.closest is None or worst.min() < self.closest[1]):
            self.analyse(choices[worst.argmin()])
        return worst
