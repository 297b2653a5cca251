"""Sequential MILP over the real sections: model the swaps about a design, solve the model, analyse, and repeat.

The model only proposes. Every design that counts is analysed for real.
"""

import numpy as np

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.evaluate import ROUND_OFF, Linearization
from leansteel.solver.optimize.beam import beam
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.milp import Program, Relaxation
from leansteel.solver.optimize.swaps import Swaps, predict_swaps

_FIRST_REACH, _NARROW, _WIDE = 0.2, 0.05, 2.0  # of a swap, in log stiffness
_MISLED = 1.03  # a typical proposal this far over means that the model was trusted too far
_STEPS = 40
_MISSES = 3  # steps in a row without progress that end a walk
_PENALTY = 1.5  # of the objective, for each unit of excess ratio. Under 1, a walk would rather fail than pay.
_COLUMNS = 6  # for each group: those that the relaxation prices lowest
_BEAM = 80
_ANALYSIS_SECONDS = 0.003  # nominal, for the proposals of one step
_NODES = 100
_FEW = 4  # proposals a step
_STICKINESS = 0.01  # the surcharge on changing a group's section, for each step that the walk has taken


class Walker:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.at_once = int(np.clip(_ANALYSIS_SECONDS / ledger.evaluator.effort, 1, _BEAM))
        self._watched = np.zeros(0, dtype=np.intp)
        self._tried: set[bytes] = set()

    def walk(self, choice: Array, pinned: int | None = None, prices: Array | None = None) -> Array | None:
        """The best passing design met on the way from `choice`.

        To leave a local minimum, the group `pinned` may not move at first, or `prices` distort the groups' costs.
        """
        ledger, reach, misses, record = self.ledger, _FIRST_REACH, 0, np.inf
        found: tuple[float, Array | None] = (np.inf, None)
        ledger.watch.start += 1
        for step in range(_STEPS):
            if (swaps := self._model(choice, reach)) is None:
                break
            if pinned is not None and step < 2:
                swaps = swaps.keep((swaps.group != pinned) | (swaps.position == choice[pinned]))
            if prices is not None and step == 0:
                swaps.cost[:] *= prices[swaps.group]
            if self.at_once < _FEW:
                self._be_careful(swaps, choice, found[1] is None, step)
            if not len(proposals := self._propose(swaps, choice)):
                break
            ratios, costs = ledger.screen(proposals), ledger.cost(proposals)
            merits = costs * (1 + _PENALTY * np.maximum(ratios - 1, 0.0))
            passing = np.where(ratios <= 1 + ROUND_OFF, costs, np.inf)
            if passing.min() < found[0]:
                found = passing.min(), proposals[passing.argmin()]
            misses, record = (0, merits.min()) if merits.min() < record * (1 - 1e-6) else (misses + 1, record)
            if misses >= _MISSES * (1 if ledger.best is not None else 3):
                break
            choice = proposals[merits.argmin()] if merits.min() < np.inf else choice
            reach = max(reach / 2, _NARROW) if np.median(ratios) > _MISLED else min(reach * 1.3, _WIDE)
        return found[1]

    def polish(self) -> None:
        """Solve the model about the best design by branch and bound, for as long as that finds a better one."""
        ledger, before = self.ledger, np.inf
        while ledger.best is not None and ledger.objective < before:
            choice, before = ledger.best, ledger.objective
            swaps = self._model(choice, 3 * _FIRST_REACH)
            priced = self._priced(swaps, choice) if swaps else None
            if priced is None or priced[1].floor >= 1:
                return
            program, seen = Program(priced[0], before), np.array(list(ledger.ratios)[-400:])
            found = program.solve(priced[1].left, ledger.bound, seen, _NODES, ledger.watch.interrupted)
            ledger.work += program.work
            if len(found) and ledger.screen(found)[0] > 1 + ROUND_OFF:
                self.walk(found[0])

    def _be_careful(self, swaps: Swaps, choice: Array, unrewarded: bool, step: int) -> None:
        """With few proposals to choose from, each must count: keep a margin for the model's error, and change less."""
        excess = self.ledger.analyse(choice).ratio - 1
        if excess > 0:
            checks = len(swaps.room) - len(self.ledger.evaluator.model.relations)
            swaps.room[:checks] -= min(excess, 0.1) * (0.3 if unrewarded else 0.1)
            swaps.cost[swaps.position != choice[swaps.group]] *= 1 + _STICKINESS * step

    def _model(self, choice: Array, reach: float) -> Swaps | None:
        ledger = self.ledger
        if not (evaluation := ledger.analyse(choice)).stable:
            return None
        if not evaluation.passes:  # follow the broken rows for some time, so that no proposal breaks them again
            broken = Linearization(ledger.evaluator, evaluation).nearest(1.0, 1)
            self._watched = np.append(np.setdiff1d(self._watched, broken, assume_unique=True), broken)
            self._watched = self._watched[-(2 * len(choice) + 20) :]
        return predict_swaps(ledger, choice, evaluation, self._watched, reach)

    def _priced(self, swaps: Swaps, choice: Array) -> tuple[Swaps, Relaxation] | None:
        """The model's linear relaxation, and the model cut down to the columns that it favours."""
        program = Program(swaps, float(self.ledger.cost(choice)))
        relaxation = program.relax()
        self.ledger.work += program.work
        if relaxation is None:
            return None
        prices = np.where(swaps.position == choice[swaps.group], -1.0, relaxation.prices)
        return swaps.keep(rank_within(swaps.group, -prices) < _COLUMNS), relaxation

    def _propose(self, swaps: Swaps, choice: Array) -> Array:
        if (priced := self._priced(swaps, choice)) is None:
            return np.zeros((0, len(choice)), dtype=np.intp)
        found, work = beam(*priced, _BEAM, _PENALTY * (3 if self.at_once < _FEW else 1))
        self.ledger.work += work
        fresh = found[[each.tobytes() not in self._tried for each in found]][: self.at_once]
        self._tried.update(each.tobytes() for each in fresh)
        return fresh
