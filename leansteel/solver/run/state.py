"""What the stages of a run share, and how they share out its time limit."""

from typing import TYPE_CHECKING

from leansteel.solver.evaluate import Evaluation, Evaluator, effort
from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.model import Model
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.refine import Refiner
from leansteel.solver.optimize.selection.search import Search
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.run.applicability import outside_method
from leansteel.solver.run.baseline import Today

if TYPE_CHECKING:
    from leansteel.solver.optimize.dimensions import Geometries

# Shares of the time limit by which each stage must end, so that the later ones get their turn.
GEOMETRY, CONTINUOUS, STEPPED_GEOMETRY = 0.4, 0.55, 0.8
_DEAR = 0.004  # nominal seconds of an analysis, from which every one must be made to count
_TYPICAL = 0.5  # of the way up each group's log sizes: the design that the first working set is chosen for


class OtherMethod(Exception):
    """The design found is outside the method of analysis that it was found with."""

    def __init__(self, warning: str) -> None:
        self.warning = warning


class Run:
    def __init__(self, working: WorkingSet, watch: Watch, today: Today, provable: bool) -> None:
        model = working.whole
        self.working, self.watch, self.today = working, watch, today
        self.provable, self.discrete, self.start = provable and not model.dimensions, model.groups.discrete, model.start
        self.geometries: Geometries | None = None
        self.search: Search | Refiner | None = None

    def begin(self) -> None:
        """Choose the working set. Where analyses are dear, first come to a passing design of real sections."""
        working, watch, options = self.working, self.watch, self.working.whole.problem.solver
        if working.whole.dimensions:
            return
        usual, curves = working.auditor.evaluator([], options.tolerance), working.whole.groups.curves
        if usual.effort > _DEAR:
            watch.expect(effort.auditing(usual.rows), effort.writing_up(usual.rows))
        if usual.effort > _DEAR and self.discrete and options.selection == "search":
            self.search = refiner = Refiner(Ledger(usual, watch, working), options.seed)
            with watch.keeping(-watch.overrun / 2), watch.stage():  # with no design yet, it may borrow a little
                refiner.begin(self.start)
            refiner.secure()
        else:
            working.narrow(working.model.groups.sized((curves.low + _TYPICAL * (curves.high - curves.low))[None]))

    def choose_dimensions(self) -> None:
        from leansteel.solver.optimize.dimensions import Geometries  # it loads more of SciPy, which takes time

        self.geometries = Geometries(self.working.model, self.watch)
        self.working = WorkingSet(self.geometries.continuous(GEOMETRY if self.discrete else 2 * GEOMETRY))
        self.start = None if self.start is None else self.geometries.sizes

    def new_search(self, last: Evaluator | None) -> Search:
        """`last` lends its rows, if they are still those of the working set."""
        model = self.working.model
        options, rows = model.problem.solver, last.rows if last and last.model is model else None
        return Search(Ledger(Evaluator(model, options.tolerance, rows), self.watch, self.working), options.seed)


def require_method(model: Model, evaluation: Evaluation) -> None:
    if warning := outside_method(model, evaluation.sections):
        raise OtherMethod(warning)
