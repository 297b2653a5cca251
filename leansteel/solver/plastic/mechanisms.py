"""Work equations: a mechanism found for one design, as a condition on every other.

In it the hinges must absorb the work of the loads. What each absorbs depends on its own section alone, so the condition
is a sum over the groups, and linear in the choice of sections.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.plastic.part2 import (
    COMPRESSION,
    HINGE_PLANES,
    MOMENT,
    SHEAR,
    SHEAR_PLANE,
    TENSION,
    TENSION_PLANE,
    Strengths,
)
from leansteel.solver.plastic.program import Cases, Limit


@dataclass(frozen=True, eq=False)
class WorkEquation:
    limit: Limit
    ultimate: int  # its place among the frame's
    certain: bool  # every passing design meets it. Others are a guide, for designs like the one that gave them.

    def margins(self, frame: Frame, sections: Columns, need: float = 1.0) -> Array:
        """(..., groups): shares of the work to spare under `need` times the loads. Their sum must not be negative."""
        flow, cases = self.limit.flow, self.limit.cases or Cases.open(len(frame.first))
        at = np.flatnonzero(flow.planes.any(axis=0))
        placing, strains, span = frame.placing.take(at), flow.strains[..., at], frame.span[at]
        planes = Strengths(sections, placing).planes(cases.case[span], cases.near[span])
        absorbed = strains[:, SHEAR].sum(axis=0) / planes[SHEAR_PLANE, SHEAR]
        if self.limit.cases is None:
            planes = planes[:HINGE_PLANES] * placing.allowed
        pushing = np.delete(np.arange(len(strains)), TENSION_PLANE)
        for axial, own, bounds in ((COMPRESSION, pushing, pushing), (TENSION, [TENSION_PLANE], [0, TENSION_PLANE])):
            movement = strains[own].sum(axis=0)
            absorbed = absorbed + _most_work(planes[bounds][:, [axial, MOMENT]], movement[[axial, MOMENT]])
        count = len(frame.model.groups)
        own_work = np.bincount(frame.placing.group, flow.own_work, count) * sections.weight
        return np.asarray(
            absorbed @ (placing.group[:, None] == np.arange(count)) - need * (own_work + flow.work / count)
        )


def _most_work(planes: Array, movement: Sequence[Array] | Array) -> Array:
    """The most that a force and a moment within `planes` (planes, 2, ...) can do. It is at a corner of theirs."""
    planes = planes[planes.reshape(len(planes), -1).any(axis=1)]
    first, second = np.array(list(combinations(range(len(planes)), 2))).T
    a, b = planes[:, 0], planes[:, 1]
    none, one = np.zeros_like(a[:1]), np.ones_like(a[:1])
    # Towards where each pair of planes meets, and along both axes; then out as far as all the planes allow.
    force = np.concatenate([np.abs(b[second] - b[first]), one, none])
    moment = np.concatenate([np.abs(a[second] - a[first]), none, one])
    usage = (a[:, None] * force + b[:, None] * moment).max(axis=0)
    return np.asarray(np.where(usage > 0, (movement[0] * force + movement[1] * moment) / usage, 0.0).max(axis=0))
