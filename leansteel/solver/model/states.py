"""Combinations as load states: the analyses that a code's rules call for.

A combination is one state unless the code reduces stiffness or adds notional loads. It then has a state for each
direction of those loads, and another at nominal stiffness if a limit applies to it.
"""

from dataclasses import dataclass, replace

import numpy as np

from leansteel.solver.analysis.loading import Loading, end_loads
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array
from leansteel.solver.codes.base import Rules
from leansteel.solver.model.loads import LoadCases
from leansteel.solver.problem.document import Problem

_UPRIGHT = (0.0, 0.0, 0.0)
_DIRECTIONS = {"+x": (1.0, 0, 0), "-x": (-1.0, 0, 0), "+y": (0, 1.0, 0), "-y": (0, -1.0, 0)}


@dataclass(frozen=True)
class State:
    name: str  # its key in a response; a combination's first state has the combination's name
    combination: str
    strength: bool
    service: bool
    wind: bool
    rules: Rules
    lean: tuple[float, ...] = _UPRIGHT  # the direction of its notional loads
    lean_name: str = ""

    def basis(self, second_order: bool) -> str:
        parts = ["second order" if second_order else "first order"]
        softened = " and tau_b" if self.rules.softening else ""
        parts.append(f"stiffness × {self.rules.stiffness:g}{softened}" if self.rules.stiffness != 1 else "")
        parts.append(f"analysed at {self.rules.load_factor:g} × the loads" if self.rules.load_factor != 1 else "")
        parts.append(f"notional loads of {self.rules.notional:.3g} × gravity {self.lean_name}" * bool(self.lean_name))
        return ", ".join(filter(None, parts))


def plan_states(problem: Problem, structure: Structure, cases: LoadCases, rules: Rules) -> list[State]:
    """`rules` are the plain ones at first order."""
    limited = {
        name
        for _, limits in problem.limits
        for limit in limits
        for name in limit.combinations or [n for n, each in problem.all_combinations.items() if each.use != "strength"]
    }
    combinations, at_nodes = problem.all_combinations, _at_nodes(structure, cases)
    factors = _factors(problem, list(combinations))
    totals = [_Totals.of(structure, row @ at_nodes, row @ cases.self_weight, rules) for row in factors]
    unpushed = [
        t for t, each in zip(totals, combinations.values(), strict=True) if each.use != "service" and t.push is None
    ]
    states, taken = [], set(combinations)
    for (name, combination), total in zip(combinations.items(), totals, strict=True):
        plain = State(name, name, combination.use != "service", name in limited, combination.wind, Rules())
        if rules == Rules() or not plain.strength:
            states.append(plain)
            continue
        covered = any(other.gravity >= total.gravity and other.own >= total.own for other in unpushed)
        leans = _leans(structure, total, rules, rules.notional_crosswise or not covered)
        variants = [
            (
                f"notional {label.removeprefix('in ')}",
                replace(plain, service=False, rules=rules, lean=lean, lean_name=label),
            )
            for label, lean in leans.items()
        ]
        variants += [("service", replace(plain, strength=False))] * plain.service
        states.append(variants[0][1])
        for label, state in variants[1:]:
            key = f"{name} ({label})"
            while key in taken:
                key += "'"
            taken.add(key)
            states.append(replace(state, name=key))
    return states


@dataclass(frozen=True, eq=False)
class _Totals:
    gravity: float
    own: float  # the factor on self-weight
    push: Array | None  # the direction of the lateral load, if it outweighs the notional loads

    @classmethod
    def of(cls, structure: Structure, nodal: Array, own: float, rules: Rules) -> "_Totals":
        forces = nodal.reshape(-1, 6)[~structure.restrained[:, :3].all(axis=1), :3]
        gravity = float(np.maximum(-forces[:, structure.up], 0.0).sum())
        lateral = forces.sum(axis=0) * (np.arange(3) != structure.up)
        size = float(np.linalg.norm(lateral))
        return cls(
            gravity, own, lateral / size if size > max(rules.notional * gravity, 1e-6 * np.abs(forces).sum()) else None
        )


def _leans(structure: Structure, total: _Totals, rules: Rules, crosswise: bool) -> dict[str, tuple[float, ...]]:
    """Notional loads go the way of the lateral load, or each way in turn when there is too little of it."""
    if not rules.notional or not (total.gravity or total.own):
        return {"": _UPRIGHT}
    if total.push is None:
        return {f"in {label}": lean for label, lean in list(_DIRECTIONS.items())[: 4 if structure.space else 2]}
    x, y, _ = total.push.tolist()
    leans = {"with the lateral load": (x, y, 0.0)} if rules.notional_with_lateral else {"": _UPRIGHT}
    if structure.space and crosswise:  # nothing else would start it swaying that way
        leans |= {"to the left of the lateral load": (-y, x, 0.0), "to the right of the lateral load": (y, -x, 0.0)}
    return dict(leans)


def combine(problem: Problem, structure: Structure, cases: LoadCases, states: list[State]) -> Loading:
    factors = _factors(problem, [state.combination for state in states])
    nodal = (factors @ _at_nodes(structure, cases)).reshape(len(states), -1, 6)
    lean = np.array([np.multiply(state.lean, state.rules.notional) for state in states])
    nodal[:, :, :3] += np.maximum(-nodal[:, :, structure.up, None], 0.0) * lean[:, None]
    pull = (factors @ cases.self_weight)[:, None] * problem.units.system.gravity
    return Loading(
        nodal=nodal.reshape(len(states), -1),
        uniform=factors @ cases.uniform,
        onsets=replace(cases.onsets, amounts=factors @ cases.onsets.amounts),
        strain=factors @ cases.strain,
        settlement=factors @ cases.settlement,
        gravity=-pull * (np.arange(3) == structure.up),
        notional=np.maximum(pull, 0.0) * lean,
        stiffness=np.array([[state.rules.stiffness] for state in states]),
        load_factor=np.array([[state.rules.load_factor] for state in states]),
        softening=np.array([[state.rules.softening] for state in states]),
    )


def _at_nodes(structure: Structure, cases: LoadCases) -> Array:
    return cases.nodal + end_loads(structure, cases.uniform, cases.onsets)


def _factors(problem: Problem, names: list[str]) -> Array:
    combinations = problem.all_combinations
    return np.array([[combinations[name].factors.get(case, 0.0) for case in problem.load_cases] for name in names])
