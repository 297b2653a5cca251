"""Each member's checks and each limit, where they are highest."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.results import CheckResult, LimitResult


def sound_utilizations(evaluator: Evaluator, evaluation: Evaluation) -> Array:
    """(rows,), with zero for the rows of unstable states, whose forces mean nothing."""
    rows = evaluator.rows
    sound = evaluation.equilibrium.stable[0, rows.state]
    sound[rows.relations] = True
    return np.where(sound, evaluation.utilizations[0], 0.0)


def member_checks(evaluator: Evaluator, evaluation: Evaluation) -> list[list[CheckResult]]:
    """For each member, the checks that apply to it, highest first."""
    model, block = evaluator.model, evaluator.rows.strength
    found: list[list[CheckResult]] = [[] for _ in model.group]
    if not len(cases := block.cases):
        return found
    utilizations = sound_utilizations(evaluator, evaluation)[: evaluator.rows.checks].reshape(-1, len(cases))
    idle = np.maximum.reduceat(utilizations.max(axis=0), cases.first).reshape(-1, len(found)).max(axis=0) <= 0
    for k, check in enumerate(block.checks(evaluation.sections, block.gather(evaluation.forces))):
        entries = np.flatnonzero(rank_within(cases.entry_member, np.round(utilizations[k], 12)) == 0)
        # An unloaded member still gets one check, so that every group has one that governs.
        entries = entries[(utilizations[k, entries] > 1e-12) | ((k == 0) & idle[cases.entry_member[entries]])]
        if not len(entries):
            continue
        working = check.working()

        def picked(values: Array | float | str, entries: Array = entries) -> list:
            return np.broadcast_to(values, (1, len(cases)))[0, entries].tolist()

        clauses, demands, capacities = picked(working.clause), picked(working.demand), picked(working.capacity)
        values = {name: picked(value.amount) for name, value in working.values.items()}
        kinds = {"demand": working.kind, "capacity": working.kind} | {n: v.kind for n, v in working.values.items()}
        for i, entry in enumerate(entries.tolist()):
            member, state = cases.entry_member[entry], model.states[cases.entry_state[entry]]
            shown = {name: float(column[i]) for name, column in values.items() if _finite(column[i]) is not None}
            result = CheckResult.model_construct(
                member=model.layout.members[member],
                combination=state.combination,
                check=check.name,
                clause=clauses[i],
                utilization=float(utilizations[k, entry]),
                demand=_finite(demands[i]),
                capacity=_finite(capacities[i]),
                variant=state.name,
                between=tuple(cases.x[:, entry].tolist()),
                values=shown,
                kinds={name: kinds[name] for name in ("demand", "capacity", *shown) if kinds[name]},
            )
            found[member].append(result)
    return [sorted(checks, key=lambda check: -check.utilization) for checks in found]


def limit_results(evaluator: Evaluator, evaluation: Evaluation) -> Iterator[LimitResult]:
    rows, utilizations = evaluator.rows, sound_utilizations(evaluator, evaluation)
    for kind in rows.kinds:
        if kind.pointer is None:
            continue
        row = kind.rows.start + int(utilizations[kind.rows].argmax())
        utilization, capacity = float(utilizations[row]), float(rows.capacity[row])
        other = None
        if row >= rows.relations.start:
            relation = evaluator.model.relations[row - rows.relations.start]
            capacity = float(getattr(evaluation.sections, relation.column)[0, relation.other])
            other = evaluator.model.groups.names[relation.other]
        yield LimitResult(
            pointer=kind.pointer,
            other=other,
            direction=rows.direction(row),
            demand=utilization * capacity,
            capacity=capacity,
            **rows.obstacle(row, utilization).model_dump(),
        )


def _finite(value: float) -> float | None:
    return float(value) if -np.inf < value < np.inf else None
