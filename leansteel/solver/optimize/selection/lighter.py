"""Why not the next size down? For each group, the lighter candidate that comes nearest to passing by itself."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.evaluate import ROUND_OFF, Evaluator, effort
from leansteel.solver.optimize.ledger import BATCH_SECONDS, SAME, Ledger
from leansteel.solver.optimize.selection.forecast import NEAR, Forecast
from leansteel.solver.results import NextLighter, Obstacle
from leansteel.solver.work import each

_ALL_OF_THEM = 0.03  # nominal seconds, within which every lighter candidate is analysed
_SEVERAL, _MOST_EACH = 0.3, 8  # otherwise those foretold to come nearest: at least one a group, and more within this
_MOST_SECONDS = 30.0  # nominal. Beyond them, those that are furthest from passing stay as they were foretold
_NEAREST = 48  # lighter candidates of a group, by weight, that are foretold beside its efficient ones
_TOGETHER = 4  # designs that may be analysed side by side, where they are too large for a batch
UNSTABLE = "unstable"


class _Trial(NamedTuple):
    ratio: float
    position: int
    found: NextLighter


class Lighter:
    """Of the ledger's best design."""

    def __init__(self, ledger: Ledger) -> None:
        assert ledger.best is not None
        self.ledger, self.choice, groups = ledger, ledger.best, ledger.groups
        weights = ledger.evaluator.model.profiles.weights(groups.chosen(ledger.positions))
        lighter = ledger.real & (weights < weights[self.choice, np.arange(len(groups))] * (1 - SAME))
        self.evaluator, self._trials = self._fullest(), dict[int, _Trial]()
        group, position = np.nonzero(lighter.T)
        if len(group) * self.evaluator.effort > _ALL_OF_THEM:
            group, position = self._likeliest(group, position, weights)
        self._pending = np.column_stack([group, position])

    def _fullest(self) -> Evaluator:
        """That of the design's audit, if it is quick enough."""
        ledger = self.ledger
        if ledger.confirmed and ledger.confirmed[1].evaluator.effort * len(self.choice) < _SEVERAL:
            return ledger.confirmed[1].evaluator
        return ledger.evaluator

    def _likeliest(self, group: Array, position: Array, weights: Array) -> tuple[Array, Array]:
        """Those to analyse, the likeliest to pass first. Each group has its forecast meanwhile."""
        ledger, offered = self.ledger, self.ledger.positions == self.choice
        near = (rank_within(group, weights[position, group]) < _NEAREST) | ledger.efficient[position, group]
        offered[position[near], group[near]] = True
        forecast = Forecast(
            ledger, self.choice, NEAR._replace(among=offered, most=len(offered)), np.zeros(0, dtype=np.intp)
        )
        group, position, ratio, row = forecast.alone()
        rank = rank_within(group, np.where(position == self.choice[group], -np.inf, -ratio))
        for i in np.flatnonzero((rank == 0) & (position != self.choice[group])).tolist():
            used = float(ratio[i] * (ledger.evaluator.allowed[row[i]] if row[i] >= 0 else 1.0))
            where = Obstacle(check="a rule between groups", utilization=used)
            where = ledger.evaluator.rows.obstacle(int(row[i]), used) if row[i] >= 0 else where
            self._note(int(group[i]), int(position[i]), np.inf, used, where, estimated=True)
        count = np.clip(int(_SEVERAL / self.evaluator.effort / len(self.choice)), 1, _MOST_EACH)
        kept = np.flatnonzero((rank < count) & (position != self.choice[group]))
        kept = kept[np.argsort(ratio[kept], kind="stable")][: int(_MOST_SECONDS / self.evaluator.effort) + 1]
        return group[kept], position[kept]

    def _note(self, g: int, position: int, ratio: float, used: float, where: Obstacle, estimated: bool = False) -> None:
        if (known := self._trials.get(g)) is None or known.found.estimated or ratio < known.ratio * (1 - SAME):
            name = self.ledger.groups.each[g].offer.table.names[position]
            found = NextLighter(section=name, utilization=used, governing=where, estimated=estimated)
            self._trials[g] = _Trial(ratio, position, found)

    def analyse(self, improving: bool) -> None:
        """With `improving`, it stops as soon as one proves to be the ledger's new best."""
        ledger, evaluator = self.ledger, self.evaluator
        batch = int(BATCH_SECONDS / evaluator.effort)
        batch = batch if batch > 1 and not effort.shares_a_matrix(evaluator.model) else 1
        if len(self._pending) and evaluator is ledger.evaluator:
            ledger.analyse(self.choice)  # for the others to start from
        while len(self._pending) and ledger.best is self.choice:
            ledger.watch.tick()
            some, self._pending = np.split(self._pending, [batch * _TOGETHER])
            choices = np.repeat(self.choice[None], len(some), axis=0)
            choices[np.arange(len(some)), some[:, 0]] = some[:, 1]
            ledger.spend(len(some), evaluator.effort)
            batches = each(
                self._judge, np.split(choices, range(batch, len(some), batch)), apart=not evaluator.has_modes
            )
            for (g, position), choice, found in zip(some.tolist(), choices, chain(*batches), strict=True):
                self._note(g, position, *found)
                if improving and found[0] <= 1 + ROUND_OFF and ledger.cost(choice) < ledger.bound:
                    ledger.analyse(choice)

    def _judge(self, choices: Array) -> list[tuple[float, float, Obstacle]]:
        """Each design's ratio, its utilization, and what governs it."""
        evaluator, found = self.evaluator, []
        evaluation = evaluator.evaluate(self.ledger.groups.chosen(choices))
        for ratio, utilizations in zip(evaluation.worst.tolist(), evaluation.utilizations, strict=True):
            where = evaluator.governing(utilizations) if ratio < np.inf else None
            where = where or Obstacle(check=UNSTABLE if ratio == np.inf else "none", utilization=0.0)
            highest = float(utilizations.max(initial=0.0, where=~evaluator.rows.rules))
            found.append((ratio, max(highest, where.utilization), where))
        return found

    def by_group(self) -> dict[int, tuple[int, NextLighter]]:
        """With each one's position. An `UNSTABLE` one has no utilization yet."""
        return {g: (trial.position, trial.found) for g, trial in self._trials.items()}
