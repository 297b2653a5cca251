"""The design that a structure has today, to set beside the one that is found."""

from functools import partial

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import InvalidProblem
from leansteel.solver.model import Model
from leansteel.solver.optimize.watch import OutOfTime, Watch
from leansteel.solver.plastic import describe_plastic
from leansteel.solver.present.checks import Checked
from leansteel.solver.present.design import verdict
from leansteel.solver.results import Baseline, Design
from leansteel.solver.run.check import audited
from leansteel.solver.sections import find
from leansteel.solver.work import checking

_SHARE, _SECONDS = 0.3, 2.0  # of the time limit, and the least, that checking it may take


def _in_time(watch: Watch) -> None:
    if watch.seconds > max(_SHARE * watch.time_limit, watch.spent + _SECONDS):
        raise OutOfTime


class Today:
    """The `current` sections, checked as `/checks` would check them."""

    def __init__(self, model: Model, watch: Watch | None = None) -> None:
        self._found: Baseline | None = None
        self._warning, groups = "", model.problem.groups
        if all(groups[name].current is None or not groups[name].checked for name in model.groups.names):
            return
        try:
            with checking(partial(_in_time, watch) if watch else None):
                whole, names, _ = audited(model, {})
        except OutOfTime:
            self._warning = "The saving is not given, since the time limit is too short to check today's design too."
            return
        except InvalidProblem as error:
            self._warning = f"The saving is not given, since today's design cannot be checked. {error.faults[0].detail}"
            return
        evaluation, other = whole.evaluation, whole.evaluator.model
        utilization, governing, passes = verdict(Checked(whole.evaluator, evaluation))[:3]
        if model.problem.analysis.plastic:
            plastic = describe_plastic(whole.evaluator, evaluation, names)
            utilization, governing, passes = plastic.utilization, plastic.governing, plastic.passes
        self._found = Baseline(
            weight=float(other.weight(evaluation.sections)[0]),
            objective=evaluation.objective,
            utilization=utilization,
            passes=passes,
            governing=governing,
            sections=dict(zip(other.groups.names, names, strict=True)),
        )

    def among_candidates(self, model: Model) -> Array | None:
        """Its positions, if it passes and the search could have come to it."""
        if not (self._found and self._found.passes):
            return None
        positions = [find(group.offer.table, self._found.sections[group.name]) for group in model.groups.each]
        return None if None in positions else np.array(positions)

    def set_beside(self, design: Design) -> None:
        design.warnings += [self._warning] * bool(self._warning)
        if self._found:
            steel = self._found.weight - sum(group.weight for group in design.groups.values() if not group.checked)
            design.baseline = self._found.model_copy(update={"saving": (self._found.weight - design.weight) / steel})
