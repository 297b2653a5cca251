"""The symbols for supports, joints and floors. The page's `symbols.js` draws the same."""

import math

import numpy as np

from leansteel.app.reports import joints
from leansteel.app.reports.quantities import Quantities, figure
from leansteel.app.reports.sketch import Sketch, ends
from leansteel.solver.arrays import Array
from leansteel.solver.results import SupportOutline

_PLAIN = SupportOutline(springs={}, angle=0, lift_off=False)
# Points are across a support, and away from its node.
_BLOCK, _TRIANGLE, _SLIDE = [(-7, 0), (7, 0), (7, 6), (-7, 6)], [(0, 0), (6, 9), (-6, 9)], [(-8, 12), (8, 12)]
_ZIGZAG = [(0, 0), (0, 5), (4, 7), (-4, 10), (4, 13), (-4, 16), (0, 18), (0, 21), (-7, 21), (7, 21)]
_PLUMB = 0.95  # the cosine to the vertical of a column
_GAP = 3  # under a foot that can lift off
_ROOM_FOR_ENDS = 30  # of a member's length on the sheet
_TANGLED = 80  # members, past which an oblique view has no room for hinges
_MOST_LABELLED = 12  # supports, past which each text is written only once


def supports(sketch: Sketch, quantities: Quantities | None) -> None:
    """A block holds rotation and a triangle does not. A line under either means that it can slide.

    With `quantities`, springs, angles and lift-off are labelled.
    """
    outline, written = sketch.outline, set[str]()
    for name, held in outline.supports.items():
        if name not in sketch.nodes or not held:
            continue
        at, details = sketch.nodes[name], outline.support_details.get(name, _PLAIN)
        _support(sketch, at, held, details)
        if quantities and (text := _words(details, quantities)) and text not in written:
            foot = at + np.array([0, 22 if set(details.springs) & set("xyz") else 14])
            placed = sketch.label_beside(foot, np.array([0, 1]), text) or sketch.label_near(foot, text)
            if placed and len(outline.support_details) > _MOST_LABELLED:
                written.add(text)


def offsets(sketch: Sketch) -> None:
    """A member's inner nodes are linked to the nearest point of it."""
    for name in sketch.view.members:
        if (member := sketch.outline.members[name]).offsets:
            start, end = ends(sketch.outline, name)
            inner = (np.subtract(sketch.outline.nodes[node], start) @ (end - start) for node in member.through)
            shares = [0, 1, *(each / math.dist(start, end) ** 2 for each in inner)]
            for node, share in zip((*member.nodes, *member.through), shares, strict=True):
                if math.dist(sketch.nodes[node], sketch.along(name, share)) > 1e-6:
                    sketch.path("link", [sketch.nodes[node], sketch.along(name, share)])
                    sketch.key["A thick grey line is a rigid offset."] = None


def haunches(sketch: Sketch, depths: dict[str, float]) -> None:
    """Each to scale, on its member's bottom side. `depths` are those of the groups' sections."""
    for name in sketch.view.members:
        member, tips = sketch.outline.members[name], ends(sketch.outline, name)
        for end, haunch in member.haunches.items():
            root = int(end == "end")
            below = tips[root] - haunch.get("depth", depths[member.group]) * np.array(member.y_axis)
            toe = sketch.along(name, abs(root - haunch["length"] / member.length))
            sketch.path("haunch", [sketch.along(name, root), sketch.point(below), toe], closed=True)


def piercing(sketch: Sketch) -> None:
    """On a plan, a square at each column."""
    for name, member in sketch.outline.members.items() if sketch.view.axes.shape == (2, 3) else ():
        rise = np.diff(ends(sketch.outline, name)[:, 2])[0]
        if member.type == "frame" and abs(rise) > _PLUMB * member.length and not sketch.view.axes[1, 2]:
            for at in (sketch.nodes[node] for node in (*member.nodes, *member.through) if node in sketch.nodes):
                sketch.path("column", at + 3.5 * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]), closed=True)
                sketch.key["A square is a column."] = None


def member_ends(sketch: Sketch) -> None:
    """A circle near an end that is released, and a spiral near one that is semi-rigid."""
    tangled = sketch.view.oblique and len(sketch.view.members) > _TANGLED
    for name in () if tangled else sketch.view.members:
        member, length = sketch.outline.members[name], sketch.length(name)
        for end, share in (("start", 0), ("end", 1)) if member.type == "frame" and length > _ROOM_FOR_ENDS else ():
            if member.end_springs.get(end):
                at = sketch.along(name, abs(share - 10 / length))
                sketch.path("hinge", _curl(at, 5, 5, 1))
                sketch.path("spring end", _curl(at, 0, 5, 2))  # a style of its own, so that it lies on the disc
                sketch.reserve(at, 4)
                sketch.key["A spiral on a member is a semi-rigid end."] = None
            elif "major" in member.releases[end]:
                sketch.path("hinge", _curl(sketch.along(name, abs(share - 6 / length)), 2.2, 2.2, 1))
                sketch.key["A circle is a released end."] = None


def diaphragms(sketch: Sketch) -> None:
    for name, nodes in sketch.outline.diaphragms.items():
        places = [sketch.nodes[node] for node in nodes]
        sketch.path("floor", _hull(places), closed=True)
        for at in places:
            sketch.path("tied", [at, at])
        sketch.label_beside(min(places, key=lambda at: at[0]) - [12, 0], np.array([-1, 0]), name, "floor-name")
        sketch.key["Green is a diaphragm, with a dot at each of its nodes."] = None


def _support(sketch: Sketch, at: Array, held: list[str], details: SupportOutline) -> None:
    names = "xyz" if sketch.outline.space else "xy"
    cos, sin = math.cos(math.radians(details.angle)), math.sin(math.radians(details.angle))
    turn = np.array([[cos, -sin], [sin, cos]])  # of a row vector, anticlockwise on the sheet

    def draw(style: str, points: list[tuple[int, int]], away: Array, closed: bool = False, gap: int = 0) -> None:
        across = np.array([away[1], -away[0]])
        sketch.path(style, [at + (u * across + (v + gap) * away) @ turn for u, v in points], closed)
        if details is not _PLAIN:
            sketch.reserve(at + 8 * away @ turn, 4)

    rigid = [freedom for freedom in held if freedom not in details.springs]
    clamped = set(rigid) >= ({"rx", "ry"} if sketch.outline.space else {"rz"})
    if clamped or set(rigid) & set(names) or not details.springs:
        bears = names[-1] in rigid
        away, lifts = np.array([0, 1] if bears else [-1, 0]), bears and details.lift_off
        draw("support lifts" if lifts else "support", _BLOCK if clamped else _TRIANGLE, away, True, _GAP * lifts)
        if not set(rigid) >= set(names):
            draw("support", _SLIDE, away, gap=_GAP * lifts)
    for name, vector in zip(names, np.eye(len(names)), strict=True):
        if name in details.springs and (length := math.hypot(*(way := sketch.direction(vector)))) > 0.1:
            draw("spring", _ZIGZAG, -way / length)
            sketch.key["A zigzag is a spring support."] = None
    if any(freedom.startswith("r") for freedom in details.springs):
        sketch.path("spring", _curl(at, 2, 11, 2))
        sketch.reserve(at, 8)
        sketch.key["A spiral at a support is a rotational spring."] = None


def _words(details: SupportOutline, quantities: Quantities) -> str:
    words = [f"{freedom} {joints.spring(freedom, k, quantities)}" for freedom, k in details.springs.items()]
    words = words if len(words) <= 2 else [f"springs in {' '.join(details.springs)}"]
    return ", ".join(words + [f"{figure(details.angle)}°"] * bool(details.angle) + ["lifts off"] * details.lift_off)


def _curl(centre: Array, inner: float, outer: float, turns: int) -> Array:
    angles = np.linspace(0, 2 * math.pi * turns, 16 * turns + 1)
    return centre + np.linspace(inner, outer, len(angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _hull(places: list[Array]) -> list[Array]:
    """The convex outline, which is a line where the places are all in one."""

    def half(points: list[Array]) -> list[Array]:
        kept: list[Array] = []
        for point in points:
            while len(kept) > 1 and np.linalg.det([kept[-1] - kept[-2], point - kept[-2]]) <= 0:
                kept.pop()
            kept.append(point)
        return kept

    ordered = sorted(places, key=tuple)
    return half(ordered) + half(ordered[::-1])
