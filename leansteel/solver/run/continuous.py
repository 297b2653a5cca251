"""The first stage of a run: the continuous solution."""

from contextlib import nullcontext
from functools import cache

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.evaluate.audit import Audit
from leansteel.solver.optimize.available import select_early
from leansteel.solver.optimize.continuous.landscape import Point
from leansteel.solver.optimize.continuous.starts import solve_continuous, with_best_fit
from leansteel.solver.optimize.selection.refine import Refiner
from leansteel.solver.present import spending
from leansteel.solver.present.design import describe
from leansteel.solver.results import Design
from leansteel.solver.run import outcomes
from leansteel.solver.run.state import CONTINUOUS, Run, require_method

_WORTH_STARTING = 2.0  # times what an audit and a write-up take: the least that must be left of the time limit
_NO_TIME = "The time limit left no time for the continuous solution. These are the sizes of the available one."


class _Widened(Exception):
    """The design failed its audit, and the working set has grown. The stage goes on from its log `sizes`."""

    def __init__(self, sizes: Array) -> None:
        self.sizes = sizes


def continuous_solution(run: Run) -> tuple[Design | None, list[Array]]:
    """The design, and the log sizes to select real sections from.

    There is no design if real sections are already in hand, and time is too short for anything more.
    """
    watch, search = run.watch, run.search
    if not isinstance(search, Refiner):
        return _settled(run, None)
    if search.ledger.confirmed is None and not watch.cut_short:
        return _settled(run, None)
    if watch.left > _WORTH_STARTING * (watch.auditing + watch.writing):
        with watch.abandonable():
            return _settled(run, search.groups.log_sizes(search.ledger.nearest))
    watch.cut_short = True
    return None, []


def standing_in(available: Design) -> Design:
    unsaid = {"section": None, "next_lighter": None, "proven": False}
    groups = {name: group.model_copy(update=unsaid) for name, group in available.groups.items()}
    changes = {"optimality": "unproven", "proven_share": None, "analyses": 0, "seconds": 0.0}
    return available.model_copy(update=changes | {"groups": groups, "warnings": [*available.warnings, _NO_TIME]})


def _settled(run: Run, resume: Array | None) -> tuple[Design, list[Array]]:
    before = run.watch.analyses if run.search else 0, run.watch.seconds if run.search else 0.0
    run.working.use(with_best_fit(run.working.model, run.watch).groups)
    if run.working.whole.dimensions:
        run.choose_dimensions()
    while True:
        try:
            design, starts = _attempt(run, resume)
        except _Widened as widened:
            resume = widened.sizes
            if not isinstance(run.search, Refiner):
                run.search = None
                run.watch.begin_again()
            continue
        design.analyses, design.seconds = design.analyses - before[0], design.seconds - before[1]
        return design, starts


def _attempt(run: Run, resume: Array | None) -> tuple[Design, list[Array]]:
    working, watch, model = run.working, run.watch, run.working.model
    evaluator, early, searches = Evaluator(model), [0], run.discrete and not run.geometries

    @cache
    def audited(point: Point) -> Audit:
        with watch.timing_audit():
            found = working.auditor.audit(evaluator, point.evaluation)
        wrong = point.evaluation.passes and not found.evaluation.passes
        if working.widen(found) and wrong and not (watch.cut_short and run.discrete):
            raise _Widened(point.sizes)
        return found

    def after_first_start(point: Point, more: bool) -> None:
        audited(point)
        # One start is enough to select from, so a passing design of real sections is in hand before the others.
        if more and searches and not run.search and model.problem.solver.selection == "search":
            run.search = search = run.new_search(evaluator)
            before = watch.analyses
            try:
                select_early(search, point.sizes)
            finally:
                early[0] = watch.analyses - before

    in_hand = isinstance(run.search, Refiner) and run.search.ledger.confirmed is not None
    with watch.keeping((watch.auditing + watch.writing) * run.discrete):  # for this stage's own, as well as the next's
        until = CONTINUOUS if run.discrete and not in_hand else 1.0
        result = solve_continuous(evaluator, watch, until, run.start, after_first_start, resume)
    point, seconds = result.best, watch.seconds
    if not run.discrete:
        require_method(working.whole, point.evaluation)
    whole = working.auditor.in_full(audited(point))
    audited.cache_clear()
    with watch.writing_up(), nullcontext() if run.discrete else watch.to_the_end():
        design = describe(whole.evaluator, whole.evaluation, None)
    design.active, design.drivers = spending.active_constraints(evaluator, point), spending.drivers(evaluator, point)
    design.minima = list(spending.minima(evaluator, result))
    design.suggestions = spending.suggestions(evaluator, point.sizes < model.groups.curves.low + 1e-3)
    design.analyses, design.seconds = watch.analyses - early[0], seconds
    if not design.passes:
        design.warnings.append("No sizes on the continuous curves were found to pass. These came closest.")
    outcomes.mark_time(design, watch)
    if searches:
        run.search = run.search or run.new_search(evaluator)
    return design, result.starts
