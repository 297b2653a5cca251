"""Good solutions of the swap model, by simulated annealing of many designs side by side.

A building's model has a weak linear relaxation: a mix of a deep and a wide section seems to do what neither does. But
each group touches only the rows near it, so its storeys anneal almost apart, and the best parts can then be joined.
"""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import effort
from leansteel.solver.optimize.selection.swaps import Swaps

_CHAINS = 16  # designs annealed at once: about as many as NumPy handles for the price of one
_HOT, _COLD = 0.04, 0.008  # of a group's own cost, where the next section costs about a tenth more
_NEGLIGIBLE = 0.004  # effects that are left out within a sweep, and counted after it
_IN_REACH = 0.1  # a row is followed if one swap can bring it this near to its limit
_BROKEN_AT_FIRST = 0.3  # the share of the chains that may break a row. It falls to none
_DEARER, _CHEAPER = 1.4, 1.1  # factors on a row's price when more than that break it, and when fewer do
_QUENCHES, _QUENCHING = 2, 30.0  # last sweeps, and their factor: a slight excess must outweigh a whole step in size
_NEIGHBOURS = 14  # groups that may be taken over from another chain together
_BREAKING = 0.1  # the price in the end of breaking a row at all, in objectives. Its excess ratio is added


def anneal(swaps: Swaps, start: Array, sweeps: int, random: np.random.Generator) -> tuple[Array, float]:
    """From the positions `start`: the best choice found, and the nominal seconds."""
    chains = _Chains(swaps, start)
    for k in range(sweeps):
        done = k / (sweeps - 1)
        chains.sweep(_HOT * (_COLD / _HOT) ** done, random)
        chains.reprice(_BROKEN_AT_FIRST * (1 - done) ** 2)
    for _ in range(_QUENCHES):
        if (chains.over > 0).any():
            chains.reprice(0.0, _QUENCHING)
            chains.sweep(_COLD, random)
    columns = chains.joined(random)
    return swaps.position[columns], effort.annealing(sweeps, len(start), chains.entries * _CHAINS)


def _penalty(over: Array) -> Array:
    return np.asarray(((over > 0) * (over + _BREAKING)).sum(axis=-1))


class _Chains:
    def __init__(self, swaps: Swaps, start: Array) -> None:
        self.group, self.first = swaps.group, np.flatnonzero(np.diff(swaps.group, prepend=-1))
        self.start = np.flatnonzero(swaps.position == start[swaps.group])
        self.cost = (swaps.cost / swaps.cost[self.start].sum()).astype(np.float32)
        tightest = np.minimum(swaps.room, swaps.room - swaps.effect[:, self.start].sum(axis=1))
        rows = tightest - swaps.effect.max(axis=1) < _IN_REACH
        self.effect = np.ascontiguousarray(swaps.effect[rows].T, dtype=np.float32)
        self.room = (swaps.room[rows] + 1e-6 * swaps.exact[rows]).astype(np.float32)
        self.options = list(map(slice, self.first, np.append(self.first[1:], len(self.cost))))
        self.reach = np.maximum.reduceat(np.abs(self.effect), self.first)  # (groups, rows)
        self.rows = [np.flatnonzero(own > _NEGLIGIBLE) for own in self.reach]
        self.local = [
            np.ascontiguousarray(self.effect[own][:, near].T) for own, near in zip(self.options, self.rows, strict=True)
        ]
        self.free = np.flatnonzero(np.diff(self.first, append=len(self.cost)) > 1)
        self.entries = sum(each.size for each in self.local)
        self.columns = np.tile(self.start, (_CHAINS, 1))
        # Easing a row by some share costs about that share of the group that bears on it most.
        self.prices = np.maximum(self.cost[self.start][self.reach.argmax(axis=0)], 1 / len(start))
        self.best, self.merit = self.start, np.inf
        self._count()

    def _count(self) -> None:
        """Each chain's excess over each row, as (rows, chains); and the best design so far."""
        chosen = np.zeros((len(self.cost), _CHAINS), dtype=np.float32)
        chosen[self.columns, np.arange(_CHAINS)[:, None]] = 1
        self.over = self.effect.T @ chosen - self.room[:, None]
        merits = self.cost @ chosen + _penalty(self.over.T)
        if merits.min() < self.merit:
            self.best, self.merit = self.columns[merits.argmin()].copy(), merits.min()

    def sweep(self, heat: float, random: np.random.Generator) -> None:
        """Each group in turn draws a section, with the odds of a Boltzmann distribution."""
        noise = random.gumbel(size=(len(self.cost), _CHAINS)) * (heat * self.cost[self.start][self.group, None])
        costs = (self.cost[:, None] - noise).astype(np.float32)
        for g in random.permutation(self.free).tolist():
            rows, effect, own = self.rows[g], self.local[g], self.options[g]
            without = self.over[rows] - effect.take(self.columns[:, g] - own.start, axis=1)
            trials = without[:, None, :] + effect[:, :, None]
            np.maximum(trials, 0, out=trials)
            drawn = (
                (self.prices[rows] @ trials.reshape(len(rows), costs[own].size)).reshape(-1, _CHAINS) + costs[own]
            ).argmin(axis=0)
            self.over[rows], self.columns[:, g] = without + effect.take(drawn, axis=1), own.start + drawn
        self._count()

    def reprice(self, allowed: float, dearer: float = _DEARER) -> None:
        floor, broken = 0.2 / len(self.start), (self.over > 0).mean(axis=1) > allowed
        self.prices = np.where(broken, self.prices * dearer, np.maximum(self.prices / _CHEAPER, floor))

    def joined(self, random: np.random.Generator) -> Array:
        """The best design, with any set of neighbouring groups that another chain has done better."""
        best, over = self.best, self.effect[self.best].sum(axis=0) - self.room
        touches = self.reach * (self.room < _IN_REACH)
        touches /= np.linalg.norm(touches, axis=1, keepdims=True) + 1e-9
        neighbours = np.argsort(-(touches @ touches.T + np.eye(len(best))), axis=1, kind="stable")[:, :_NEIGHBOURS]
        for near in neighbours[random.permutation(self.free)]:
            near = near[(self.columns[:, near] != best[near]).any(axis=0)]
            if not len(near):
                continue
            changes = np.cumsum(self.effect[self.columns[:, near]] - self.effect[best[near]], axis=1)
            merits = np.cumsum(self.cost[self.columns[:, near]] - self.cost[best[near]], axis=1)
            merits += _penalty(changes + over) - _penalty(over)
            chain, last = np.unravel_index(merits.argmin(), merits.shape)
            if merits[chain, last] < -1e-7:
                best[near[: last + 1]], over = self.columns[chain, near[: last + 1]], over + changes[chain, last]
        return best
