"""The whole run: the continuous solution, then the available one."""

from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.model import Model, by_direct_analysis
from leansteel.solver.optimize.watch import Monitor, Overdue, Watch
from leansteel.solver.plastic import design_plastically
from leansteel.solver.results import Solution
from leansteel.solver.run import outcomes
from leansteel.solver.run.available import available_solution
from leansteel.solver.run.baseline import Today
from leansteel.solver.run.continuous import continuous_solution, standing_in
from leansteel.solver.run.state import OtherMethod, Run
from leansteel.solver.work import numerics, on_cores


@numerics()
def solve(model: Model, monitor: Monitor | None = None, *, cores: int = 1, spent: float = 0.0) -> Solution:
    """Raises `Infeasible` if no passing design is found, and `Stopped` if `monitor` asks.

    More `cores` give the same answer sooner. `spent` is the seconds of the time limit that have already gone.
    """
    watch = Watch(model.time_limit, monitor, spent)
    with on_cores(cores), watch.watching():
        today = Today(model, watch)
        try:
            solution = (
                _plastic(model, watch, today) if model.problem.analysis.plastic else _elastic(model, watch, today)
            )
        except Overdue:
            raise outcomes.overdue(watch) from None
    today.set_beside(solution.available or solution.continuous)
    return solution


def _elastic(model: Model, watch: Watch, today: Today) -> Solution:
    try:
        return _two_stages(Run(WorkingSet(model), watch, today, provable=True))
    except OtherMethod as other:
        # A stiffer design may still be checked by the method that gave way, so nothing is proven after that.
        watch.begin_again()
        solution = _two_stages(Run(WorkingSet(by_direct_analysis(model)), watch, today, provable=False))
        for design in filter(None, (solution.continuous, solution.available)):
            design.warnings.append(other.warning)
        return solution


def _two_stages(run: Run) -> Solution:
    """Brown and Ang's method."""
    run.begin()
    continuous, starts = continuous_solution(run)
    if continuous and not run.discrete:
        if not continuous.passes:
            raise outcomes.infeasible(continuous, run.watch, proven=False)
        return Solution(continuous=continuous, available=None)
    available = available_solution(run, starts)
    if continuous is None:
        return Solution(continuous=standing_in(available), available=available)
    available.drivers = continuous.drivers
    available.analyses -= continuous.analyses
    available.seconds -= continuous.seconds
    return Solution(continuous=continuous, available=available)


def _plastic(model: Model, watch: Watch, today: Today) -> Solution:
    continuous, available, proven = design_plastically(model, watch, today.among_candidates(model))
    if not available.passes:
        raise outcomes.infeasible(available, watch, proven)
    outcomes.mark_time(available, watch)
    return Solution(continuous=continuous, available=available)
