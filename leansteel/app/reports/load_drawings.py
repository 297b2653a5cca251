"""The report's drawing of each load case."""

import math

import numpy as np

from leansteel.app.reports import entered
from leansteel.app.reports.drawings import DENSE, bare
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.sketch import Sketch, ends, whole
from leansteel.solver.arrays import Array
from leansteel.solver.results import LoadOutline

MOST_LOAD_CASES = 8
_FEW, _FEW_IN_SPACE = 30, 6  # loads, past which each value is written only once
_KINDS = {"force": "force", "point": "force", "distributed": "force per length", "moment": "moment", "area": "pressure"}
_UP_RIGHT = np.array([1.0, -1.0])


def cases(handover: Handover) -> list[Sketch]:
    """An area load is drawn as its pressure, and not as its shares on the members."""
    given = {name: [load for load in own if not load.from_area] for name, own in handover.outline.load_cases.items()}
    drawn = [(name, own) for name, own in given.items() if any(load.value for load in own)]
    return [_loads(handover, name, own) for name, own in drawn[:MOST_LOAD_CASES]]


def _loads(handover: Handover, case: str, own: list[LoadOutline]) -> Sketch:
    sketch = bare(handover, whole(handover.outline), f"Load case {case}.", "member faint", small=True)
    largest: dict[str | None, float] = {}
    for load in own:
        kind = _KINDS.get(load.kind)
        largest[kind] = max(largest.get(kind, 0.0), math.hypot(*load.value), math.hypot(*load.end_value or ()))
    roomy = len(own) <= (_FEW_IN_SPACE if sketch.view.oblique else _FEW)
    written, projected = set[str](), entered.projected(handover, case)
    for load in own:
        kind, size = _KINDS.get(load.kind), max(math.hypot(*load.value), math.hypot(*load.end_value or ()))
        if not size:
            continue
        if load.kind == "distributed":
            at, way = _spread(sketch, load, 0.6 * sketch.reach / largest[kind])
        elif load.kind == "area":
            at, way = _pressure(sketch, load, 18 * (0.5 + 0.5 * size / largest[kind]) / size, len(own) <= _FEW)
        else:
            at, way = _concentrated(sketch, load, max(sketch.reach, 22) * (0.5 + 0.5 * size / largest[kind]) / size)
        if load.kind == "distributed" and load.member in projected:
            run = np.diff(ends(handover.outline, load.member), axis=0)[0]
            given = entered.size_as_projected(load, run, projected[load.member])
            text = handover.quantities.text(given or size, kind) + " projected" * bool(given)
        elif load.node and kind and np.count_nonzero(load.value) > 1:
            text = entered.components(load.kind[0].upper(), [*load.value, 0.0][:3], kind, handover.quantities)
        elif kind:
            text = handover.quantities.text(size, kind)
        elif load.kind == "temperature":
            text = f"ΔT {handover.quantities.text(load.value[0], 'temperature')}"
        else:
            text = f"settles {handover.quantities.text(size, 'length')}"
        if (roomy or text not in written) and (
            sketch.label_beside(at, way, text, "value")
            or (load.kind == "area" and sketch.label_near(at, text, "value"))
        ):
            written.add(text)
    return sketch


def _spread(sketch: Sketch, load: LoadOutline, scale: float) -> tuple[Array, Array]:
    """Draws the load, and returns the place for its label and the way to go from there."""
    member = str(load.member)
    start, end = (sketch.along(member, x / sketch.outline.members[member].length) for x in load.between or ())
    first, last = (sketch.direction(value) * scale for value in (load.value, load.end_value or load.value))
    sketch.path("load area", [start, start - first, end - last, end], closed=True)
    count = 1 if len(sketch.view.members) > DENSE else max(2, round(math.dist(start, end) / 22))
    for t in (np.arange(count) + 0.5) / count:
        sketch.arrow("load", start + t * (end - start), first + t * (last - first))
    return (start + end - first - last) / 2, -(first + last)


def _concentrated(sketch: Sketch, load: LoadOutline, scale: float) -> tuple[Array, Array]:
    if load.member is None:
        at = sketch.nodes.get(str(load.node))
        if at is None:  # a node that no member reaches
            return np.zeros(2), -_UP_RIGHT
    else:
        share = load.between[0] / sketch.outline.members[load.member].length if load.between else 0.5
        at = sketch.along(load.member, share)
    if load.kind == "temperature":
        return at, _UP_RIGHT
    if len(load.value) == 1:
        turn = np.linspace(-2.2, 2.2, 13) * np.sign(load.value[0])
        arc = at + 13 * np.column_stack([np.cos(turn), -np.sin(turn)])
        sketch.path("load", arc)
        sketch.arrow("load", arc[-1], 2 * (arc[-1] - arc[-2]))
        return at + 10 * _UP_RIGHT, _UP_RIGHT
    shaft = sketch.direction(load.value) * scale
    sketch.arrow("load", at, shaft)
    if load.kind == "moment":  # a vector with two heads
        sketch.arrow("load", at - 0.2 * shaft, 0.8 * shaft)
    return at - shaft, -shaft


def _pressure(sketch: Sketch, load: LoadOutline, scale: float, few: bool) -> tuple[Array, Array]:
    import shapely  # it takes time to load, and only a problem with area loads has needed it

    corners = np.array([sketch.outline.nodes[name] for name in load.nodes or ()])
    sketch.path("load area", map(sketch.point, corners), closed=True)
    centred = corners - corners.mean(axis=0)
    normal, first = np.cross(centred, np.roll(centred, -1, axis=0)).sum(axis=0), corners[1] - corners[0]
    axes = np.array([way / np.linalg.norm(way) for way in (first, np.cross(normal, first))])
    panel, shaft = shapely.Polygon(centred @ axes.T), sketch.direction(load.value) * scale
    low, high = np.reshape(panel.bounds, (2, 2))

    def placed(within: Array) -> Array:
        return sketch.point(corners.mean(axis=0) + within @ axes)

    steps = (0.125, 0.375, 0.625, 0.875) if few else (0.25, 0.75)
    for at in (low + (high - low) * (u, v) for u in steps for v in (steps[0], steps[-1])):
        if shapely.contains_xy(panel, *at):
            sketch.arrow("load", placed(at), shaft)
    middle = np.array((panel.centroid if panel.contains(panel.centroid) else panel.representative_point()).coords[0])
    for way in np.eye(2) if load.span == "two-way" else [axes[:, "xyz".index(str(load.span))]]:
        half = 0.15 * (high - low) @ np.abs(way) * way / (way @ way)
        for tip in (placed(middle + half), placed(middle - half)):
            sketch.arrow("load span", tip, tip - placed(middle))
    sketch.key["A blue arrow shows the way that a deck spans."] = None
    return placed(middle) - [0, 6], _UP_RIGHT * [-1, 1]
