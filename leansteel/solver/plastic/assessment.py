"""Whether one design passes, and the work equations that it gives."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.evaluate import ROUND_OFF, Evaluator
from leansteel.solver.plastic.columns import LimitAnalysis
from leansteel.solver.plastic.elastic import Elastic
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.plastic.mechanisms import WorkEquation
from leansteel.solver.plastic.part2 import Strengths
from leansteel.solver.plastic.program import BOUNDLESS, Limit


class Assessment:
    """`sections` has shape (1, groups). `tick` is called between linear programs, and may raise."""

    def __init__(
        self, frame: Frame, evaluator: Evaluator, sections: Columns, tick: Callable[[], None] = lambda: None
    ) -> None:
        self.frame, self.evaluator, self.sections = frame, evaluator, sections
        self.strengths = Strengths(Columns(lambda name: getattr(sections, name)[0]), frame.placing)
        self.cost = float(frame.model.profiles.costs(sections).sum())
        self.analyses = []
        for ultimate in frame.ultimates:
            tick()
            self.analyses.append(LimitAnalysis(frame, ultimate, self.strengths))

    @property
    def collapses(self) -> bool:
        """It is sure to fail, with no more analysis."""
        return any(each.open.factor < 1 / (1 + ROUND_OFF) for each in self.analyses)

    @cached_property
    def elastic(self) -> Elastic:
        return Elastic.of(self.frame, self.evaluator, self.sections)

    @cached_property
    def limits(self) -> list[Limit]:
        return [each.settled() for each in self.analyses]

    @cached_property
    def sway_needs(self) -> Array:
        return self.elastic.sway_needs(self.frame)

    @cached_property
    def swaying(self) -> dict[int, Limit]:
        """The collapse of each combination that needs more for its sway."""
        return {k: self.analyses[k].collapse() for k in np.flatnonzero(self.sway_needs > 1).tolist()}

    def ratio_of(self, k: int, unknowns: Array | None) -> float:
        """The highest of the rules under one combination, with these forces, over what is allowed."""
        if unknowns is None:
            return BOUNDLESS
        rules = self.frame.rules(self.frame.ultimates[k], self.strengths, unknowns)
        return float((np.array([rule.utilization for rule in rules]) / self.frame.placing.allowed).max())

    @cached_property
    def ratio(self) -> float:
        """The highest of all checks and limits, over what is allowed."""
        return max(self._plastic_ratio, float(self.elastic.ratios(self.frame).max()))

    @property
    def utilization(self) -> float:
        """For the trace. Rules that have no margin to keep are left out."""
        rows, elastic = self.evaluator.rows, self.elastic
        limits = elastic.evaluation.utilizations[0, rows.checks :][~rows.rules[rows.checks :]]
        rules = (
            self.frame.rules(each.ultimate, self.strengths, limit.unknowns)
            for each, limit in zip(self.analyses, self.limits, strict=True)
            if limit.unknowns is not None
        )
        highest = [rule.utilization.max() for each in rules for rule in each]
        return float(
            max(*highest, *limits, *self.sway_utilizations.values(), elastic.struts.max(), elastic.stability.max())
        )

    @property
    def sway_utilizations(self) -> dict[int, float]:
        return {k: self.sway_needs[k] / max(limit.factor, 1 / BOUNDLESS) for k, limit in self.swaying.items()}

    @property
    def _plastic_ratio(self) -> float:
        rules = [self.ratio_of(k, limit.unknowns) for k, limit in enumerate(self.limits)]
        return float(max(rules + [each / self.frame.overall for each in self.sway_utilizations.values()]))

    @property
    def passes(self) -> bool:
        return not self.collapses and self.ratio <= 1 + ROUND_OFF

    def equations(self, guides: bool) -> list[WorkEquation]:
        """Those that are certain, and the rest too if `guides`."""
        found = [WorkEquation(each.open, k, True) for k, each in enumerate(self.analyses)]
        for k, limit in enumerate(self.limits) if guides else ():
            found += [WorkEquation(limit, k, False)] * bool(limit.factor < self.analyses[k].open.factor * (1 - 1e-7))
            found += [WorkEquation(self.swaying[k], k, False)] if k in self.swaying else []
        return [each for each in found if each.limit.flow.planes.any()]

    def need(self, equation: WorkEquation) -> float:
        """The multiple of the ultimate loads that designs like this one must carry in that mechanism."""
        return 1.0 if equation.limit.cases else float(self.sway_needs[equation.ultimate]) / self.frame.overall
