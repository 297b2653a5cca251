"""Sequential MILP over the real sections. A model only proposes: every design is then analysed for real."""

from dataclasses import replace

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation, Linearization
from leansteel.solver.optimize.continuous import ContinuousResult
from leansteel.solver.optimize.descent import descent, on_ladders, rungs_above
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.milp import Effort, propose
from leansteel.solver.optimize.swaps import predict_swaps

_WIDE, _NARROW = 1.5, 0.15  # the reach of a swap, in log stiffness
_STEPS = 40
_MISSES = 4  # proposals in a row that bring no progress end a walk
_PENALTY = 1.0  # of the objective, for each unit of excess ratio, when comparing designs along a walk


class Search:
    def __init__(self, ledger: Ledger, seed: int) -> None:
        self.ledger, self.groups, self.random = ledger, ledger.groups, np.random.default_rng(seed)
        self.watched: dict[int, None] = {}

    def begin(self, continuous: ContinuousResult) -> None:
        self.from_sizes(continuous.best.sizes)
        descent(self.ledger, continuous.best.sizes)

    def from_sizes(self, sizes: Array) -> None:
        """Walk from the sections just above these log sizes."""
        top = np.array([len(group.offer.ladder) - 1 for group in self.groups.each])
        rungs = rungs_above(self.groups, sizes)
        for share in (0.0, 0.3, 0.5, 1.0):
            rungs = rungs + np.ceil(share * (top - rungs)).astype(int)
            choice = on_ladders(self.groups, rungs)
            if (evaluation := self.ledger.analyse(choice)).stable:
                self.walk(choice, evaluation)
                return

    def walk(self, choice: Array, evaluation: Evaluation, prices: Array | None = None) -> None:
        """Re-model and re-solve until proposals stop improving. `prices` distort the groups' costs in the first."""
        ledger, reach, misses = self.ledger, _WIDE, 0
        self.ledger.watch.start += 1
        merit, own_best = np.inf if prices is not None else _merit(evaluation), np.inf
        swaps = predict_swaps(ledger, choice, evaluation, set(self.watched))
        for step in range(_STEPS):
            if evaluation.passes and (step or prices is None):
                own_best = min(own_best, evaluation.objective)
            near = swaps.keep(swaps.distance <= reach * max(1.0, np.log(max(evaluation.ratio, 1.0))))
            distorted = prices is not None and step == 0
            if distorted:
                near = replace(near, cost=near.cost * prices[near.group])
            seen = np.array(list(ledger.ratios)[-400:])
            proposal = propose(near, own_best * (1 - 1e-7), seen, Effort(5, 50), ledger.watch.interrupted)
            ledger.work += proposal.work
            ledger.watch.tick()
            if not proposal.choices:
                return
            choice, trial = proposal.choices[0], ledger.analyse(proposal.choices[0])
            if not trial.stable:
                reach, misses = max(reach / 3, _NARROW), misses + 1
            else:
                self._watch(trial)
                surprise = trial.ratio - 1 - max(proposal.excess, 0.0)
                reach = max(reach * 0.6, _NARROW) if surprise > 0.02 else reach
                misses = 0 if _merit(trial) < merit * (1 - 1e-5) else misses + 1
                merit, evaluation = min(merit, _merit(trial)), trial
            if misses >= _MISSES and not (trial.passes and trial.objective < own_best):
                return
            if trial.stable:
                swaps = predict_swaps(ledger, choice, trial, set(self.watched))

    def _watch(self, trial: Evaluation) -> None:
        """Follow the rows that a proposal broke, for some time, so that the next does not break them again."""
        broken = Linearization(self.ledger.evaluator, trial).nearest(1.0, 1) if not trial.passes else ()
        self.watched = dict.fromkeys([*self.watched, *map(int, broken)][-(2 * len(self.groups) + 20) :])

    def explore(self, continuous: ContinuousResult) -> None:
        ledger, stalls, patience, budget = self.ledger, 0, 10, 10
        for minimum in continuous.minima[1:4]:
            self.from_sizes(minimum.sizes)
        while stalls < patience and ledger.work < budget:
            before = ledger.objective
            choice = ledger.nearest
            evaluation = ledger.analyse(choice)
            if not evaluation.stable:
                return
            self.walk(
                choice, evaluation, np.exp(self.random.normal(0, self.random.choice([0.1, 0.3, 0.6]), len(choice)))
            )
            stalls = 0 if ledger.objective < before else stalls + 1


def _merit(evaluation: Evaluation) -> float:
    return evaluation.objective * (1 + _PENALTY * max(evaluation.ratio - 1, 0.0))
