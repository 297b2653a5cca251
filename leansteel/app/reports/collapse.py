"""How a plastic design collapses."""

import numpy as np

from leansteel.app.reports.drawings import bare
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import called, figure, rounded_down
from leansteel.app.reports.sketch import Sketch, whole
from leansteel.app.reports.table import Cell, Column, Table, converted
from leansteel.solver.arrays import Array
from leansteel.solver.results import CollapseMechanism


def factor(mechanism: CollapseMechanism) -> str:
    """Such as "1.92 under gravity, where 1.85 is asked for"."""
    under = called("combination", mechanism.combination)
    found = figure(rounded_down(mechanism.collapse_factor))
    return f"{found} under {under}, where {figure(mechanism.load_factor)} is asked for"


def factors(handover: Handover) -> Table:
    rows: list[list[Cell]] = [
        [name, each.load_factor, rounded_down(each.collapse_factor), rounded_down(each.usable_factor), len(each.hinges)]
        for name, each in handover.design.mechanisms.items()
    ]
    return Table("Collapse", ["Combination", "Factor asked for", "Collapse factor", "Usable factor", "Hinges"], rows)


def hinges(handover: Handover, mechanisms: list[CollapseMechanism]) -> Table:
    rows: list[list[Cell]] = [
        [each.combination, hinge.member, hinge.at, hinge.node, hinge.M, hinge.N, round(hinge.rotation, 3) + 0.0]
        for each in mechanisms
        for hinge in each.hinges
    ]
    columns: list[Column] = ["Combination", "Member", ("At", "span"), "Node", ("M", "moment"), ("N", "force")]
    return converted(handover, "Hinges", [*columns, "Relative rotation"], rows)


def drawing(handover: Handover, mechanism: CollapseMechanism) -> Sketch:
    caption = f"The mechanism under {called('combination', mechanism.combination)}. A dot is a plastic hinge."
    sketch = bare(handover, whole(handover.outline), caption, "member faint")
    shapes = {name: _shape(handover, mechanism, name) for name in handover.outline.members}
    scale = sketch.reach / (max(np.linalg.norm(moved, axis=1).max() for _, moved in shapes.values()) or 1.0)
    drawn = {}
    for name, (at, moved) in shapes.items():
        shares = at / handover.outline.members[name].length
        drawn[name] = [
            sketch.along(name, t) + scale * sketch.direction(by) for t, by in zip(shares, moved, strict=True)
        ]
        sketch.path("deflected", drawn[name])
    for hinge in mechanism.hinges:
        sketch.path("plastic", [drawn[hinge.member][int(np.abs(shapes[hinge.member][0] - hinge.at).argmin())]] * 2)
    return sketch


def _shape(handover: Handover, mechanism: CollapseMechanism, name: str) -> tuple[Array, Array]:
    """The places of a member's ends and hinges, and how each moves. It is straight between them."""
    member, own = handover.outline.members[name], [hinge for hinge in mechanism.hinges if hinge.member == name]
    length, at = member.length, np.unique([0.0, member.length, *(hinge.at for hinge in own)])
    start, end = (np.array([mechanism.displacements[node][axis] for axis in "xy"]) for node in member.nodes)
    # A sagging hinge turns it as a point load would bend a string, towards its bottom side.
    sag = sum(
        (each.rotation * np.minimum(at * (length - each.at), each.at * (length - at)) / length for each in own), 0 * at
    )
    return at, start + np.outer(at / length, end - start) - np.outer(sag, member.y_axis)
