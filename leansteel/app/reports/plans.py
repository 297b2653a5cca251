"""The planes in which a space structure is drawn: its floors, its frame lines, and any sloping faces."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.reliance import named
from leansteel.app.reports.sketch import View, ends

MOST_VIEWS = 16
_FEWEST = 3  # members, which make a plane worth drawing
_FLAT = 1e-3  # of a member's length: how far it may be out of a plane, as coordinates are often rounded
_MOST_NAMED = 8


def views(handover: Handover) -> tuple[list[View], int]:
    """Those to draw, and how many more floors and frame lines there are.

    First come the fewest that show every group, and then the rest that have frame members.
    """
    outline = handover.outline
    if not outline.space:
        return [], 0
    square = list(_square(handover))
    framed = [view for view in square if any(outline.members[name].type == "frame" for name in view.members)]

    def groups(view: View) -> set[str]:
        return {outline.members[name].group for name in view.members}

    unseen, chosen = set(outline.groups), list[View]()

    def cover(candidates: list[View]) -> None:
        while len(chosen) < MOST_VIEWS and any(groups(view) & unseen for view in candidates):
            chosen.append(max(candidates, key=lambda view: (len(groups(view) & unseen), len(view.members))))
            unseen.difference_update(groups(chosen[-1]))

    cover(framed)
    cover([*square, *(view for group in outline.groups if group in unseen for view in _sloping(handover, group))])
    rest = [view for view in framed if view not in chosen]
    room = MOST_VIEWS - len(chosen)
    order = {view: i for i, view in enumerate(square)}
    return sorted(chosen + rest[:room], key=lambda view: order.get(view, len(order))), len(rest[room:])


def _square(handover: Handover) -> Iterator[View]:
    """The plans from the ground up, and then the elevations. Those with the same steel in the same places are one."""
    outline, lying = handover.outline, defaultdict(list)
    tips = {name: ends(outline, name) for name in outline.members}
    level = set()
    for name, member in outline.members.items():
        start, end = (outline.nodes[node] for node in member.nodes)
        for axis in (axis for axis in range(3) if abs(start[axis] - end[axis]) < _FLAT * member.length):
            lying[axis, float(f"{start[axis]:.5g}")].append(name)
            level |= {name} if axis == 2 else set()
    size, sections = (
        np.ptp(list(outline.nodes.values()), axis=0).max(),
        {g: handover.section(g) for g in outline.groups},
    )
    alike = defaultdict(list)
    for (axis, at), names in sorted(lying.items(), key=lambda plane: (-plane[0][0], plane[0][1])):
        if len(names) >= _FEWEST and (axis == 2 or not level.issuperset(names)):  # a line of floor beams is no frame
            placed = {
                (
                    *sorted(map(tuple, np.round(np.delete(tips[name], axis, 1) / size, 4).tolist())),
                    sections[outline.members[name].group],
                ): name
                for name in names
            }
            alike[axis, frozenset(placed)].append((at, names, placed))
    for (axis, _), planes in alike.items():
        places = named((handover.quantities.number(at, "span") for at, *_ in planes), _MOST_NAMED)
        noun = "Plan" if axis == 2 else "Elevation"
        title = f"{noun}{'s' * (len(planes) > 1)} at {'xyz'[axis]} = {places}"
        twins = {name: [placed[key] for *_, placed in planes] for key, name in planes[0][2].items()}
        unit = handover.quantities.unit("span")
        own = f"{noun} at {'xyz'[axis]} = {handover.quantities.text(planes[0][0], 'span')}. "
        yield View(f"{title}\u00a0{unit}. ", planes[0][1], np.delete(np.eye(3), axis, 0), twins=twins, own_title=own)


def _sloping(handover: Handover, group: str) -> Iterator[View]:
    """Each plane that the group's most utilized member makes with one that it meets, seen square on."""
    outline, names = handover.outline, list(handover.outline.members)
    own = (name for name in names if outline.members[name].group == group)
    first = outline.members[max(own, key=lambda name: handover.design.members[name].utilization)]
    tips = np.array([[outline.nodes[node] for node in member.nodes] for member in outline.members.values()])
    lengths, origin = np.linalg.norm(tips[:, 1] - tips[:, 0], axis=1), np.array(outline.nodes[first.nodes[0]])
    run, met = np.array(outline.nodes[first.nodes[1]]) - origin, {*first.nodes, *first.through}
    for i, other in enumerate(outline.members.values()):
        if met.isdisjoint((*other.nodes, *other.through)):
            continue
        normal = np.cross(run, tips[i, 1] - tips[i, 0]) / (first.length * lengths[i])
        if np.linalg.norm(normal[:2]) < 0.01:  # the two are in line, or in a plan
            continue
        normal /= np.linalg.norm(normal)
        within = np.abs((tips - origin) @ normal).max(axis=1) < _FLAT * (lengths + first.length)
        if within.sum() >= _FEWEST:
            right = np.array([-normal[1], normal[0], 0.0]) / np.linalg.norm(normal[:2])
            right *= np.sign(right[np.abs(right).argmax()])
            up = np.cross(normal, right)
            view = View("", [names[j] for j in np.flatnonzero(within)], np.array([right, up * np.sign(up[2])]))
            yield replace(view, title=f"The face with members {named(view.members, 3)}, seen square on. ", sloping=True)
