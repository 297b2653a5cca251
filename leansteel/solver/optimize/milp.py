"""Pick one section for each group under a linear model, with HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.optimize.swaps import Swaps

_PENALTY = 5.0  # of the objective, for each unit by which the worst row is over
_NEGLIGIBLE = 2e-5
_QUIET = {"output_flag": False, "threads": 1, "random_seed": 0}
# Node limits keep runs repeatable, as time limits would not. The sub-MIP heuristics cost more than they find here.
_BRISK = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 20,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_improving_solution_save": True,
    "mip_rel_gap": 1e-5,
    "mip_feasibility_tolerance": 1e-7,
}


def linear_program(cost: Array, bounds: tuple[Array, Array], matrix: Any, rows: tuple[Array, Array]) -> Any:
    """A quiet, single-threaded HiGHS holding: minimize cost·x, with x and matrix·x within their bounds."""
    highs, lp, columns = highspy.Highs(), highspy.HighsLp(), sparse.csc_array(matrix)
    for option, value in _QUIET.items():
        highs.setOptionValue(option, value)
    lp.num_row_, lp.num_col_ = columns.shape
    lp.col_cost_, (lp.col_lower_, lp.col_upper_), (lp.row_lower_, lp.row_upper_) = cost, bounds, rows
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = columns.indptr, columns.indices, columns.data
    highs.passModel(lp)
    return highs


@dataclass(frozen=True)
class Proposal:
    choices: list[Array]  # the best first
    excess: float  # by how much the model expects the best to fail
    work: float  # nominal seconds


@dataclass(frozen=True)
class Effort:
    columns: int  # candidates kept for each group, on average
    nodes: int


def propose(swaps: Swaps, bound: float, seen: Array, effort: Effort, interrupted: Callable[[], bool]) -> Proposal:
    """The cheapest choices under the model that cost less than `bound` and are not among the designs `seen`."""
    groups = int(swaps.group[-1]) + 1
    scale = float(swaps.cost[swaps.distance == 0].sum()) / max((swaps.distance == 0).sum() / groups, 1)
    relaxed = _Program(swaps, scale)
    values, reduced, floor = relaxed.relax()
    if values is None or floor >= bound / scale:
        return Proposal([], 0.0, relaxed.work)
    # The relaxation prices every candidate: one dearer than the gap cannot help, and the cheapest are the likeliest.
    price = np.where(values > 1e-9, -1.0, reduced)
    kept = price < bound / scale - floor
    rank = rank_within(swaps.group, -price)
    kept &= (rank < 2) | ((price <= np.sort(price)[: effort.columns * groups][-1]) & (rank < 4 * effort.columns))
    program = _Program(swaps.keep(kept), scale)
    choices, excess = program.solve(bound / scale, seen, swaps.room - swaps.effect @ values, effort.nodes, interrupted)
    return Proposal(choices, excess, relaxed.work + program.work)


class _Program:
    """The columns of `swaps`, then one slack that relaxes every row. Rows are taken in as they prove to be needed."""

    def __init__(self, swaps: Swaps, scale: float) -> None:
        self.swaps, self.cost, self.work = swaps, swaps.cost / scale, 0.0
        self.first = np.flatnonzero(np.diff(swaps.group, prepend=-1))
        self.binding = np.maximum.reduceat(swaps.effect, self.first, axis=1).sum(axis=1) > swaps.room

    def _build(self, rows: Array, extra: Array, extra_room: Array) -> Any:
        swaps, groups, J = self.swaps, len(self.first), len(self.cost)
        # Exactly one column of a group is chosen, so its first one's effect can go to the right-hand side.
        effect, base = swaps.effect[rows], swaps.effect[rows][:, self.first]
        effect = effect - base[:, swaps.group]
        effect[np.abs(effect) < _NEGLIGIBLE] = 0.0
        matrix = np.vstack([swaps.group == np.arange(groups)[:, None], effect, extra])
        slack = np.concatenate([np.zeros(groups), -np.ones(len(effect)), np.zeros(len(extra))])
        upper = np.concatenate([np.ones(groups), swaps.room[rows] - base.sum(axis=1) + 1e-9, extra_room])
        lower = np.where(np.arange(len(upper)) < groups, 1.0, -np.inf)
        bounds = np.zeros(J + 1), np.append(np.ones(J), np.inf)
        self._entries = np.count_nonzero(matrix)
        return linear_program(np.append(self.cost, _PENALTY), bounds, np.column_stack([matrix, slack]), (lower, upper))

    def _run(self, highs: Any, overhead: float) -> None:
        highs.run()
        iterations = max(highs.getInfo().simplex_iteration_count, 0)
        self.work += overhead + self._entries * (2e-7 + 2e-5 * overhead) + iterations * (1e-5 + 2e-9 * self._entries)

    def relax(self) -> tuple[Array | None, Array, float]:
        """The linear relaxation's values, reduced costs and objective."""
        rows, J = self.binding & (self.swaps.room < 0.15), len(self.cost)
        while True:
            highs = self._build(rows, np.zeros((0, J)), np.zeros(0))
            highs.setOptionValue("presolve", "off")
            self._run(highs, 0.001)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None, self.cost, np.inf
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            left = self.swaps.room + values[J] - self.swaps.effect @ values[:J]
            if not (~rows & self.binding & (left < -1e-6)).any():
                return values[:J], np.array(solution.col_dual)[:J], highs.getInfo().objective_function_value
            rows = rows | (self.binding & (left < 0.02))

    def solve(
        self, bound: float, seen: Array, left: Array, nodes: int, interrupted: Callable[[], bool]
    ) -> tuple[list[Array], float]:
        """`left` is each row's room at the relaxation's solution."""
        swaps, J, groups = self.swaps, len(self.cost), len(self.first)
        picked = seen[:, swaps.group] == swaps.position
        cuts = picked[picked.sum(axis=1) == groups]
        rows = self.binding & (left < 0.1)
        for _ in range(3):
            highs = self._build(rows, cuts, np.full(len(cuts), groups - 1.0))
            highs.changeColsIntegrality(J, np.arange(J), np.full(J, highspy.HighsVarType.kInteger))
            for option, value in (_BRISK | {"mip_max_nodes": nodes, "objective_bound": bound}).items():
                highs.setOptionValue(option, value)
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(interrupted()))
            self._run(highs, 0.01)
            found = [np.array(s.col_value) for s in reversed(highs.getSavedMipSolutions()) if s.objective < bound]
            if not found:
                return [], 0.0
            over = swaps.effect @ found[0][:J] - swaps.room
            if not (~rows & (over > found[0][J] + 1e-6)).any():
                break
            rows = rows | (self.binding & (over > -0.05))
        return [swaps.position[values[:J] > 0.5] for values in found], float(over.max(initial=0.0))
