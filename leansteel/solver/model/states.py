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

_DIRECTIONS = {"+x": (1.0, 0, 0), "-x": (-1.0, 0, 0), "+y": (0, 1.0, 0), "-y": (0, -1.0, 0)}


@dataclass(frozen=True)
class State:
    name: str  # its key in a response; a combination's first state has the combination's name
    combination: str
    strength: bool
    service: bool
    wind: bool
    rules: Rules
    lean: tuple[float, ...] = (0.0, 0.0, 0.0)  # the direction of its notional loads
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
    states, taken = [], set(combinations)
    for (name, combination), factors in zip(combinations.items(), _factors(problem, list(combinations)), strict=True):
        plain = State(name, name, combination.use != "service", name in limited, combination.wind, Rules())
        if rules == Rules() or not plain.strength:
            states.append(plain)
            continue
        forces = (factors @ at_nodes).reshape(-1, 6)[:, :3]
        leans = _leans(structure, forces, bool(factors @ cases.self_weight), rules)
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


def _leans(structure: Structure, forces: Array, weighs: bool, rules: Rules) -> dict[str, tuple[float, ...]]:
    """Notional loads go the way of the lateral load, or each way in turn when that is too small to decide."""
    forces = forces * ~structure.restrained[:, :3].all(axis=1)[:, None]
    gravity = np.maximum(-forces[:, structure.up], 0.0).sum()
    lateral = forces.sum(axis=0) * (np.arange(3) != structure.up)
    size = float(np.linalg.norm(lateral))
    decided = size > max(rules.notional * gravity, 1e-6 * np.abs(forces).sum())
    if not rules.notional or not (gravity or weighs) or (decided and not rules.notional_with_lateral):
        return {"": (0.0, 0.0, 0.0)}
    if decided:
        return {"with the lateral load": tuple(lateral / size)}
    return {f"in {label}": lean for label, lean in list(_DIRECTIONS.items())[: 4 if structure.space else 2]}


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
