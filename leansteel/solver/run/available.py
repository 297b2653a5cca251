"""The second stage of a run: the available solution, and why each of its sections is no lighter."""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.optimize.available import select
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.proof.groups import settled
from leansteel.solver.optimize.selection.lighter import UNSTABLE, Lighter
from leansteel.solver.optimize.selection.refine import Refiner
from leansteel.solver.optimize.selection.search import Search
from leansteel.solver.present import spending
from leansteel.solver.present.checks import Checked
from leansteel.solver.present.design import describe, verdict
from leansteel.solver.results import Design
from leansteel.solver.run import outcomes
from leansteel.solver.run.state import STEPPED_GEOMETRY, Run, require_method

_MOST_GAINS = 12  # times that a lighter section may turn out to pass, and the rest be tried again


def available_solution(run: Run, starts: list[Array]) -> Design:
    """`starts` are the log sizes of continuous minima, the best first."""
    watch = run.watch
    if run.search is None:
        assert run.geometries is not None
        run.working = WorkingSet(run.geometries.available(run.working.model, starts[0], STEPPED_GEOMETRY))
        run.search = run.new_search(None)
    ledger, auditor, model = run.search.ledger, run.working.auditor, run.working.whole
    selection = select(run.search, starts)
    if (current := run.today.among_candidates(model)) is not None and ledger.cost(current) < ledger.bound:
        with watch.to_the_end():  # the answer is never heavier than a design that passes today
            ledger.analyse(current)
            ledger.confirm()
    lighter = _lighter(run.search, improving=model.problem.solver.selection == "search")
    if ledger.best is None and watch.cut_short and watch.strict:
        raise outcomes.overdue(watch)
    # What is reported is an analysis of the design by itself, under every state.
    choice, evaluator, groups = ledger.nearest, ledger.evaluator, ledger.groups
    with watch.to_the_end():
        proven = settled(ledger, run.provable) if ledger.best is not None else None
        whole = ledger.confirmed[1] if ledger.confirmed else None
        whole = auditor.in_full(whole or auditor.audit(evaluator, evaluator.evaluate(groups.chosen(choice[None]))))
        ledger.trace(whole.evaluator, whole.evaluation)
        if whole.evaluation.passes:
            require_method(model, whole.evaluation)
        design = describe(whole.evaluator, whole.evaluation, groups.section_names(choice))
        if not design.passes or lighter is None or proven is None:
            raise outcomes.infeasible(design, watch, selection.proven and run.provable)
        if selection.proven and run.provable:
            design.optimality = "proven"
            proven |= (groups.count > 1).sum() == 1 and model.problem.objective == "weight"
        _say_why(design, ledger, lighter, proven)
    if design.optimality != "proven" and model.problem.solver.prove:
        obstacle = "with variable dimensions" if model.dimensions else "under both methods of analysis"
        design.warnings.append(
            f"The design could not be proven best {'within the time limit' if run.provable else obstacle}."
        )
    design.warnings += [selection.note] if selection.note else []
    smallest = [g.offer.table[g.offer.size].min() for g in groups.each]
    design.suggestions = spending.suggestions(evaluator, groups.sizes(whole.evaluation.sections)[0] <= smallest)
    design.analyses, design.seconds = watch.analyses, watch.seconds
    outcomes.mark_time(design, watch)
    return design


def _lighter(search: Search | Refiner, improving: bool) -> Lighter | None:
    """The next lighter sections of the best design, once that has been audited. One of them may become the best."""
    ledger, watch, found = search.ledger, search.ledger.watch, None
    for attempt in range(_MOST_GAINS + 1):
        if ledger.best is None:
            return None
        if found is None or not np.array_equal(found.choice, ledger.best):
            with watch.to_the_end():
                found = Lighter(ledger)
            with watch.stage(grace=0.0 if found.by_group() else np.inf):  # with no forecast, they are few and quick
                found.analyse(improving and attempt < _MOST_GAINS - 2)
        if np.array_equal(found.choice, ledger.best):
            with watch.stage():
                search.settle()
            ledger.confirm()
            if np.array_equal(found.choice, ledger.best):
                return found
    ledger.confirm()
    with watch.to_the_end():
        return None if ledger.best is None else Lighter(ledger)


def _say_why(design: Design, ledger: Ledger, lighter: Lighter, proven: Array) -> None:
    results = list(design.groups.values())
    for g, (position, found) in lighter.by_group().items():
        if found.governing.check == UNSTABLE:  # how far past its critical load it is takes a search
            choice = np.where(np.arange(len(results)) == g, position, lighter.choice)
            checked = Checked(lighter.evaluator, lighter.evaluator.evaluate(ledger.groups.chosen(choice[None])))
            found.utilization, governing = verdict(checked)[:2]
            found.governing = governing or found.governing
        results[g].next_lighter = found
    for group, sure in zip(results, proven.tolist(), strict=True):
        group.proven = sure
    design.proven_share = sum(group.weight for group in results if group.proven) / (design.weight or 1.0)
