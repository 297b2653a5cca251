"""One evaluated design as a result."""

import numpy as np

from leansteel import __version__
from leansteel.solver.arrays import Array
from leansteel.solver.errors import listed
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.model import Model
from leansteel.solver.present.cautions import cautions
from leansteel.solver.present.checks import limit_results, member_checks, sound_utilizations
from leansteel.solver.present.response import responses
from leansteel.solver.present.stability import instability
from leansteel.solver.results import Design, GroupResult, MemberResult, ObjectiveValue, Obstacle, UnitNames

_PROPERTIES = "A Ix Sx Zx rx Iy Sy Zy ry r J Cw C rts ho weight d bf tf tw k t perimeter price Fy Fu"


def describe(evaluator: Evaluator, evaluation: Evaluation, sections: list[str] | None) -> Design:
    """`sections` are the names of the real sections, if that is what they are."""
    model, groups = evaluator.model, evaluator.model.groups
    evaluation.equilibrium.confirm()
    stable = bool(evaluation.equilibrium.stable.all())
    checks, limits = member_checks(evaluator, evaluation), list(limit_results(evaluator, evaluation))
    warnings = [*model.warnings, *cautions(evaluator, evaluation)]
    governing = worst_row(evaluator, evaluation)
    utilization = float(sound_utilizations(evaluator, evaluation)[: evaluator.rows.relations.start].max(initial=0.0))
    if not stable:
        member, check, warning = instability(evaluator, evaluation)
        checks[member].insert(0, check)
        warnings.insert(0, warning)
        named = check.model_dump(include={"check", "member", "combination", "utilization"})
        governing = Obstacle(group=groups.names[model.group[member]], **named)
    per_length = evaluation.sections.weight[0]
    members = {
        name: MemberResult.model_construct(
            group=groups.names[g],
            length=length,
            weight=length * float(per_length[g]),
            utilization=max((check.utilization for check in own), default=0.0),
            checks=own,
        )
        for name, g, length, own in zip(
            model.layout.members, model.group, model.structure.lengths.tolist(), checks, strict=True
        )
    }
    return Design(
        weight=float(per_length @ model.group_lengths),
        objective=ObjectiveValue(name=model.problem.objective, value=evaluation.objective),
        utilization=max(utilization, governing.utilization if governing else 0.0),
        passes=evaluation.passes and stable,
        warnings=warnings,
        groups=_groups(model, evaluation, members, sections),
        members=members,
        limits=limits,
        governing=governing,
        dimensions=model.dimensions,
        nodes=node_places(model) if model.dimensions else None,
        code=model.code.title,
        assumptions=_assumptions(model),
        not_checked=list(model.code.not_checked),
        units=unit_names(model),
        analyses=1,
        seconds=0.0,
        version=__version__,
        response=responses(model, evaluation),
    )


def worst_row(evaluator: Evaluator, evaluation: Evaluation) -> Obstacle | None:
    """The row furthest over, or nearest to, what it is allowed. A rule between groups counts only when broken."""
    utilizations = sound_utilizations(evaluator, evaluation)
    ratios: Array = utilizations / evaluator.allowed
    ratios[evaluator.rows.relations] *= ratios[evaluator.rows.relations] > 1 + 1e-9
    if not len(ratios):
        return None
    row = int(np.round(ratios, 12).argmax())
    return evaluator.rows.obstacle(row, float(utilizations[row]))


def _groups(
    model: Model, evaluation: Evaluation, members: dict[str, MemberResult], sections: list[str] | None
) -> dict[str, GroupResult]:
    worst: dict[str, MemberResult] = {}
    for member in members.values():
        if member.group not in worst or member.utilization > worst[member.group].utilization * (1 + 1e-12):
            worst[member.group] = member
    columns = {name: getattr(evaluation.sections, name)[0].tolist() for name in _PROPERTIES.split()}
    sizes, rates = model.groups.sizes(evaluation.sections)[0], evaluation.sections.rate[0]
    found = {}
    for g, group in enumerate(model.groups.each):
        length, member = float(model.group_lengths[g]), worst[group.name]
        found[group.name] = GroupResult(
            section=sections[g] if sections else None,
            size=sizes[g],
            properties={name: values[g] for name, values in columns.items() if np.isfinite(values[g])},
            length=length,
            weight=length * columns["weight"][g],
            objective=length * rates[g],
            utilization=member.utilization,
            governing=member.checks[0] if member.checks else None,
        )
    return found


def _assumptions(model: Model) -> list[str]:
    structure, problem = model.structure, model.problem
    order = "Second-order (P-Δ and P-δ)" if structure.second_order else "First-order"
    found = [f"{order} elastic analysis on centre lines, without shear deformation or warping restraint."]
    if not structure.space:
        found.append("A plane model: every node is taken as held out of the plane and against twist.")
    if not problem.analysis.axial_deformation:
        found.append("Axial deformation of frame members is neglected.")
    if not model.loading.self_weight:
        found.append("The structure's own weight is not added to the loads.")
    elif not structure.frame.all():
        found.append("A bar's own weight goes to its nodes, and does not bend it.")
    if beams := [group.name for group in model.groups.each if group.parameters.role == "beam"]:
        found.append(f"Axial force is left out of the checks of {listed(beams)} (role: beam).")
    if problem.solver.tolerance:
        found.append(f"An available design may exceed its limits by {100 * problem.solver.tolerance:g} %.")
    return found + model.code.assumptions()


def node_places(model: Model) -> dict[str, list[float]]:
    places = model.structure.coordinates[:, : 2 + model.structure.space].tolist()
    return dict(zip(model.layout.nodes, places, strict=True))


def unit_names(model: Model) -> UnitNames:
    units = model.problem.units
    return UnitNames(length=units.length, force=units.force, mass=units.mass, temperature=units.degrees)
