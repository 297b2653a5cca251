"""The choice among each group's options, under conditions that are sums over the groups."""

from collections.abc import Callable, Iterator, Sequence

import highspy
import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.model import Model
from leansteel.solver.model.same_shape import SAME_SHAPE
from leansteel.solver.optimize.selection.milp import linear_program

_URGENCY = 1e3  # the price, as a share of the objective, of missing a condition by the whole of its load
_EXACT = {"mip_rel_gap": 1e-9, "mip_abs_gap": 1e-9, "mip_feasibility_tolerance": 1e-8, "mip_allow_restart": False}


class Master:
    """Arrays have shape (options, groups). A condition is met if the entries chosen do not sum to less than zero."""

    def __init__(self, model: Model, options: Columns, offered: Array) -> None:
        self.offered, self.costs = offered, model.profiles.costs(options)
        self.group, self.scale = np.nonzero(offered)[1], float(np.where(offered, self.costs, np.inf).min(axis=0).sum())
        self.relations = list(self._relations(model, options))

    def mix(self, conditions: Sequence[Array]) -> tuple[Array, float]:
        """The cheapest shares of the options, and how far they miss the conditions, if these cannot all be met."""
        highs = self._program(conditions, np.inf)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.run()
        values, shares = np.array(highs.getSolution().col_value), np.zeros(self.offered.shape)
        shares[self.offered] = values[:-1]
        return shares, float(values[-1])

    def pick(self, conditions: Sequence[Array], bound: float, interrupted: Callable[[], bool]) -> Array | None:
        """The cheapest whole choice, if any costs less than `bound`. It means nothing once `interrupted`."""
        cheaper = [(bound * (1 - 1e-7) / self.offered.shape[1] - self.costs) / self.scale] * bool(bound < np.inf)
        highs, count = self._program([*conditions, *cheaper], 0.0), len(self.group)
        highs.changeColsIntegrality(count, np.arange(count), np.full(count, highspy.HighsVarType.kInteger))
        for option, value in _EXACT.items():
            highs.setOptionValue(option, value)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(interrupted()))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        shares = np.zeros(self.offered.shape)
        shares[self.offered] = highs.getSolution().col_value[:-1]
        return np.asarray(shares.argmax(axis=0))

    def other_than(self, choice: Array) -> Array:
        """The condition that rules out one choice."""
        return np.asarray((np.arange(len(self.offered))[:, None] != choice) - 1 / len(choice))

    def _program(self, conditions: Sequence[Array], most_missed: float) -> highspy.Highs:
        groups, count = self.offered.shape[1], len(self.group)
        rows = np.array([each[self.offered] for each in (*conditions, *self.relations)]).reshape(-1, count)
        matrix = np.vstack([self.group == np.arange(groups)[:, None], rows])
        one = np.arange(len(matrix)) < groups
        return linear_program(
            np.append(self.costs[self.offered] / self.scale, _URGENCY),
            (np.zeros(count + 1), np.append(np.ones(count), most_missed)),
            np.column_stack([matrix, ~one]),
            (1.0 * one, np.where(one, 1.0, np.inf)),
        )

    def _relations(self, model: Model, options: Columns) -> Iterator[Array]:
        for relation in model.relations:
            if relation.check != SAME_SHAPE:
                values, signs = getattr(options, relation.column), np.zeros(self.offered.shape[1])
                signs[relation.other] += 1.0
                signs[relation.group] -= 1.0
                yield np.where(signs, signs * values, 0.0) / values[:, relation.other].max()


def elastic_conditions(now: Array, swapped: Array) -> list[Array]:
    """From the ratios (rows,) of a design, and (options, groups, rows) with one group changed at a time."""
    return list(np.moveaxis((1 - now) / swapped.shape[1] - (swapped - now), -1, 0))


def pressing(ratios: Array, groups: int, floor: float = 0.0) -> Array:
    """The rows worth following: the highest distinct ones that are over `floor`, and half way to their limits."""
    values, rows = np.unique(-ratios.round(9), return_index=True)
    return np.asarray(rows[-values > max(floor, 0.5)][: 8 * groups + 16])
