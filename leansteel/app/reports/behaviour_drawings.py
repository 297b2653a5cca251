"""The report's drawings of how the structure deflects, and of where it must be held."""

import numpy as np

from leansteel.app.reports import along
from leansteel.app.reports.drawings import DENSE, bare
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import called
from leansteel.app.reports.sketch import Sketch, whole
from leansteel.solver.arrays import Array
from leansteel.solver.results import Restraint

_SECOND_SHAPE = 0.05  # of the greater movement, below which the one at right angles gets no drawing of its own
_DROWNED = 4  # times the sway, from which the sag of the beams would hide it
_FLANGE = 5.0  # on the sheet, from a member's line
_LEAST_REACH = 20.0  # on the sheet, of the greatest movement
_SIDES = {"top flange": 1, "bottom flange": -1}


def deflected(handover: Handover) -> list[Sketch]:
    """Under the service loads that move it most up or down, and under those that move it most sideways."""
    reaches = {analysis: _reaches(handover, analysis) for analysis in handover.in_service}
    if not reaches or not (most := np.max(list(reaches.values()), axis=0)).any():
        return []
    ways = [way for way in (0, 1) if most[way] > _SECOND_SHAPE * most.max()]
    chosen = {max(reaches, key=lambda analysis: reaches[analysis][way]): way for way in reversed(ways)}
    return [
        _deflected(handover, analysis, level=way == 1 and reaches[analysis][0] > _DROWNED * reaches[analysis][1])
        for analysis, way in sorted(chosen.items(), key=lambda each: each[1])
    ]


def restraints(handover: Handover) -> list[Sketch]:
    """Those that the model's own members do not supply. None, where there would be too many to tell apart."""
    outside = [each for each in handover.design.restraints if each.source != "modelled"]
    if not outside or len(handover.outline.members) > DENSE:
        return []
    sketch = bare(handover, whole(handover.outline), "Where the steel must be held.", "member faint")
    for each in outside:
        _restraint(sketch, each)
    for name in dict.fromkeys(each.node for each in outside if each.node in sketch.nodes):
        sketch.label_node(str(name))
    return [sketch]


def _reaches(handover: Handover, analysis: str) -> Array:
    """About how far it moves: up or down, and sideways."""
    outline, response = handover.outline, handover.stable[analysis]
    axes = "xyz"[: 2 + outline.space]
    moved = {node: np.array([own[axis] for axis in axes]) for node, own in response.displacements.items()}
    points = list(moved.values())
    for name, member in outline.members.items():
        bow = max(response.members[name].deflection, key=abs)
        points.append((moved[member.nodes[0]] + moved[member.nodes[1]]) / 2 + bow * np.array(member.y_axis))
    sizes = np.abs(points)
    return np.array([sizes[:, -1].max(), np.linalg.norm(sizes[:, :-1], axis=1).max()])


def _deflected(handover: Handover, analysis: str, level: bool) -> Sketch:
    """One that is `level` leaves out the vertical movements."""
    outline, response, quantities = handover.outline, handover.stable[analysis], handover.quantities
    sketch = bare(handover, whole(outline), "", "member faint")
    moves = {name: along.movement(outline, response, name) for name in outline.members}
    for own in moves.values() if level else ():
        own[:, -1] = 0.0
    scale = max(sketch.reach, _LEAST_REACH) / max(np.linalg.norm(own, axis=1).max() for own in moves.values())
    drawn = []
    for name, own in moves.items():
        shares = np.array(response.members[name].stations) / outline.members[name].length
        drawn.append(
            [sketch.along(name, at) + scale * sketch.direction(by) for at, by in zip(shares, own, strict=True)]
        )
        sketch.path("deflected", drawn[-1])
    points, every = np.concatenate(drawn), np.concatenate(list(moves.values()))
    greatest = []
    for axis, i in enumerate(np.abs(every).argmax(axis=0)):
        if abs(every[i, axis]) * scale > _SECOND_SHAPE * sketch.reach:
            greatest.append(f"d{'xyz'[axis]}\u00a0=\u00a0{quantities.text(every[i, axis], 'length')}")
            sketch.path("peak", [points[i], points[i]])
            if not outline.space:  # in a tangle, the caption must do
                sketch.label_near(points[i], greatest[-1], "value")
    what, under = "Sideways movement alone" if level else "Deflected shape", called("combination", analysis)
    marks = f"Dots mark the greatest: {', '.join(greatest)}."
    sketch.caption = f"{what} under {under} ({response.basis}), exaggerated. {marks}{sketch.caption}"
    return sketch


def _restraint(sketch: Sketch, restraint: Restraint) -> None:
    style = "held assumed" if restraint.source == "assumed" else "held"
    if restraint.source == "assumed":
        sketch.key["Orange is ASSUMED: nothing in the problem vouches for it."] = None
    if restraint.member is None:
        places, side = [sketch.nodes[str(restraint.node)]], 0
    else:
        member, side = sketch.outline.members[restraint.member], _SIDES.get(restraint.holds, 0)
        shift = side * _FLANGE * sketch.direction(member.y_axis)
        reach = [restraint.at or 0.0, *([] if restraint.to is None else [restraint.to])]
        places = [sketch.along(restraint.member, at / member.length) + shift for at in reach]
    if len(places) > 1:
        sketch.path(style, places)
        sketch.key["A thick line is a continuous restraint."] = None
    elif side or restraint.holds != "both flanges":
        sketch.path(f"{style} point", places * 2)
        sketch.key["A dot holds it one way only: the flange on that side, or the centre of the section."] = None
    else:
        for arm in (np.array([4, 4]), np.array([4, -4])):
            sketch.path(style, [places[0] - arm, places[0] + arm])
        sketch.reserve(places[0], 4)
        sketch.key["A cross holds both flanges: sideways, and against twist."] = None
