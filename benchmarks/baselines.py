"""Three other ways to size a structure, each on leansteel's own analysis and checks."""

import time
from dataclasses import dataclass, field

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize as evolve
from scipy.optimize import minimize

from leansteel.solver import Model
from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.evaluate import ROUND_OFF, Evaluation, Evaluator, Linearization
from leansteel.solver.evaluate.working_set import WorkingSet
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.descent import round_up, sections_above
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.run.numerics import numerics

SCALINGS = ("the problem's units", "sizes over their largest", "logarithms")  # of SLSQP's variables and objective
_SPANS_TRIED = 30  # rows of each check of a group, on which resizing tries every candidate


@dataclass
class Run:
    """The lightest passing design against time."""

    began: float = field(default_factory=time.perf_counter)
    progress: list[tuple[float, float]] = field(default_factory=list)
    seconds: float = 0.0
    analyses: int = 0

    @property
    def weight(self) -> float:
        return self.progress[-1][1] if self.progress else np.inf

    def note(self, weight: float, seconds: float | None = None) -> None:
        if weight < self.weight:
            self.progress.append((seconds or time.perf_counter() - self.began, float(weight)))

    def see(self, found: Evaluation, slack: float = ROUND_OFF) -> Evaluation:
        self.note(found.objectives[found.worst <= 1 + slack].min(initial=np.inf))
        return found

    def end(self, analyses: int) -> "Run":
        self.seconds, self.analyses = time.perf_counter() - self.began, analyses
        return self

    def reaches(self, weight: float) -> float:
        return next((seconds for seconds, found in self.progress if found <= weight * (1 + 1e-9)), np.inf)


@numerics()
def genetic(model: Model, seed: int, analyses: int = 20_000) -> Run:
    """pymoo's algorithm with the integer operators that its manual recommends, over candidates in order of weight.

    Each generation is analysed as one batch, which is the quickest way that leansteel has.
    """
    run, evaluator, groups = Run(), Evaluator(model, model.problem.solver.tolerance), model.groups

    class Sizing(Problem):
        def _evaluate(self, x: Array, out: dict[str, Array], *_: object, **__: object) -> None:
            batches = np.array_split(x.astype(int), 1 if evaluator.effort < 5e-4 else len(x))
            found = [run.see(evaluator.evaluate(groups.chosen(batch))) for batch in batches]
            out["F"] = np.concatenate([each.objectives for each in found])
            out["G"] = np.minimum(np.concatenate([each.worst for each in found]), 1e6) - 1 - ROUND_OFF

    operator = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = GA(100, IntegerRandomSampling(), crossover=SBX(**operator), mutation=PM(**operator))
    problem = Sizing(n_var=len(groups), n_obj=1, n_ieq_constr=1, xl=0, xu=groups.count - 1, vtype=int)
    evolve(problem, algorithm, ("n_eval", analyses), seed=seed)
    return run.end(evaluator.analyses)


@numerics()
def slsqp(model: Model, scaling: str) -> Run:
    """From the largest sizes, with one constraint for each member and combination, and for each limit.

    `scaling` is one of `SCALINGS`. Real sections follow by rounding up.
    """
    run, evaluator, groups = Run(), Evaluator(model), model.groups
    rows, low, high = evaluator.rows, groups.curves.low, groups.curves.high
    case = np.where(
        np.arange(rows.count) < rows.checks, rows.state * len(model.group) + rows.place, -1 - np.arange(rows.count)
    )
    order = np.argsort(case, kind="stable")
    first = np.flatnonzero(np.diff(case[order], prepend=case.min() - 1))
    known: dict[bytes, Evaluation] = {}
    logarithms, heaviest = scaling == "logarithms", groups.sized(high).rate @ model.group_lengths
    unit = np.zeros_like(high) if scaling == "the problem's units" else high

    def logs(x: Array) -> Array:
        return np.clip(unit + (x if logarithms else np.log(np.maximum(x, 1e-12))), low, high + 1e-6)

    def room(x: Array) -> Array:
        if x.tobytes() not in known:
            known.clear()
            found = known[x.tobytes()] = evaluator.evaluate(groups.sized(logs(x)[None]))
            if not groups.discrete:
                run.see(found, slack=1e-6)  # its own tolerance
        ratios = np.maximum.reduceat(known[x.tobytes()].ratios[0, order], first)
        return -np.log(np.maximum(ratios, 0.01)) if logarithms else 1 - ratios

    def objective(x: Array) -> float:
        weight = groups.sized(logs(x)).rate @ model.group_lengths
        return float(np.log(weight) if logarithms else 10 * weight / heaviest if unit is high else weight)

    bounds = np.transpose([low - unit, high - unit])
    bounds = bounds if logarithms else np.exp(bounds)
    start, constraint = bounds[:, 1], {"type": "ineq", "fun": room}
    end = minimize(objective, start, method="SLSQP", bounds=bounds, constraints=constraint, options={"maxiter": 300})
    if not groups.discrete:
        return run.end(evaluator.analyses)
    ledger = Ledger(Evaluator(model, model.problem.solver.tolerance), Watch(np.inf, None))
    round_up(ledger, logs(end.x))
    run.note(ledger.objective)
    return run.end(evaluator.analyses + ledger.evaluator.analyses)


@numerics()
def resize(model: Model, cycles: int = 40) -> Run:
    """As design programs do: the lightest section that passes under the present forces, then stiffer ones for the
    limits on movement, by virtual work. It runs until the sizes repeat, then only upwards until they pass, and is
    credited with its best passing design.
    """
    run, ledger = Run(), Ledger(Evaluator(model, model.problem.solver.tolerance), Watch(np.inf, None))
    evaluator, groups = ledger.evaluator, model.groups
    choice, seen, upwards = np.array([ladder[-1] for ladder in groups.ladders]), set(), False
    stable = groups.log_sizes(choice)
    for cycle in range(2 * cycles):
        found = run.see(evaluator.evaluate(groups.chosen(choice[None])))
        upwards = upwards or choice.tobytes() in seen or cycle >= cycles
        if (upwards and found.passes) or not (found.stable or cycle):
            break
        if not found.stable:  # as an engineer would, go half the way back
            choice = sections_above(groups, (groups.log_sizes(choice) + stable) / 2)
            continue
        stable = groups.log_sizes(choice)
        seen.add(choice.tobytes())
        linearization = _narrowed(model, evaluator, found)
        rows = linearization.rows
        worst, own = np.zeros(ledger.positions.T.shape), np.arange(rows.movements.start)
        own = own[rank_within(rows.family[own], linearization.evaluation.ratios[0, own]) < _SPANS_TRIED]
        np.maximum.at(worst, rows.group[own], linearization.with_sections(own, ledger.positions).T)
        worst[(~ledger.real | (ledger.positions < choice * upwards)).T] = np.inf
        adequate = (worst <= np.maximum(1 + ROUND_OFF, worst.min(axis=1, keepdims=True))).T
        choice = _stiffen(ledger, linearization, adequate)
    return run.end(evaluator.analyses)


def _narrowed(model: Model, evaluator: Evaluator, found: Evaluation) -> Linearization:
    """A design program tries its candidates on the members and combinations that govern, and not on them all."""
    working = WorkingSet(model)
    if working.narrow(found.sections, found):
        evaluator = Evaluator(working.model, evaluator.tolerance)
        found = evaluator.roughly(found.sections)
    return Linearization(evaluator, found)


def _stiffen(ledger: Ledger, linearization: Linearization, adequate: Array) -> Array:
    """From the lightest adequate sections, take the best reduction of excess movement for its weight, repeatedly."""
    found, span, choice = linearization.evaluation, linearization.rows.movements, adequate.argmax(axis=0)
    rows = linearization.nearest(0.0, 2)
    if not len(rows := rows[(rows >= span.start) & (rows < span.stop)]):
        return choice
    every, columns = ledger.groups.chosen(ledger.positions), np.arange(len(choice))
    relief = [1 - getattr(found.sections, name) / getattr(every, name) for name in linearization.sensitivity.names]
    moves = np.einsum("rpg,pkg->kgr", linearization.through_forces(rows), np.nan_to_num(relief))
    while (excess := np.maximum((ratios := found.ratios[0, rows] + moves[choice, columns].sum(axis=0)) - 1, 0.0)).any():
        over = excess > 0
        gain = excess.sum() - np.maximum(
            ratios[over] - 1 + moves[..., over] - moves[choice, columns][:, over], 0.0
        ).sum(axis=-1)
        extra = ledger.costs - ledger.costs[choice, columns]
        value = np.where(adequate & (extra > 0), gain / extra, 0.0)
        if value.max() <= 0:
            break
        position, group = np.unravel_index(value.argmax(), value.shape)
        choice[group] = position
    return choice
