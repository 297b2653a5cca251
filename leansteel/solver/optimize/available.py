"""The available solution: real sections, by the method that the problem asks for."""

from dataclasses import dataclass

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.proof.enumeration import Enumeration
from leansteel.solver.optimize.selection.descent import descent, last_resort
from leansteel.solver.optimize.selection.refine import Refiner
from leansteel.solver.optimize.selection.search import Search

UNASKED_PROOF = 1.0  # nominal seconds
_AT_ONCE = 0.02  # nominal seconds to analyse every design there is
_DESCENTS = 8
_QUICK_DESCENT = 0.1  # nominal seconds to try each group once
_PROVABLE = 1e5  # times the budget for a proof: the most that cuts have been seen to bring within it


@dataclass
class Selection:
    proven: bool = False  # that nothing cheaper passes or, with no best design, that nothing passes
    note: str = ""


def select(search: Search | Refiner, starts: list[Array]) -> Selection:
    """Leaves the best design in the ledger. `starts` are the log sizes of continuous minima, the best first."""
    ledger = search.ledger
    options, selection, watch = ledger.evaluator.model.problem.solver, Selection(), ledger.watch
    watch.begin_selection()
    if isinstance(search, Refiner):
        return _refined(search, starts)
    with watch.stage():
        if options.selection == "descent":
            _audited_descent(ledger, starts[0])
        elif options.selection == "neighborhood":
            selection.note = neighborhood(ledger, starts[0], options.band)
        if options.selection != "search" and ledger.best is None:
            selection.note = f"'{options.selection}' found no passing design, so 'search' was used instead."
        if options.selection == "search" or ledger.best is None:
            selection.proven = _search_and_prove(search, starts)
        if options.prove and not selection.proven:
            selection.proven = Enumeration(ledger, ledger.real).run(np.inf)
    selection.proven &= ledger.confirm()
    if ledger.best is None and (watch.cut_short or ledger.doubted is not None):
        last_resort(ledger, starts[0])
    return selection


def _refined(refiner: Refiner, starts: list[Array]) -> Selection:
    """The best design is left to be audited later."""
    ledger, selection = refiner.ledger, Selection()
    with ledger.watch.abandonable() if ledger.confirmed else ledger.watch.stage():
        refiner.explore(starts)
        budget = (
            np.inf
            if ledger.evaluator.model.problem.solver.prove
            else UNASKED_PROOF * (10 if ledger.best is None else 1)
        )
        if budget == np.inf or ledger.groups.count.prod(dtype=float) * ledger.evaluator.effort < _PROVABLE * budget:
            refiner.settle()
            selection.proven = Enumeration(ledger, ledger.real).run(budget) and ledger.confirm()
    return selection


def _audited_descent(ledger: Ledger, sizes: Array) -> None:
    """It starts again whenever a design that it took to pass fails its audit."""
    for _ in range(_DESCENTS):
        doubted = ledger.doubted
        descent(ledger, sizes)
        if ledger.confirm() and ledger.doubted is doubted:
            return


def select_early(search: Search, sizes: Array) -> None:
    """A first selection from one continuous minimum; and where the designs are very few, all the better ones."""
    search.begin(sizes)
    ledger = search.ledger
    if ledger.groups.count.prod(dtype=float) * ledger.evaluator.effort < _AT_ONCE:
        Enumeration(ledger, ledger.real).run(UNASKED_PROOF)


def _search_and_prove(search: Search, starts: list[Array]) -> bool:
    ledger = search.ledger
    # Descent is run so that the search is never the heavier of the two. Where it is slow, `Lighter` stands in for it.
    if len(ledger.groups) * ledger.evaluator.effort < _QUICK_DESCENT:
        descent(ledger, starts[0])
    search.begin(starts[0])
    search.settle()
    if Enumeration(ledger, ledger.real).run(UNASKED_PROOF):
        return True
    before = ledger.objective
    search.explore(starts)
    # A lighter design leaves fewer to rule out; and with none at all, it is worth much more to look everywhere.
    budget = 10 * UNASKED_PROOF if ledger.best is None else UNASKED_PROOF
    return (ledger.best is None or ledger.objective < 0.98 * before) and Enumeration(ledger, ledger.real).run(budget)


def neighborhood(ledger: Ledger, sizes: Array, band: int) -> str:
    """The report's method 1: the best of all combinations within `band` sections of each continuous size."""
    allowed = np.zeros_like(ledger.real)
    for g, (group, size) in enumerate(zip(ledger.groups.each, sizes, strict=True)):
        offer, ladder = group.offer, ledger.groups.ladders[g]
        nearest = int(np.abs(np.log(offer.table[offer.size][ladder]) - size).argmin())
        allowed[ladder[max(nearest - band, 0) : nearest + band + 1], g] = True
    descent(ledger, sizes, within=allowed)  # a passing design spares the analysis of all heavier ones
    if Enumeration(ledger, allowed).run(ledger.watch.time_limit):
        return ""
    return "The neighborhood has too many combinations for the time limit, so not all were tried. Use 'search'."
