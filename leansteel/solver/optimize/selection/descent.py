"""The report's method 2 (section 3.3): round up, then step each group down for as long as the design passes."""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import ROUND_OFF
from leansteel.solver.model.groups import Groups
from leansteel.solver.optimize.ledger import Ledger

_GROWTHS = (0.0, 0.2, 0.5, 1.2, 2.5, np.inf)  # in log size


def rungs_above(groups: Groups, sizes: Array) -> Array:
    """On each group's ladder, the first section that is not smaller than its log size in `sizes`."""
    return np.array(
        [
            min(np.searchsorted(group.offer.table[group.offer.size][ladder], size), len(ladder) - 1)
            for group, ladder, size in zip(groups.each, groups.ladders, np.exp(sizes - 1e-6), strict=True)
        ]
    )


def top_rungs(groups: Groups) -> Array:
    return np.array([len(ladder) - 1 for ladder in groups.ladders])


def on_ladders(groups: Groups, rungs: Array) -> Array:
    return np.array([ladder[rung] for ladder, rung in zip(groups.ladders, rungs, strict=True)])


def sections_above(groups: Groups, sizes: Array) -> Array:
    """The design made of `rungs_above`."""
    return on_ladders(groups, rungs_above(groups, sizes))


def _passes(ledger: Ledger, rungs: Array, within: Array | None) -> bool:
    choice = on_ladders(ledger.groups, rungs)
    if within is not None and not within[choice, np.arange(len(choice))].all():
        return False
    known = ledger.ratios.get(tuple(choice.tolist()))
    return (ledger.analyse(choice).ratio if known is None else known) <= 1 + ROUND_OFF


def round_up(ledger: Ledger, sizes: Array, within: Array | None = None) -> Array | None:
    """The rungs of the first passing design, raising every group by one at a time; None if the top fails too."""
    rungs, top = rungs_above(ledger.groups, sizes), top_rungs(ledger.groups)
    for attempt in range(top.max() + 1):
        if _passes(ledger, rungs, within):
            return rungs
        if (rungs == top).all():
            break
        rungs = np.minimum(rungs + 1 + attempt // 4 * (ledger.batch == 1), top)  # hurry where analyses are slow
    return None


def last_resort(ledger: Ledger, sizes: Array) -> None:
    """Out of time with no passing design, grow these log sizes until one passes."""
    with ledger.watch.stage(grace=np.inf):
        for growth in _GROWTHS:
            choice = sections_above(ledger.groups, sizes + growth)
            if tuple(choice.tolist()) not in ledger.ratios and ledger.analyse(choice).passes and ledger.confirm():
                return


def descent(ledger: Ledger, sizes: Array, within: Array | None = None) -> None:
    """`within` is a (K, groups) mask of the candidates that may be used."""
    groups, rungs = ledger.groups, round_up(ledger, sizes, within)
    if rungs is None:
        return
    costs = [ledger.costs[ladder, g] for g, ladder in enumerate(groups.ladders)]

    def step_down(g: int) -> tuple[float, int]:
        """The saving from the next lower section that is also cheaper, and its rung."""
        cheaper = np.flatnonzero(costs[g][: rungs[g]] < costs[g][rungs[g]])
        return (costs[g][rungs[g]] - costs[g][cheaper[-1]], cheaper[-1]) if len(cheaper) else (0.0, rungs[g])

    steps, improved = [step_down(g) for g in range(len(groups))], True
    while improved:  # a group that was blocked may be free once others have changed
        improved, savings = False, np.array([saving for saving, _ in steps])
        while savings.max() > 0:
            g, trial = int(savings.argmax()), rungs.copy()
            trial[g], savings[g] = steps[g][1], 0.0
            if _passes(ledger, trial, within):
                rungs[g], improved = trial[g], True
                steps[g] = step_down(g)
                savings[g] = steps[g][0]
