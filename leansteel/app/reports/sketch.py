"""A sheet to draw a structure on: its projection, its paths, and labels that keep clear of each other."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, product

import numpy as np

from leansteel.solver import Outline
from leansteel.solver.arrays import Array

WIDTH, SIDE_MARGIN, MARGIN = 700, 80, 46
_UPRIGHT = 1.4  # radians from level
_SLENDER = 2  # height over width, past which a structure is drawn wider so that its labels fit
_CHARACTER, _LINE, _CELL = 5.6, 10, 3  # a label's sizes, and the grid that records where labels are
_CORNERS = np.array([(1, -1), (-1, -1), (-1, 1), (1, 1)])
_AZIMUTH, _ELEVATION = 0.5, 0.3  # radians


@dataclass(frozen=True, eq=False)
class View:
    """The members seen, and the directions in the model that run right and up the sheet."""

    title: str
    members: list[str]
    axes: Array
    oblique: bool = False
    whole: bool = False
    sloping: bool = False
    twins: Mapping[str, list[str]] = field(default_factory=dict)  # where it stands for several planes that are alike
    own_title: str = ""  # of the one that is drawn, among those

    @property
    def is_shared(self) -> bool:
        return any(len(own) > 1 for own in self.twins.values())


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    angle: float
    style: str


def ends(outline: Outline, name: str) -> Array:
    """Where a member starts and ends in the model: at its nodes, or at the tips of its offsets."""
    member = outline.members[name]
    found = np.array([outline.nodes[node] for node in member.nodes])
    for end, offset in member.offsets.items():
        found[int(end == "end")] += (offset or [0.0] * 3)[: found.shape[1]]
    return found


def whole(outline: Outline) -> View:
    if not outline.space:
        return View("", list(outline.members), np.eye(2), whole=True)
    across, along, rise = math.cos(_AZIMUTH), math.sin(_AZIMUTH), math.sin(_ELEVATION)
    axes = np.array([[across, along, 0], [-along * rise, across * rise, math.cos(_ELEVATION)]])
    return View("", list(outline.members), axes, oblique=True, whole=True)


class Sketch:
    """Places are on the sheet, with y down."""

    def __init__(self, outline: Outline, view: View, caption: str, tallest: int) -> None:
        self.outline, self.view, self.width = outline, view, WIDTH
        self.paths: dict[str, list[str]] = defaultdict(list)
        self.labels: list[Label] = []
        self.key: dict[str, None] = {}  # what its less usual symbols mean, in the order that they were drawn
        self._taken: set[tuple[int, int]] = set()
        members = [outline.members[name] for name in view.members]
        names = list(dict.fromkeys(node for member in members for node in (*member.nodes, *member.through)))
        if view.whole:  # a floor may have a node that no member meets, to take its load; and a panel such a corner
            corners = (load.nodes or () for own in outline.load_cases.values() for load in own)
            names = list(dict.fromkeys(chain(names, *outline.diaphragms.values(), *corners)))
        tips = {name: ends(outline, name) for name in view.members}
        flat = np.vstack([[outline.nodes[name] for name in names], *tips.values()]) @ view.axes.T * [1, -1]
        size = np.maximum(np.ptp(flat, axis=0), 1e-9 * np.ptp(flat, axis=0).max() or 1.0)
        stretch = 1 if view.oblique or not _SLENDER < size[1] / size[0] < 1e6 else min(4, int(size[1] / size[0]))
        scale = min((WIDTH - 2 * SIDE_MARGIN) / size[0] / stretch, (tallest - 2 * MARGIN) / size[1])
        self.height = round(size[1] * scale + 2 * MARGIN)
        self._middle, self._scale = (flat.min(axis=0) + flat.max(axis=0)) / 2, np.array([scale * stretch, scale])
        self.nodes = {name: self.point(outline.nodes[name]) for name in names}
        self._ends = {name: (self.point(start), self.point(end)) for name, (start, end) in tips.items()}
        widened = f" Widths are drawn at {stretch} times the scale of heights." if stretch > 1 else ""
        self.caption = f"{view.title}{caption}{widened}"
        # Diagrams and loads must stay clear of the next member, and leave room in the margin for their values.
        pieces = [self.length(name) / (1 + len(outline.members[name].through)) for name in view.members]
        self.reach = float(np.clip(0.35 * np.median(pieces), 8, MARGIN - 14))

    def direction(self, vector: Sequence[float] | Array) -> Array:
        return self.view.axes @ np.asarray(vector, dtype=float) * [1, -1]

    def point(self, place: Sequence[float] | Array) -> Array:
        return (self.direction(place) - self._middle) * self._scale + [WIDTH / 2, self.height / 2]

    def along(self, member: str, share: float) -> Array:
        start, end = self._ends[member]
        return start + share * (end - start)

    def length(self, member: str) -> float:
        return math.dist(self.along(member, 0), self.along(member, 1))

    def path(self, style: str, points: Iterable[Array], closed: bool = False) -> None:
        self.paths[style].append("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "Z" * closed)

    def arrow(self, style: str, tip: Array, shaft: Array) -> None:
        if (length := math.hypot(*shaft)) > 2:
            back = -shaft / length * min(5.0, length / 2)
            side = 0.45 * np.array([-back[1], back[0]])
            self.path(style, [tip - shaft, tip])
            self.path(style, [tip + back + side, tip, tip + back - side])

    def label_near(self, point: Array, text: str, style: str = "") -> bool:
        """At whichever corner has room: close by, or else clear of a symbol there."""
        return any(self.label_beside(point + gap * way, way, text, style) for gap in (0, 8) for way in _CORNERS)

    def label_node(self, name: str) -> bool:
        at, down = self.nodes[name], np.array([0, 1])
        below = self._is_lowest(at) and name not in self.outline.supports
        return (below and self.label_beside(at + 5 * down, down, name, "node")) or self.label_near(at, name, "node")

    def _is_lowest(self, point: Array) -> bool:
        """On a bottom chord, say, which has room only beneath it."""
        return bool(point[1] > max(self.height - MARGIN - 1, self.height / 2 + 1))

    def reserve(self, centre: Array, radius: float) -> None:
        """Keeps later labels off a symbol."""
        x, y = (range(int((at - radius) // _CELL), int((at + radius) // _CELL) + 1) for at in centre)
        self._taken.update(product(x, y))

    def label_member(self, member: str, text: str, needed: bool = False) -> bool:
        """Along the member, or level beside a short column. Only one that is `needed` may overhang."""
        middle, run = self.along(member, self._clear_share(member)), self.along(member, 1) - self.along(member, 0)
        angle = (math.atan2(run[1], run[0]) + math.pi / 2 + 1e-6) % math.pi - math.pi / 2
        angle -= math.pi * (angle > math.pi / 2 - 1e-3)
        above = np.array([math.sin(angle), -math.cos(angle)])
        fits = math.hypot(*run) > _CHARACTER * len(text) + 2
        bar = self.outline.members[member].type != "frame"  # a truss has diagonals where a frame has room
        if fits or abs(angle) < _UPRIGHT or (bar and not needed):
            under = self._is_lowest(middle) or (bar and middle[1] > self.height / 2 + 1)
            sides = (-1, 1) if under and abs(angle) < 0.3 else (1, -1)
            places = (middle + shift * run + side * 7.5 * above for shift in (0, -0.22, 0.22) for side in sides)
            return (fits or needed) and any(self.place(text, at, angle, "") for at in places)
        # A leader says which member it belongs to, among the labels of the beams.
        tip = 6 * above * (np.sign(above[0] * (middle[0] - self.width / 2)) or 1)
        if placed := self.label_beside(middle + 0.6 * tip, tip, text):
            self.path("axis", [middle, middle + tip])
        return placed

    def _clear_share(self, member: str) -> float:
        """The middle of its most central piece, since other members cross it at its inner nodes."""
        start, end = self._ends[member]
        inner = (math.dist(start, self.nodes[node]) for node in self.outline.members[member].through)
        shares = [0.0, *(min(each / (math.dist(start, end) or 1.0), 1.0) for each in inner), 1.0]
        return min(((low + high) / 2 for low, high in pairwise(shares)), key=lambda share: round(abs(share - 0.5), 3))

    def label_beside(self, point: Array, towards: Array, text: str, style: str = "") -> bool:
        clear = np.array([_CHARACTER * len(text) / 2 + 4, _LINE / 2 + 3])
        way = towards / (np.abs(towards).max() or 1.0)
        return self.place(text, point + way * clear, 0.0, style)

    def place(self, text: str, at: Array, angle: float, style: str) -> bool:
        """Leaves the label out if it would cover another, or run off the sheet."""
        half, cos, sin = _CHARACTER * len(text) / 2 + 1, math.cos(angle), math.sin(angle)
        x, y = float(at[0]), float(at[1])
        if min(x, self.width - x) < half * abs(cos) or min(y, self.height - y) < half * abs(sin) + _LINE / 2:
            return False
        cells = set()
        for u in range(-int(half), int(half) + 1, _CELL - 1):
            for v in range(-_LINE // 2 + 1, _LINE // 2, _CELL - 1):
                cell = (int((x + u * cos - v * sin) // _CELL), int((y + u * sin + v * cos) // _CELL))
                if cell in self._taken:
                    return False
                cells.add(cell)
        self._taken |= cells
        self.labels.append(Label(text, round(x, 1), round(y, 1), round(math.degrees(angle), 1), style))
        return True
