"""The dimension lines of a plan or an elevation."""

import math
from itertools import pairwise

import numpy as np

from leansteel.app.reports.quantities import Quantities
from leansteel.app.reports.sketch import Sketch
from leansteel.solver.arrays import Array

_LEAST_GAP = 22  # on the sheet, between marks that have room for a figure
_BELOW, _BESIDE = 40, 72  # from the steel


def draw(sketch: Sketch, quantities: Quantities) -> None:
    """A chain below and one to the right."""
    places = np.array([sketch.outline.nodes[name] for name in sketch.nodes]) @ sketch.view.axes.T
    drawn = np.array(list(sketch.nodes.values()))
    for axis, offset in ((0, _BELOW), (1, _BESIDE)):
        if len(marks := _marks(sketch, drawn[:, axis])) < 2:
            continue
        points = drawn[marks].copy()
        points[:, 1 - axis] = drawn[:, 1 - axis].max() + offset
        sketch.path("dimension", points[[0, -1]])
        for point in points:
            sketch.path("dimension", [point - [2.5, -2.5], point + np.array([2.5, -2.5])])
        for (start, end), size in zip(pairwise(points), np.abs(np.diff(places[marks, axis])), strict=True):
            middle = (start + end) / 2 - 6 * np.eye(2)[1 - axis]
            sketch.place(quantities.number(size, "span"), middle, -math.pi / 2 * axis, "figure")
        sketch.key[f"Dimensions are in {quantities.unit('span')}."] = None


def _marks(sketch: Sketch, positions: Array) -> Array:
    """The nodes to measure between: all, or those where a frame member ends, or the outermost; as there is room."""
    members = (sketch.outline.members[name] for name in sketch.view.members)
    ends = {node for member in members if member.type == "frame" for node in member.nodes}
    order = np.argsort(positions)
    main = np.array([name in ends for name in sketch.nodes])
    main[order[[0, -1]]] = True
    for nodes in (order, order[main[order]], order[[0, -1]]):
        marks = nodes[np.diff(positions[nodes], prepend=-np.inf) > 0.5]
        if (np.diff(positions[marks]) >= _LEAST_GAP).all():
            return marks
    return order[:0]
