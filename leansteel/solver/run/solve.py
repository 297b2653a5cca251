"""The whole run: the continuous solution, then the available one."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import Infeasible
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.evaluate.audit import Audit
from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.model import Model, by_direct_analysis
from leansteel.solver.optimize.available import select, select_early
from leansteel.solver.optimize.continuous.landscape import Point
from leansteel.solver.optimize.continuous.starts import solve_continuous, with_best_fit
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.search import Search
from leansteel.solver.optimize.watch import Monitor, Watch
from leansteel.solver.plastic import design_plastically
from leansteel.solver.present import spending
from leansteel.solver.present.design import describe
from leansteel.solver.present.tube_joint_remarks import LEAVE_OUT
from leansteel.solver.results import Design, Solution
from leansteel.solver.run.applicability import outside_method
from leansteel.solver.run.baseline import Today
from leansteel.solver.run.numerics import numerics

if TYPE_CHECKING:
    from leansteel.solver.optimize.dimensions import Geometries

# Shares of the time limit by which each stage must end, so that the later ones get their turn.
_GEOMETRY, _CONTINUOUS, _STEPPED_GEOMETRY = 0.4, 0.55, 0.8
_TYPICAL = 0.5  # of the way up each group's log sizes: the design that the first working set is chosen for
_WRITING_UP = 1.5  # times what the continuous design took, kept back for the last audit and the available design
_CUT_SHORT = "The time limit of {:g} s cut the run short. This is the best design found by then."


class _Again(Exception):
    """The design found needs other rules or states than it was found with, so the run goes on from its `sizes`."""

    def __init__(self, working: WorkingSet, sizes: Array | None, warning: str | None = None) -> None:
        self.working, self.sizes, self.warning = working, sizes, warning


@numerics()
def solve(model: Model, monitor: Monitor | None = None) -> Solution:
    """Raises `Infeasible` if no passing design is found, and `Stopped` if `monitor` asks."""
    watch, sizes, warning = Watch(model.problem.solver.time_limit, monitor), None, None
    if model.problem.analysis.plastic:
        return _plastic(model, watch, Today(model))
    today, working = Today(model), WorkingSet(model)
    while True:
        try:
            # A stiffer design may still be checked by a method that gave way, so nothing is proven after that.
            solution = _Run(working, watch, sizes, provable=warning is None, today=today).solve()
        except _Again as again:
            working, sizes, warning = again.working, again.sizes, again.warning or warning
            watch.begin_again()
            continue
        for design in filter(None, (solution.continuous, solution.available)):
            design.warnings += [warning] if warning else []
        today.set_beside(solution.available or solution.continuous)
        return solution


class _Run:
    """Brown and Ang's two stages."""

    def __init__(self, working: WorkingSet, watch: Watch, resume: Array | None, provable: bool, today: Today) -> None:
        model = working.whole
        self.working, self.watch, self.resume, self.today = working, watch, resume, today
        self.provable, self.discrete, self.start = provable and not model.dimensions, model.groups.discrete, model.start
        self.geometries: Geometries | None = None
        self.search: Search | None = None

    def solve(self) -> Solution:
        working, curves = self.working, self.working.model.groups.curves
        if self.resume is None and not working.whole.dimensions:
            working.narrow(working.model.groups.sized((curves.low + _TYPICAL * (curves.high - curves.low))[None]))
        if self.resume is None:
            working.use(with_best_fit(working.model, self.watch).groups)
        if working.whole.dimensions:
            self._choose_dimensions()
        continuous, starts = self._continuous()
        if not self.discrete:
            if not continuous.passes:
                raise _infeasible(continuous, self.watch, proven=False)
            return Solution(continuous=continuous, available=None)
        available = self._available(starts)
        available.drivers = continuous.drivers
        available.analyses = self.watch.analyses - continuous.analyses
        available.seconds = self.watch.seconds - continuous.seconds
        return Solution(continuous=continuous, available=available)

    def _choose_dimensions(self) -> None:
        from leansteel.solver.optimize.dimensions import Geometries  # it loads more of SciPy, which takes time

        self.geometries = Geometries(self.working.model, self.watch)
        self.working = WorkingSet(self.geometries.continuous(_GEOMETRY if self.discrete else 2 * _GEOMETRY))
        self.start = None if self.start is None else self.geometries.sizes

    def _continuous(self) -> tuple[Design, list[Array]]:
        """The design, and the log sizes to select real sections from."""
        working, watch, model = self.working, self.watch, self.working.model
        evaluator, early = Evaluator(model), [0]

        @cache
        def audited(point: Point) -> Audit:
            found = working.auditor.audit(evaluator, point.evaluation)
            wrong = point.evaluation.passes and not found.evaluation.passes
            if working.widen(found) and wrong and not (watch.cut_short and self.discrete):
                raise _Again(working, point.sizes)
            return found

        def after_first_start(point: Point, more: bool) -> None:
            audited(point)
            # One start is enough to select from, so a passing design of real sections is in hand before the others.
            if more and self.discrete and not self.geometries and model.problem.solver.selection == "search":
                self.search, before = _search(working, evaluator, watch), watch.analyses
                try:
                    select_early(self.search, point.sizes)
                finally:
                    early[0] = watch.analyses - before

        until = _CONTINUOUS if self.discrete else 1.0
        result = solve_continuous(evaluator, watch, until, self.start, after_first_start, self.resume)
        point, seconds = result.best, watch.seconds
        if not self.discrete:
            _require_method(working.whole, point.evaluation)
        whole = audited(point)
        design = describe(whole.evaluator, whole.evaluation, None)
        design.active, design.drivers = (
            spending.active_constraints(evaluator, point),
            spending.drivers(evaluator, point),
        )
        design.minima = list(spending.minima(evaluator, result))
        design.suggestions = spending.suggestions(evaluator, point.sizes < model.groups.curves.low + 1e-3)
        design.analyses, design.seconds = watch.analyses - early[0], seconds
        if not design.passes:
            design.warnings.append("No sizes on the continuous curves were found to pass. These came closest.")
        _mark_time(design, watch)
        watch.set_aside(_WRITING_UP * (watch.seconds - seconds))
        if self.discrete and not self.geometries:
            self.search = self.search or _search(working, evaluator, watch)
        return design, result.starts

    def _available(self, starts: list[Array]) -> Design:
        watch, search, working = self.watch, self.search, self.working
        if search is None:
            assert self.geometries is not None
            working = WorkingSet(self.geometries.available(working.model, starts[0], _STEPPED_GEOMETRY))
            search = _search(working, None, watch)
        ledger, groups, model = search.ledger, search.groups, working.whole
        selection = select(search, starts)
        if (current := self.today.among_candidates(model)) is not None and ledger.cost(current) < ledger.bound:
            with watch.stage(grace=np.inf):  # the answer is never heavier than a design that passes today
                ledger.analyse(current)
                ledger.confirm()
        # What is reported is an analysis of the design by itself, under every state.
        choice, evaluator = ledger.nearest, ledger.evaluator
        whole = ledger.confirmed[1] if ledger.confirmed else None
        whole = whole or working.auditor.audit(evaluator, evaluator.evaluate(groups.chosen(choice[None])))
        ledger.trace(whole.evaluator, whole.evaluation)
        if whole.evaluation.passes:
            _require_method(model, whole.evaluation)
        design = describe(whole.evaluator, whole.evaluation, groups.section_names(choice))
        if not design.passes:
            raise _infeasible(design, watch, selection.proven and self.provable)
        if selection.proven and self.provable:
            design.optimality = "proven"
        elif model.problem.solver.prove:
            obstacle = "with variable dimensions" if model.dimensions else "under both methods of analysis"
            design.warnings.append(
                f"The design could not be proven best {'within the time limit' if self.provable else obstacle}."
            )
        design.warnings += [selection.note] if selection.note else []
        smallest = [g.offer.table[g.offer.size].min() for g in groups.each]
        design.suggestions = spending.suggestions(evaluator, groups.sizes(whole.evaluation.sections)[0] <= smallest)
        _mark_time(design, watch)
        return design


def _plastic(model: Model, watch: Watch, today: Today) -> Solution:
    continuous, available, proven = design_plastically(model, watch, today.among_candidates(model))
    if not available.passes:
        raise _infeasible(available, watch, proven)
    _mark_time(available, watch)
    today.set_beside(available)
    return Solution(continuous=continuous, available=available)


def _search(working: WorkingSet, last: Evaluator | None, watch: Watch) -> Search:
    """`last` lends its rows, if they are still those of the working set."""
    options, rows = working.model.problem.solver, last.rows if last and last.model is working.model else None
    return Search(Ledger(Evaluator(working.model, options.tolerance, rows), watch, working), options.seed)


def _require_method(model: Model, evaluation: Evaluation) -> None:
    if warning := outside_method(model, evaluation.sections):
        raise _Again(WorkingSet(by_direct_analysis(model)), None, warning)


def _mark_time(design: Design, watch: Watch) -> None:
    if watch.cut_short:
        design.cut_short = True
        design.warnings.append(_CUT_SHORT.format(watch.time_limit))


def _infeasible(closest: Design, watch: Watch, proven: bool) -> Infeasible:
    obstacle = closest.governing
    assert obstacle is not None, "a failing design fails somewhere"
    places = (("member", obstacle.member), ("node", obstacle.node), ("group", obstacle.group))
    place = next((f"{kind} '{name}'" for kind, name in places if name), "the structure")
    under = f" under '{obstacle.combination}'" if obstacle.combination else ""
    opening = "No combination of the candidates passes" if proven else "No passing design was found"
    opening += " within the time limit" if watch.cut_short else ""
    detail = f"In the closest, {place} fails '{obstacle.check}'{under} at a utilization of {obstacle.utilization:.4g}."
    if (joint := closest.tube_joints.get(obstacle.node or "")) and obstacle.check == joint.governing.check:
        detail += f" That is {joint.governing.clause}, in '{joint.governing.member}'. {LEAVE_OUT}"
    if obstacle.check == "unstable":
        detail = f"In the closest, {place} is most at fault. {closest.warnings[0]}"
    return Infeasible(f"{opening}. {detail}", obstacle, watch.cut_short)
