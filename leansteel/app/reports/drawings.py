"""The report's drawings: the model, the sections chosen and the forces that govern them."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from leansteel.app.reports import dimensions, symbols
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import Rating, called
from leansteel.app.reports.sketch import Sketch, View, whole
from leansteel.solver.results import Response

MOST_COMBINATIONS = 3
_CROWDED = 40  # members, past which an oblique view is a tangle, and planes are drawn as well
_MOST_VALUES = 60  # written on one diagram
DENSE = 240  # members, past which there is no room for names, or for rows of arrows
_THIRD_PAGE, _HALF_PAGE, _WHOLE_PAGE = 270, 380, 760  # heights of drawings
_DIAGRAMS = {"M": ("Bending moment", "moment"), "N": ("Axial force", "force")}


def model(handover: Handover) -> Sketch:
    sketch = bare(handover, whole(handover.outline), "Members and supports.", "member", explained=True)
    if _has_room_for_names(sketch.view):
        for name in sketch.nodes:
            sketch.label_node(name)
        for name in sketch.view.members:
            sketch.label_member(name, name)
    return sketch


def supports(handover: Handover) -> list[Sketch]:
    """With their names, where the drawing of the model had no room for them."""
    if _has_room_for_names(whole(handover.outline)):
        return []
    sketch = bare(handover, whole(handover.outline), "The supports.", "member faint", small=True)
    for name in (name for name in handover.outline.supports if name in sketch.nodes):
        below = sketch.nodes[name] + [0, 9]
        if not sketch.label_beside(below, np.array([0, 1]), name, "node"):
            sketch.label_near(below, name, "node")
    return [sketch]


def _has_room_for_names(view: View) -> bool:
    return len(view.members) <= (_CROWDED if view.oblique else DENSE)


def sections(handover: Handover, planes: list[View]) -> list[Sketch]:
    """The whole, and then each of the `planes`, which carry the labels if they show every group."""
    outline = handover.outline
    shown = {outline.members[name].group for view in planes for name in view.members}
    labelled = len(shown) < len(outline.groups)
    return [_sections(handover, whole(outline), labelled), *(_sections(handover, view, True) for view in planes)]


def diagrams(handover: Handover, planes: list[View]) -> list[Sketch]:
    """For the analyses that govern the most groups."""
    responses, outline = handover.design.response or {}, handover.outline
    checks = (group.governing for group in handover.design.groups.values() if group.governing)
    counted = Counter(check.variant or check.combination for check in checks) or Counter(list(responses))
    stable = [name for name, _ in counted.most_common() if name in handover.stable]
    first = {responses[name].combination: name for name in reversed(stable)}  # a combination's variants look alike
    governing = [name for name in stable if name in first.values()]
    upright = [view for view in planes if view.axes[1, 2] and len(outline.members) > _CROWDED]
    view = max(upright, key=lambda view: _weight(handover, view), default=whole(outline))
    view = replace(view, title=view.own_title or view.title)
    shown: tuple[str, ...] = ("M", "N") if handover.bent.intersection(view.members) else ("N",)
    if 2 * sum(outline.members[name].type != "frame" for name in view.members) > len(view.members):
        shown = shown[::-1]  # in a truss the axial force comes first
    count = MOST_COMBINATIONS if len(outline.members) <= _CROWDED else 1
    return [_diagram(handover, view, name, responses[name], symbol) for name in governing[:count] for symbol in shown]


def _weight(handover: Handover, view: View) -> float:
    return sum(handover.design.members[name].weight for name in view.members)


def bare(
    handover: Handover, view: View, caption: str, style: str | None, small: bool = False, explained: bool = False
) -> Sketch:
    """The supports, and the members in `style` if one is given. One that is `explained` has its joints and floors."""
    outline = handover.outline
    heights = [_THIRD_PAGE if small else _HALF_PAGE, _HALF_PAGE, _WHOLE_PAGE]
    count = len(view.members) / (4 if view.oblique else 1)  # an oblique view has no labels to make room for
    sketch = Sketch(outline, view, caption, heights[(len(view.members) > 12) + (count > 1.5 * _CROWDED)])
    if explained:
        symbols.diaphragms(sketch)
    symbols.offsets(sketch)
    for name in view.members if style else ():
        sketch.path(str(style), [sketch.along(name, 0), sketch.along(name, 1)])
    symbols.supports(sketch, handover.quantities if explained else None)
    if explained:
        symbols.member_ends(sketch)
    else:
        sketch.key.clear()
    if outline.space and not view.sloping:
        _axes(sketch)
    return sketch


def _axes(sketch: Sketch) -> None:
    origin = np.array([18.0, sketch.height - 18.0])
    for name, vector in zip("xyz", np.eye(3), strict=True):
        if (way := sketch.direction(vector)).any():
            sketch.arrow("axis", origin + 20 * way, 20 * way)
            sketch.label_beside(origin + 20 * way, way, name, "node")


def _sections(handover: Handover, view: View, labels: bool) -> Sketch:
    sketch = bare(handover, view, "Sections, coloured by utilization.", None)
    ratings = {
        name: max(map(handover.rate_member, view.twins.get(name, [name])), key=_severity) for name in view.members
    }
    symbols.haunches(sketch, {name: group.properties.get("d", 0.0) for name, group in handover.design.groups.items()})
    names = sorted(view.members, key=lambda name: -ratings[name].utilization)
    for name in reversed(names):
        sketch.path(f"rated {ratings[name].band}", [sketch.along(name, 0), sketch.along(name, 1)])
    if not view.oblique:
        symbols.piercing(sketch)
        dimensions.draw(sketch, handover.quantities)
    if not labels:
        return sketch
    # Every group gets its turn before any gets a second label.
    labelled, waiting = set(), []
    texts = {group: handover.section(group).removeprefix("A = ") for group in handover.outline.groups}
    for name in names:
        group = handover.outline.members[name].group
        if group not in labelled and sketch.label_member(name, texts[group], needed=True):
            labelled.add(group)
        else:
            waiting.append(name)
    for name in () if view.oblique else waiting:
        sketch.label_member(name, texts[handover.outline.members[name].group])
    return sketch


def _severity(rating: Rating) -> tuple[bool, float]:
    return rating.verdict == "fails", rating.utilization


def _diagram(handover: Handover, view: View, analysis: str, response: Response, symbol: str) -> Sketch:
    (title, kind), quantities = _DIAGRAMS[symbol], handover.quantities
    sense = "drawn on the tension side" if symbol == "M" else "tension positive and blue"
    caption = f"{quantities.heading(title, kind)} under {called('combination', analysis)}, {sense}."
    sketch = bare(handover, view, caption, "member", small=True)
    series = {name: np.array(getattr(response.members[name], symbol)) for name in view.members}
    largest = max(np.abs(values).max() for values in series.values())
    peaks = []
    for name, values in series.items():
        if np.abs(values).max() <= 1e-6 * largest:
            continue
        member = handover.outline.members[name]
        side = sketch.direction(member.y_axis)
        if symbol == "N":  # it has no side of its own, and local y may point out of the sheet
            run = sketch.along(name, 1) - sketch.along(name, 0)
            side = np.array([run[1], -run[0]]) / (math.hypot(*run) or 1.0)
            side *= np.sign(side @ (sketch.along(name, 0.5) - [sketch.width / 2, sketch.height / 2])) or 1  # outwards
        offsets = np.outer(values / largest * sketch.reach * (-1 if symbol == "M" else 0.5), side)
        shares = np.array(response.members[name].stations) / member.length
        feet = np.array([sketch.along(name, share) for share in shares])
        # The axial force can change sign at an inner node, so each piece has its own colour and label.
        steps = np.flatnonzero((np.diff(shares) < 1e-9) & bool(member.through and symbol == "N")) + 1
        for piece in np.split(np.arange(len(values)), steps):
            if symbol == "N" and values[piece].mean() < 0:  # its colour tells its sign
                offsets[piece] *= -1
            own, start, end = values[piece], feet[piece[0]], feet[piece[-1]]
            style = "diagram pushed" if symbol == "N" and own.mean() < 0 else "diagram"
            sketch.path(style, [start, *(feet + offsets)[piece], end], closed=True)
            for i in set(piece[[own.argmax(), own.argmin()] if symbol == "M" else [np.abs(own).argmax()]]):
                at = (feet[i] if symbol == "M" else (start + end) / 2) + offsets[i]
                peaks.append((abs(values[i]), values[i], at, offsets[i]))
    for size, value, at, way in sorted(peaks, key=lambda peak: -peak[0])[:_MOST_VALUES]:
        if size > 0.02 * largest and way.any():
            sketch.label_beside(at, way, quantities.number(size if symbol == "M" else value, kind, 3), "value")
    return sketch
