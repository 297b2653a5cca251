"""A mechanism, and the forces at the ultimate loads, by the members' own names and axes."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.arrays import Array
from leansteel.solver.plastic.frame import Frame, Ultimate
from leansteel.solver.plastic.part2 import MOMENT
from leansteel.solver.plastic.program import BOUNDLESS, Limit
from leansteel.solver.results import CollapseMechanism, Hinge, MemberResponse, Response

_IN_PLANE = {0: "fx", 1: "fy", 5: "mz"}
_NOTHING = 1e-7  # of the work done
_ONE_HINGE = 0.02  # of a stretch: stations that yield closer together than this straddle one peak
_DIVISIONS = 8  # of each stretch, in a diagram


def mechanism(frame: Frame, ultimate: Ultimate, collapse: Limit, within_rules: Limit) -> CollapseMechanism | None:
    """None if no multiple of the loads brings one about."""
    if collapse.factor > BOUNDLESS / 2 or collapse.unknowns is None:
        return None
    hinges = list(_hinges(frame, ultimate, collapse, collapse.unknowns * collapse.factor))
    turned = max((abs(hinge.rotation) for hinge in hinges), default=0.0)
    scale = turned or max((abs(hinge.extension) for hinge in hinges), default=1.0)
    for hinge in hinges:
        hinge.rotation, hinge.extension = hinge.rotation / scale, hinge.extension / scale
    return CollapseMechanism(
        combination=ultimate.combination,
        load_factor=ultimate.load_factor,
        collapse_factor=collapse.factor * ultimate.load_factor,
        usable_factor=min(within_rules.factor / (1 + frame.tolerance), collapse.factor) * ultimate.load_factor,
        hinges=hinges,
        displacements=_movements(frame, collapse.flow.movements / scale),
    )


def _hinges(frame: Frame, ultimate: Ultimate, collapse: Limit, unknowns: Array) -> Iterator[Hinge]:
    statics, flow, model = ultimate.statics, collapse.flow, frame.model
    places: list[list[float]] = []  # stretch, t, rotation, extension
    for i in np.lexsort((flow.t, flow.stretch)):
        stretch, t, turns = int(flow.stretch[i]), flow.t[i], flow.force[i] == MOMENT
        force = (statics.moment if turns else statics.axial).forms(flow.stretch[[i]], flow.t[[i]]) @ unknowns
        if flow.amount[i] * force[0] < _NOTHING * collapse.factor:
            continue
        if not places or places[-1][0] != stretch or t - places[-1][1] > _ONE_HINGE:
            places.append([stretch, t, 0.0, 0.0])
        place = places[-1]
        place[2 if turns else 3] += flow.amount[i]
        if turns:
            place[1] += (t - place[1]) * flow.amount[i] / place[2]
    element = statics.element[[int(place[0]) for place in places]]
    for span in set(frame.span[element].tolist()):
        # A span has one axial force in the program, so its hinges share what it stretches.
        own = [place for place, e in zip(places, element, strict=True) if frame.span[e] == span]
        turned, stretched = sum(abs(place[2]) for place in own), sum(place[3] for place in own)
        for place in own if turned else ():
            place[3] = stretched * abs(place[2]) / turned
    for (number, t, rotation, extension), e in zip(places, element.tolist(), strict=True):
        if rotation or extension:
            at, share = np.array([int(number)]), np.array([t])
            x, sign = float(statics.position(at, share)[0]), model.lines.signs[e, 1]
            end = np.flatnonzero(np.abs(x / model.lines.lengths[e] - [0, 1]) < 1e-9)
            yield Hinge(
                member=model.lines.names[e],
                at=float(model.lines.along_member(e, x)),
                node=model.layout.nodes[model.lines.ends[e, end[0]]] if len(end) else None,
                rotation=sign * rotation,
                extension=extension,
                M=sign * (statics.moment.forms(at, share) @ unknowns)[0],
                N=(statics.axial.forms(at, share) @ unknowns)[0],
            )


def _movements(frame: Frame, values: Array) -> dict[str, dict[str, float]]:
    rows = zip(frame.model.problem.nodes, (values + 0.0).tolist(), strict=False)
    return {name: {FREEDOMS[i]: row[i] for i in _IN_PLANE} for name, row in rows}


def response(frame: Frame, ultimate: Ultimate, unknowns: Array) -> Response:
    """Rigid steel does not move before it collapses, so its displacements are zero."""
    model, statics, lines = frame.model, ultimate.statics, frame.model.lines
    even = np.linspace(0, 1, _DIVISIONS + 1)[:, None] + np.zeros(len(statics.element))
    t = np.sort(np.vstack([even, statics.moment.extremes(unknowns)[0][2:]]), axis=0)
    kept, signs = np.diff(t, axis=0, prepend=-1.0) > 1e-9, lines.signs[statics.element].T
    series = {
        "stations": lines.along_member(statics.element, statics.position(np.arange(t.shape[1]), t)),
        "N": statics.axial.at(unknowns, t),
        "V": signs[0] * signs[1] * statics.shear.at(unknowns, t),
        "M": signs[1] * statics.moment.at(unknowns, t),
        "deflection": 0 * t,
    }
    members = {}
    for number, (name, elements) in enumerate(zip(model.layout.members, lines.of_member, strict=True)):
        own = (kept & (lines.member[statics.element] == number)).T
        members[name] = MemberResponse.model_validate(
            {key: (values.T[own][:: elements.step] + 0.0).tolist() for key, values in series.items()}
        )
    held, index = (statics.reactions @ unknowns).reshape(-1, 6) + 0.0, model.layout.node_index
    return Response(
        combination=ultimate.combination,
        basis=f"rigid-plastic, at {ultimate.load_factor:g} × the loads",
        displacements=_movements(frame, 0 * held),
        reactions={
            name: {key: float(held[index[name], i]) for i, key in _IN_PLANE.items()} for name in model.problem.supports
        },
        members=members,
    )
