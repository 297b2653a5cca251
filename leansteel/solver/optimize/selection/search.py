"""The default selection: walks from the continuous minima, then from disturbances of the best design."""

from functools import cached_property

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.descent import on_ladders, rungs_above, sections_above, top_rungs
from leansteel.solver.optimize.selection.walk import Walker

# The search ends when so many walks in a row, or so many nominal seconds, bring nothing; or after the most seconds.
# On the benchmarks' generated problems, no gain came after more than 11 walks without one.
_STALE_WALKS, _STALE_WALKS_EACH_GROUP, _STALE_SECONDS, _MOST_SECONDS = 9, 0.3, 4.0, 15.0
_FEWEST_STALE_WALKS = 2
_MIXES = 30
_HOPEFUL_PENALTY = 0.3  # on a mix that fails, since a walk may mend it for little


class Search:
    def __init__(self, ledger: Ledger, seed: int) -> None:
        self.ledger, self.groups, self.minima = ledger, ledger.groups, list[Array]()
        self.random = np.random.default_rng(seed)
        self.walker = Walker(ledger, np.random.default_rng(seed))

    def begin(self, sizes: Array) -> None:
        """Walk from the log sizes of a continuous minimum, unless that has been done."""
        if not any(np.abs(sizes - known).max() < 0.02 for known in self.minima):
            self.minima.append(sizes)
            self._from_sizes(sizes)
            self.settle()

    def settle(self) -> None:
        self.ledger.settle(self.walker.walk)

    def explore(self, starts: list[Array]) -> None:
        """`starts` are the log sizes of continuous minima, the best first."""
        ledger, stale = self.ledger, 0
        for sizes in starts[:4]:
            self.begin(sizes)
        free, began = int((self.groups.count > 1).sum()), ledger.work
        improved, effort = began, ledger.evaluator.model.problem.solver.effort
        while free and stale < (_STALE_WALKS + _STALE_WALKS_EACH_GROUP * free) * effort:
            spent = ledger.work - improved > _STALE_SECONDS * effort or ledger.work - began > _MOST_SECONDS * effort
            if spent and stale >= _FEWEST_STALE_WALKS:
                break
            before, base = ledger.objective, ledger.nearest
            if (found := self._disturb(base.copy())) is not None:
                self._mix(found if ledger.objective == before else base)
            # A gain too small to matter does not earn more time.
            stale, improved = (0, ledger.work) if ledger.objective < before * (1 - 5e-5) else (stale + 1, improved)
        self.settle()

    def _from_sizes(self, sizes: Array) -> None:
        """Walk from the sections just above these log sizes, or from larger ones if those are unstable."""
        top, rungs = top_rungs(self.groups), rungs_above(self.groups, sizes)
        for share in (0.0, 0.3, 0.5, 1.0):
            rungs = rungs + np.ceil(share * (top - rungs)).astype(int)
            if self.ledger.analyse(choice := on_ladders(self.groups, rungs)).stable:
                self.walker.walk(choice)
                return

    def _disturb(self, choice: Array) -> Array | None:
        """Walk from somewhere else: with distorted costs, one group displaced, or all or part chosen afresh."""
        random, n = self.random, len(choice)
        way = random.choice(["prices", "group", "part", "all"], p=[0.1, 0.3, 0.3, 0.3])
        if way == "prices":
            return self.walker.walk(choice, prices=np.exp(random.normal(0, random.choice([0.1, 0.3]), n)))
        if way == "group":
            g = random.choice(np.flatnonzero(self.groups.count > 1))
            choice[g] = self._other_section(g, choice[g], random.normal(0, random.choice([0.3, 1.0])))
            return self.walker.walk(choice, pinned=g)
        sizes = self.minima[random.integers(len(self.minima))] + random.normal(-0.05, random.choice([0.2, 0.5]), n)
        fresh = sections_above(self.groups, sizes)
        if self.groups.fit_count > 1 and random.random() < 0.5:
            for g in np.flatnonzero(random.random(n) < 0.6).tolist():
                fresh[g] = self._other_section(g, fresh[g], 0.1)
        return self.walker.walk(fresh if way == "all" else np.where(self._part(), fresh, choice))

    def _other_section(self, g: int, position: int, dearer: float) -> int:
        """The section nearest to `dearer` in log cost, on the ladder of any fit, so perhaps of another kind."""
        fits, costs = self.groups.each[g].offer.fits, np.log(self.ledger.costs[:, g])
        others = np.setdiff1d(fits[self.random.integers(len(fits))].ladder, position)
        return others[np.abs(costs[others] - costs[position] - dearer).argmin()] if len(others) else position

    def _mix(self, other: Array) -> None:
        """A worse design may still be better in one part of the structure: try its parts in the best one."""
        ledger = self.ledger
        if ledger.best is None:
            return
        parts = [self._part() ^ (self.random.random() < 0.5) for _ in range(_MIXES)]
        mixes = np.unique(np.where(parts, other, ledger.best), axis=0)
        mixes, before = mixes[ledger.cost(mixes) < ledger.bound][: self.walker.at_once], ledger.objective
        if len(mixes):
            merits = ledger.cost(mixes) * (1 + _HOPEFUL_PENALTY * np.maximum(ledger.screen(mixes) - 1, 0.0))
            if merits.min() < before:
                self.walker.walk(mixes[merits.argmin()])

    @cached_property
    def _centres(self) -> Array:
        model = self.ledger.evaluator.model
        middles = model.structure.coordinates[model.structure.ends].mean(axis=1)
        return (model.grouping @ middles) / model.grouping.sum(axis=1)[:, None] / model.structure.lengths.mean()

    def _distances(self) -> Array:
        """Of each group from one taken at random."""
        n = len(self.groups)
        distances = np.linalg.norm(self._centres - self._centres[self.random.integers(n)], axis=1)
        return distances + 1e-6 * self.random.random(n)

    def _part(self) -> Array:
        """A mask of some groups that lie near one another."""
        distances = self._distances()
        return distances <= np.sort(distances)[int(self.random.uniform(0.1, 0.6) * len(distances))]
