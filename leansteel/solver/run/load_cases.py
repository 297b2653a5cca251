"""The reactions under each load case by itself, which a foundation designer combines by other rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from leansteel.solver.model import Model
from leansteel.solver.model.build import place
from leansteel.solver.model.geometry import Layout
from leansteel.solver.problem.document import Limits, Problem
from leansteel.solver.problem.joints import SupportSpec
from leansteel.solver.problem.loads import Combination
from leansteel.solver.results import Design
from leansteel.solver.run.check import check
from leansteel.solver.run.numerics import numerics


@dataclass(frozen=True)
class CaseReactions:
    """By node and then by component, as in a `Response`. None if this case alone leaves a mechanism of slack stays."""

    case: str
    reversed: bool
    reactions: Mapping[str, Mapping[str, float]] | None


@numerics()
def reactions_by_case(model: Model, design: Design) -> list[CaseReactions]:
    """Unfactored, at first order and nominal stiffness, with no imperfection. Raises `SolverError`.

    Every support holds down, since wind without the weight would overturn one that lifts off. Tension-only members go
    slack as that case alone would make them. Its reverse is then not its negative, so where a combination reverses
    it, that is analysed too. An ideal size is analysed as the nearest real section.
    """
    problem = model.problem
    stayed = any(member.type == "tension-only" for member in problem.members.values())
    turned = {case for each in problem.all_combinations.values() for case, factor in each.factors.items() if factor < 0}
    senses = [
        (case, sign) for case in problem.load_cases for sign in (1, -1) if sign > 0 or (stayed and case in turned)
    ]
    alone = {str(i): Combination(factors={case: sign}, use="service") for i, (case, sign) in enumerate(senses)}
    setting = replace(model.code.setting, second_order=False)
    plain = place(Layout(_plain(problem, alone)), model.groups, setting, design.dimensions or model.dimensions)
    responses = check(plain, _sections(model, design)).response or {}
    return [
        CaseReactions(case, sign < 0, responses[name].reactions if responses[name].stable else None)
        for name, (case, sign) in zip(alone, senses, strict=True)
    ]


def _plain(problem: Problem, combinations: dict[str, Combination]) -> Problem:
    """Elastic, with nothing to check and nothing that lifts."""
    supports = {
        node: support.model_copy(update={"lift_off": False}) if isinstance(support, SupportSpec) else support
        for node, support in problem.supports.items()
    }
    changes = {"combinations": combinations, "generate_combinations": None, "limits": Limits(), "tube_joints": False}
    elastic = problem.analysis.model_copy(update={"plastic": False})
    return problem.model_copy(update=changes | {"supports": supports, "analysis": elastic})


def _sections(model: Model, design: Design) -> dict[str, str | float]:
    """As `check` takes them. It finds a group's `current` section by itself, even one that is in no table."""
    found: dict[str, str | float] = {}
    for group in model.groups.each:
        result, offer = design.groups[group.name], group.offer
        if result.section is not None and result.section == model.problem.groups[group.name].current:
            continue
        if offer.ranged:
            found[group.name] = result.properties["A"]
        else:
            nearest = int(np.abs(np.log(offer.table[offer.size] / result.size)).argmin())
            found[group.name] = result.section or offer.table.names[nearest]
    return found
