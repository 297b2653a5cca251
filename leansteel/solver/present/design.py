"""One evaluated design as a result."""

from collections.abc import Mapping

import numpy as np

from leansteel import __version__
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.model import Model
from leansteel.solver.present.assumptions import assumptions
from leansteel.solver.present.building import frequency, frequency_remarks, storey_drifts, unchecked_warnings
from leansteel.solver.present.cautions import cautions
from leansteel.solver.present.checks import Checked, limit_results, member_checks
from leansteel.solver.present.lengths import member_lengths
from leansteel.solver.present.on_request import OnRequest
from leansteel.solver.present.reliance import Reliance
from leansteel.solver.present.response import Analysed, responses
from leansteel.solver.present.restraints import Restraints
from leansteel.solver.present.stability import buckling_mode, critical_load_factors, instability
from leansteel.solver.present.supports import floor_assumptions
from leansteel.solver.present.tube_joint_remarks import joint_remarks
from leansteel.solver.results import (
    CheckResult,
    CombinationOutline,
    Design,
    GroupResult,
    MemberResult,
    ObjectiveValue,
    Obstacle,
    Response,
    UnitNames,
)
from leansteel.solver.work import uncollected

_PROPERTIES = "A Av Av_minor Ix Sx Zx rx Iy Sy Zy ry r J Cw C rts ho weight d bf tf tw k t perimeter price Fy Fu"
_PROPERTIES += " bf_bottom tf_bottom leg gap xc yc xo yo beta Sx_top Sx_bottom Sy_heel rx_leg ry_leg r_single Wn"


@uncollected()
def describe(evaluator: Evaluator, evaluation: Evaluation, sections: list[str] | None) -> Design:
    """`sections` are the names of the real sections, if that is what they are."""
    model, groups, checked = evaluator.model, evaluator.model.groups, Checked(evaluator, evaluation)
    utilization, governing, passes, unstable = verdict(checked)
    restraints = Restraints(checked)
    checks, reliance, (on_mass, of_frequency) = (
        member_checks(checked),
        Reliance(checked, restraints),
        frequency_remarks(model),
    )
    warnings = [*reliance.warnings(), *unchecked_warnings(checked), *model.warnings, *on_mass, *cautions(checked)]
    welded = joint_remarks(checked)
    warnings += welded.warnings
    warnings.sort(key=lambda warning: warning not in model.problem.caveats)  # what the model leaves out comes first
    if unstable:
        element, check, warning = unstable
        checks[model.lines.member[element]].insert(0, check)
        warnings.insert(0, warning)
    lowest, vibration_mode = frequency(checked)
    members, mode = _members(checked, checks), buckling_mode(checked)
    design = Design(
        weight=float(model.weight(evaluation.sections)[0]),
        objective=ObjectiveValue(name=model.problem.objective, value=evaluation.objective),
        utilization=utilization,
        passes=passes,
        warnings=warnings,
        notes=list(model.notes),
        critical_load_factor=critical_load_factors(model, checked.stability)[mode.combination] if mode else None,
        buckling_mode=mode,
        restraints=restraints.listed(),
        frequency=lowest,
        vibration_mode=vibration_mode,
        storeys=storey_drifts(checked),
        combinations=combinations(model),
        groups=_groups(model, evaluation, members, sections),
        members=members,
        limits=list(limit_results(checked)),
        tube_joints=welded.joints,
        governing=governing,
        dimensions=model.dimensions,
        nodes=node_places(model) if model.dimensions else None,
        code=model.code.title,
        assumptions=[
            *assumptions(model),
            *floor_assumptions(model, evaluation.equilibrium),
            *of_frequency,
            *reliance.assumptions,
            *model.code.assumptions(),
            *model.code.shape_assumptions(evaluation.sections.shape),
            *welded.assumptions,
        ],
        not_checked=[
            *(f"group '{each.name}', which is only analysed" for each in groups.each if not each.checked),
            *welded.not_checked(model),
        ],
        units=unit_names(model),
        analyses=1,
        seconds=0.0,
        version=__version__,
    )
    design.response = _response(checked)
    return design


def _response(checked: Checked) -> Mapping[str, Response]:
    model, found = checked.model, checked.evaluation
    if checked.large:
        return OnRequest(model, found.sections, found.equilibrium, found.forces)
    factors = critical_load_factors(model, checked.stability)
    return dict(responses(model, Analysed(found.equilibrium, found.forces), factors))


def verdict(checked: Checked) -> tuple[float, Obstacle | None, bool, tuple[int, CheckResult, str] | None]:
    """The utilization, what governs, whether the design passes, and its `instability` if it has one."""
    model, evaluation = checked.model, checked.evaluation
    evaluation.equilibrium.confirm()
    governing, unstable = (
        checked.evaluator.governing(checked.utilizations),
        None if evaluation.equilibrium.stable.all() else instability(checked),
    )
    if unstable:
        named = unstable[1].model_dump(include={"check", "member", "combination", "utilization"})
        governing = Obstacle(group=model.groups.names[model.group[unstable[0]]], **named)
    highest = float(checked.utilizations.max(initial=0.0, where=~checked.evaluator.rows.rules))
    return (
        max(highest, governing.utilization if governing else 0.0),
        governing,
        evaluation.passes and not unstable,
        unstable,
    )


def combinations(model: Model) -> dict[str, CombinationOutline]:
    return {name: CombinationOutline(**dict(each)) for name, each in model.problem.all_combinations.items()}


def _members(checked: Checked, checks: list[list[CheckResult]]) -> dict[str, MemberResult]:
    model = checked.model
    lines, per_length = model.lines, model.profiles.at_elements(checked.evaluation.sections).weight[0]
    weights = np.bincount(lines.member, per_length * lines.lengths).tolist()
    each = model.problem.members.items(), lines.member_lengths.tolist(), weights, checks, member_lengths(checked)
    return {
        name: MemberResult(
            group=member.group,
            length=length,
            weight=weight,
            utilization=max((check.utilization for check in own), default=0.0),
            checks=own,
            lengths=lengths,
        )
        for (name, member), length, weight, own, lengths in zip(*each, strict=True)
    }


def _groups(
    model: Model, evaluation: Evaluation, members: dict[str, MemberResult], sections: list[str] | None
) -> dict[str, GroupResult]:
    worst: dict[str, MemberResult] = {}
    for member in members.values():
        if member.group not in worst or member.utilization > worst[member.group].utilization * (1 + 1e-12):
            worst[member.group] = member
    columns = {name: getattr(evaluation.sections, name)[0].tolist() for name in _PROPERTIES.split()}
    sizes = model.groups.sizes(evaluation.sections)[0]
    weights, costs = model.profiles.weights(evaluation.sections)[0], model.profiles.costs(evaluation.sections)[0]
    found = {}
    for g, group in enumerate(model.groups.each):
        length, member = float(model.group_lengths[g]), worst[group.name]
        found[group.name] = GroupResult(
            section=sections[g] if sections else None,
            size=sizes[g],
            properties={name: values[g] for name, values in columns.items() if np.isfinite(values[g])},
            length=length,
            weight=weights[g],
            objective=costs[g],
            utilization=member.utilization,
            governing=member.checks[0] if member.checks else None,
            checked=group.checked,
        )
    return found


def node_places(model: Model) -> dict[str, list[float]]:
    places = model.structure.coordinates[:, : 2 + model.structure.space].tolist()
    return dict(zip(model.problem.nodes, places, strict=False))


def unit_names(model: Model) -> UnitNames:
    units = model.problem.units
    return UnitNames(length=units.length, force=units.force, mass=units.mass, temperature=units.degrees)
