"""The linear relaxation of picking one section for each group, with HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import effort
from leansteel.solver.optimize.selection.swaps import Swaps

_PENALTY = 5.0  # of the objective, for each unit by which the worst row is over
_NEGLIGIBLE = 2e-5
_LONG_RUN = 100_000  # entries of a program whose every simplex iteration may as well ask whether to stop
_QUIET = {"output_flag": False, "threads": 1, "random_seed": 0}


def linear_program(cost: Array, bounds: tuple[Array, Array], matrix: Any, rows: tuple[Array, Array]) -> Any:
    """A quiet, single-threaded HiGHS holding: minimize cost·x, with x and matrix·x within their bounds."""
    highs = highspy.Highs()
    for option, value in _QUIET.items():
        highs.setOptionValue(option, value)
    if sparse.issparse(matrix):
        entries = sparse.csr_array(matrix)
        starts, columns, values = entries.indptr[:-1], entries.indices, entries.data
    else:
        row, columns = np.nonzero(matrix)
        starts, values = np.searchsorted(row, np.arange(len(matrix))), matrix[row, columns]
    none = np.zeros(0, dtype=np.int32)
    highs.addCols(len(cost), cost, *bounds, 0, none, none, np.zeros(0))
    highs.addRows(len(starts), *rows, len(values), starts.astype(np.int32), columns.astype(np.int32), values)
    return highs


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The swap model's best when a group may mix its candidates. Costs are over `scale`."""

    scale: float
    floor: float  # its cost, with the penalty for any excess
    prices: Array  # (J,): the least that choosing each column adds to that; negative for those in the mix
    effects: Array  # (R, groups): of each group's mix
    left: Array  # (R,): the room that remains
    duals: Array  # (R,)


class Program:
    """The columns of `swaps`, then one slack that relaxes every row. Rows are taken in as they prove to be needed."""

    def __init__(self, swaps: Swaps, scale: float, interrupted: Callable[[], bool]) -> None:
        self.interrupted = interrupted
        self.swaps, self.scale, self.cost = swaps, scale, swaps.cost / scale
        self.work = 0.0  # nominal seconds
        self.first = np.flatnonzero(np.diff(swaps.group, prepend=-1))
        self.binding = np.maximum.reduceat(swaps.effect, self.first, axis=1).sum(axis=1) > swaps.room

    def _build(self, rows: Array) -> Any:
        swaps, groups, J = self.swaps, len(self.first), len(self.cost)
        effect = swaps.effect[rows]
        effect[np.abs(effect) < _NEGLIGIBLE] = 0.0
        matrix = np.vstack([swaps.group == np.arange(groups)[:, None], effect])
        slack = np.concatenate([np.zeros(groups), -np.ones(len(effect))])
        upper = np.concatenate([np.ones(groups), swaps.room[rows] + 1e-9])
        lower = np.where(np.arange(len(upper)) < groups, 1.0, -np.inf)
        bounds = np.zeros(J + 1), np.append(np.ones(J), np.inf)
        self._entries = np.count_nonzero(matrix)
        return linear_program(np.append(self.cost, _PENALTY), bounds, np.column_stack([matrix, slack]), (lower, upper))

    def _poll(self, event: Any) -> None:
        event.interrupt(self.interrupted())

    def _run(self, highs: Any) -> None:
        if self._entries > _LONG_RUN:
            highs.cbSimplexInterrupt.subscribe(self._poll)
        highs.run()
        iterations = max(highs.getInfo().simplex_iteration_count, 0)
        self.work += effort.linear_program(iterations, int(self._entries))

    def relax(self) -> Relaxation | None:
        swaps, J = self.swaps, len(self.cost)
        rows = self.binding & (swaps.room < 0.1)
        while True:
            highs = self._build(rows)
            highs.setOptionValue("presolve", "off")
            self._run(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            solution = highs.getSolution()
            *_, slack = values = np.array(solution.col_value)
            left = swaps.room - swaps.effect @ values[:J]
            if not (~rows & self.binding & (left + slack < -2e-3)).any():
                break
            rows = rows | (self.binding & (left + slack < 0.03))
        duals = np.zeros(len(rows))
        duals[rows] = np.maximum(-np.array(solution.row_dual)[len(self.first) :], 0.0)
        prices = np.where(values[:J] > 1e-9, -values[:J], np.maximum(np.array(solution.col_dual)[:J], 0.0))
        effects = np.add.reduceat(swaps.effect * values[:J], self.first, axis=1)
        return Relaxation(self.scale, highs.getInfo().objective_function_value, prices, effects, left, duals)
