"""A problem in plain numbers, and the design space of one with two free groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.model import Model
from leansteel.solver.model.depths import ENDS, Elevation
from leansteel.solver.optimize.continuous.starts import with_best_fit
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.present.design import combinations, node_places, unit_names
from leansteel.solver.present.display import display_units
from leansteel.solver.results import DesignSpace, GroupOutline, MemberOutline, Outline, SupportOutline

_JOINED = ("end_springs", "offsets", "stiffness")
_GRID_SECONDS = 1.5  # nominal
_OFF_THE_SCALE = 100.0


def outline(model: Model) -> Outline:
    problem, structure, layout = model.problem, model.structure, model.layout
    lines, webs = model.lines, model.lines.axes[:, 1] * model.lines.signs[:, 1:2] + 0.0
    held = layout.supports & structure.in_play
    return Outline(
        name=problem.name,
        units=unit_names(model),
        space=structure.space,
        code=model.code.title,
        nodes=node_places(model),
        supports={n: [FREEDOMS[i] for i in np.flatnonzero(held[layout.node_index[n]])] for n in problem.supports},
        support_details=dict(_support_details(model)),
        diaphragms={
            name: [layout.nodes[i] for i in nodes]
            for name, nodes in zip(problem.diaphragms, layout.floors, strict=True)
        },
        held=problem.held,
        members={
            name: MemberOutline(
                nodes=(member.nodes[0], member.nodes[-1]),
                through=list(member.nodes[1:-1]),
                group=member.group,
                type=member.type,
                length=lines.member_lengths[i],
                y_axis=webs[lines.of_member[i][0], : 2 + structure.space].tolist(),
                releases=member.releases.model_dump(),
                **{name: part.model_dump(exclude_defaults=True) for name in _JOINED if (part := getattr(member, name))},
                **_depths(layout.elevations.get(name)),
            )
            for i, (name, member) in enumerate(problem.members.items())
        },
        groups={
            group.name: GroupOutline(
                material=group.material,
                steel={
                    name: value
                    for name in ("E", "G", "density", "Fy", "Fu", "alpha")
                    if (value := getattr(group.steel, name))
                },
                size="Ix" if group.offer.size == "Ix" else "A",
                size_range=(group.offer.table[group.offer.size].min(), group.offer.table[group.offer.size].max()),
                candidates=[] if group.offer.ranged else list(group.offer.table.names),
                max_utilization=problem.groups[group.name].max_utilization or problem.max_utilization or 1,
                current=None if (given := problem.groups[group.name].current) is None else str(given),
                checked=group.checked,
            )
            for group in model.groups.each
        },
        load_cases=dict(model.cases.outlines),
        kinds={name: case.kind for name, case in problem.load_cases.items() if case.kind},
        combinations=combinations(model),
        max_utilization=problem.max_utilization or 1,
        tolerance=problem.solver.tolerance,
        display_units=display_units(problem.units),
        warnings=model.warnings,
        notes=model.notes,
    )


def _depths(elevation: Elevation | None) -> dict[str, Any]:
    """As the dimensions have made them."""
    if elevation is None:
        return {}
    given = ((end, cutting._asdict()) for end, cutting in zip(ENDS, elevation.haunches, strict=True) if cutting)
    haunches = {end: {name: size for name, size in sizes.items() if size is not None} for end, sizes in given}
    return {"haunches": haunches, "taper": dict(zip(ENDS, elevation.taper or (), strict=False))}


def _support_details(model: Model) -> Iterator[tuple[str, SupportOutline]]:
    ground = model.layout.ground
    sprung = model.layout.supports & ~ground.rigid & model.structure.in_play
    for node in np.flatnonzero(sprung.any(axis=1) | ground.lifts | (ground.angle != 0)):
        springs = {FREEDOMS[i]: ground.stiffness[node, i] for i in np.flatnonzero(sprung[node])}
        yield (
            model.layout.nodes[node],
            SupportOutline(springs=springs, angle=ground.angle[node], lift_off=bool(ground.lifts[node])),
        )


def design_space(model: Model) -> DesignSpace | None:
    """A grid in equal ratios of size over the whole range of both groups; None unless just two are free.

    A plastic design has none.
    """
    if (model.groups.count > 1).sum() != 2 or model.problem.analysis.plastic:
        return None
    model = with_best_fit(model, Watch(np.inf, None))  # the curves that the solver's path lies on
    groups, evaluator = model.groups, Evaluator(model)
    low, high = groups.curves.low, groups.curves.high
    free = np.flatnonzero(high > low)
    if len(free) != 2:
        return None
    side = int(np.clip(np.sqrt(_GRID_SECONDS / evaluator.effort), 4, 120))
    axes = [np.linspace(low[g], high[g], side) for g in free]
    x = np.broadcast_to(low, (side, side, len(groups))).copy()
    x[..., free[0]], x[..., free[1]] = np.meshgrid(*axes)
    batches = x if evaluator.effort < 5e-4 else x.reshape(-1, 1, len(groups))
    ratios = np.concatenate([evaluator.evaluate(groups.sized(batch)).worst for batch in batches])
    return DesignSpace(
        groups=(groups.names[free[0]], groups.names[free[1]]),
        sizes=(np.exp(axes[0]).tolist(), np.exp(axes[1]).tolist()),
        weight=model.weight(groups.sized(x)).tolist(),
        ratio=np.minimum(ratios, _OFF_THE_SCALE).reshape(side, side).tolist(),
    )
