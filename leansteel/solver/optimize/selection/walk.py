"""A walk over the real sections: model the swaps about a design, solve the model, analyse, and repeat.

The model only proposes. Every design that counts is analysed for real.
"""

from dataclasses import dataclass

import numpy as np

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.evaluate import ROUND_OFF, Linearization
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.anneal import anneal
from leansteel.solver.optimize.selection.beam import beam
from leansteel.solver.optimize.selection.milp import Program, Relaxation
from leansteel.solver.optimize.selection.swaps import Swaps, predict_swaps

_FIRST_REACH, _NARROW, _WIDE = 0.2, 0.05, 1.2  # of a swap, in log stiffness
# By how much a typical proposal is worse than foretold, when the model was trusted too far and when it is accurate.
_MISLED, _ACCURATE = 0.03, 0.004
_STEPS = 40
_MISSES = 3  # steps in a row without progress that end a walk
# The price of a unit of excess ratio, in objectives. It starts low enough for a walk to cut through failing designs,
# and rises for as long as it stays among them.
_PENALTY, _RISE, _STERNEST = 1.5, 2.5, 40.0
_COLUMNS = 6  # of a group, for the beam: those that the relaxation prices lowest
_BEAM, _BEAM_ROWS = 80, 80
_SWEEPS = 15  # of annealing
_FEW = 4  # proposals a step
_STICKINESS = 0.01  # the surcharge on changing a group's section, for each step that the walk has taken


@dataclass
class _Progress:
    """The state of one walk."""

    choice: Array
    reach: float = _FIRST_REACH
    penalty: float = _PENALTY
    error: float = np.inf  # of the model, in the last step
    margin: float = 0.0  # kept for that error, after a step whose proposals all failed by little more
    misses: int = 0
    merit: float = np.inf  # the lowest so far, at the first penalty
    best: Array | None = None
    cost: float = np.inf  # of `best`

    def update(self, proposals: Array, costs: Array, excess: Array, foretold: Array) -> None:
        merit, passing = (costs * (1 + _PENALTY * excess)).min(), np.where(excess <= ROUND_OFF, costs, np.inf)
        better = merit < self.merit * (1 - 1e-6) or passing.min() < self.cost
        self.misses, self.merit = 0 if better else self.misses + 1, min(merit, self.merit)
        if passing.min() < self.cost:
            self.best, self.cost = proposals[passing.argmin()], passing.min()
        if excess[chosen := (costs * (1 + self.penalty * excess)).argmin()] < np.inf:
            self.choice = proposals[chosen]
        stuck = self.misses and excess[chosen] > ROUND_OFF
        self.penalty = min(self.penalty * _RISE, _STERNEST) if stuck else max(self.penalty / _RISE, _PENALTY)
        self.error = float(np.median(excess - foretold))
        narrowly = passing.min() == np.inf and 0 < self.error < _ACCURATE and np.median(foretold) < self.error
        self.margin = min(self.margin + 1.5 * self.error, _ACCURATE) if narrowly else self.margin / 2
        self.reach = max(self.reach / 2, _NARROW) if self.error > _MISLED else min(self.reach * 1.6, _WIDE)


class Walker:
    def __init__(self, ledger: Ledger, random: np.random.Generator) -> None:
        self._random = random
        self.ledger, self._evaluator = ledger, ledger.evaluator
        # A step spends about as long on analysing its proposals as on the overheads of its model.
        self.at_once = int(np.clip(1.5 * ledger.evaluator.linearizing / ledger.evaluator.effort - 2.5, 1, _BEAM))
        self.careful = self.at_once < _FEW
        self._watched = np.zeros(0, dtype=np.intp)
        self._walks = 0
        self._tried: set[bytes] = set()

    def walk(self, choice: Array, pinned: int | None = None, prices: Array | None = None) -> Array | None:
        """The best passing design met on the way from `choice`.

        To leave a local minimum, the group `pinned` may not move at first, or `prices` distort the groups' costs.
        """
        ledger, progress = self.ledger, _Progress(choice)
        ledger.watch.start, self._walks = ledger.watch.start + 1, self._walks + 1
        for step in range(_STEPS):
            choice, accurate = progress.choice, progress.error < _ACCURATE
            if progress.misses >= _MISSES * (3 if ledger.best is None else 2 if self.careful else 1):
                break
            if (swaps := self._model(choice, progress.reach)) is None:
                break
            if pinned is not None and step < 2:
                swaps = swaps.keep((swaps.group != pinned) | (swaps.position == choice[pinned]))
            if prices is not None and step == 0:
                swaps.cost[:] *= prices[swaps.group]
            swaps.room[~swaps.exact] -= progress.margin
            if self.careful:
                self._be_careful(swaps, choice, progress.best is None, step)
            # On every other walk, once the beam stalls on a model that is proving right, annealing takes over.
            if accurate and progress.misses and ledger.best is not None and self._walks % 2 == 0:
                proposals = self._anneal(swaps, choice)
                foretold = np.zeros(len(proposals))
            elif relaxation := self._relax(swaps, choice):
                count = max(self.at_once // 3, min(self.at_once, _FEW)) if accurate else self.at_once
                proposals, foretold = self._beam(swaps, choice, relaxation, progress.penalty, count)
            else:
                break
            if not len(proposals):
                break
            progress.update(proposals, ledger.cost(proposals), np.maximum(ledger.screen(proposals) - 1, 0.0), foretold)
        return progress.best

    def _be_careful(self, swaps: Swaps, choice: Array, unrewarded: bool, step: int) -> None:
        """With few proposals to choose from, each must count: keep a margin for the model's error, and change less."""
        excess = self.ledger.analyse(choice).ratio - 1
        if excess > 0:
            swaps.room[~swaps.exact] -= 0.002 + min(excess, 0.05) * (0.3 if unrewarded else 0.1)
            swaps.cost[swaps.position != choice[swaps.group]] *= 1 + _STICKINESS * min(step, 5)

    def _model(self, choice: Array, reach: float) -> Swaps | None:
        ledger = self.ledger
        if not (evaluation := ledger.analyse(choice)).stable:
            return None
        if ledger.evaluator is not self._evaluator:  # the working set has grown, so its rows have other numbers
            self._evaluator, self._watched, self._tried = ledger.evaluator, self._watched[:0], set()
        if not evaluation.passes:  # follow the broken rows for some time, so that no proposal breaks them again
            broken = Linearization(ledger.evaluator, evaluation).nearest(1.0, 1)
            self._watched = np.append(np.setdiff1d(self._watched, broken, assume_unique=True), broken)
            self._watched = self._watched[-(2 * len(choice) + 20) :]
        return predict_swaps(ledger, choice, evaluation, self._watched, reach)

    def _relax(self, swaps: Swaps, choice: Array) -> Relaxation | None:
        program = Program(swaps, float(self.ledger.cost(choice)), self.ledger.watch.interrupted)
        if relaxation := program.relax():
            relaxation.prices[swaps.position == choice[swaps.group]] = -1.0  # staying put is always on offer
        self.ledger.work += program.work
        self.ledger.watch.tick()
        return relaxation

    def _beam(
        self, swaps: Swaps, choice: Array, relaxation: Relaxation, penalty: float, count: int
    ) -> tuple[Array, Array]:
        """Designs not proposed before, and the excess that the model foretells for each."""
        # The mix that a relaxation favours may hold no one section that passes, so the nearest dearer ones stay too.
        dearer = rank_within(swaps.group, np.where(swaps.position > choice[swaps.group], -swaps.cost, -np.inf)) < 2
        swaps = swaps.keep((rank_within(swaps.group, -relaxation.prices) < _COLUMNS) | dearer)
        penalty, rows = (3 * penalty, len(swaps.room)) if self.careful else (penalty, _BEAM_ROWS)
        found, excess, work = beam(swaps, relaxation, _BEAM, penalty, rows)
        self.ledger.work += work
        fresh = np.flatnonzero([each.tobytes() not in self._tried for each in found])[:count]
        self._tried.update(each.tobytes() for each in found[fresh])
        return found[fresh], excess[fresh]

    def _anneal(self, swaps: Swaps, choice: Array) -> Array:
        """The model's best design, unless that has been analysed."""
        found, work = anneal(swaps, choice, _SWEEPS, self._random)
        self.ledger.work += work
        return found[None][: tuple(found.tolist()) not in self.ledger.ratios]
