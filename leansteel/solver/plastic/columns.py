"""Limit analysis under all the rules.

Which column formula holds depends on the forces, so the forces that meet them all are not a convex set. The first
program leaves the question open. Each span that then breaks Formula 23 is held to it, or to being exempt from it,
whichever carries more. Forces found so meet every rule, though others might carry a little more.
"""

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.plastic.frame import Frame, Ultimate
from leansteel.solver.plastic.part2 import COMPRESSION, MOMENT, SINGLE_CURVATURE_PLANES, Case, Strengths
from leansteel.solver.plastic.program import Cases, Limit, Program

_SAME = 1e-8  # of a factor


class LimitAnalysis:
    """One design under one combination."""

    def __init__(self, frame: Frame, ultimate: Ultimate, strengths: Strengths) -> None:
        self.frame, self.ultimate, self.strengths = frame, ultimate, strengths
        self.open = self._under(Cases.open(len(frame.first)))  # no forces within the rules carry more

    def collapse(self) -> Limit:
        return self._under(None)

    def settled(self) -> Limit:
        limit, exemptions = self.open, np.zeros(len(self.frame.first), dtype=int)
        while limit.cases and limit.unknowns is not None:
            broken, exempt, exemption, near = self._standing(limit)
            if not (broken := broken & ~exempt & (limit.cases.case == Case.OPEN)).any():
                break
            exemptions[broken] = exemption[broken]
            before, limit = limit.factor, self._under(limit.cases.changed(broken, Case.SINGLE_CURVATURE, near))
            if limit.factor < before * (1 - _SAME):
                limit = self._eased(limit, exemptions)
        return limit

    def least_strained(self, limit: Limit) -> Array | None:
        """Other unknowns that do as well as `limit`'s, with every span held to the case that it is in."""
        assert limit.cases is not None
        _, exempt, exemption, near = self._standing(limit)
        case = np.where(exempt, exemption, Case.SINGLE_CURVATURE)
        cases = limit.cases.changed((limit.cases.case == Case.OPEN) & self._axial, case, near)
        program = Program(self.frame, self.ultimate, self.strengths, cases)
        return program.least_strained(min(limit.factor, program.greatest().factor) * (1 - _SAME / 100))

    @property
    def _axial(self) -> Array:
        return self.frame.over_span(self.frame.placing.axial)

    def _under(self, cases: Cases | None) -> Limit:
        return Program(self.frame, self.ultimate, self.strengths, cases).greatest()

    def _standing(self, limit: Limit) -> tuple[Array, Array, Array, Array]:
        """For each span: whether it breaks Formula 23, whether it is exempt, its nearest exemption, and its thrust."""
        assert limit.unknowns is not None
        frame, strengths, unknowns = self.frame, self.strengths, limit.unknowns * limit.factor
        forces = frame.forces(self.ultimate, unknowns)
        usage = strengths.stocky * strengths.single_curvature(forces[COMPRESSION], forces[MOMENT])
        start, end = (form @ unknowns for form in self.ultimate.end_moments)
        double = np.where(start > end, Case.SAGS_AT_START, Case.HOGS_AT_START)
        return (
            frame.over_span(usage / frame.placing.allowed) > 1 + _SAME / 100,
            frame.exempt(self.ultimate, strengths, unknowns, forces[COMPRESSION]),
            np.where(self.ultimate.end_loaded, double, Case.SLIGHT_THRUST),
            frame.over_span(forces[COMPRESSION]),
        )

    def _eased(self, limit: Limit, exemptions: Array) -> Limit:
        """Try exempting each span that Formula 23 holds back, and then moving the tangents to the forces found."""
        tried = np.zeros(len(exemptions), dtype=bool)
        while (held := self._held_back(limit) & ~tried).any():
            assert limit.cases is not None
            one = np.arange(len(held)) == held.argmax()
            tried |= one
            other = self._under(limit.cases.changed(one, exemptions, limit.cases.near))
            if other.factor >= limit.factor * (1 - _SAME):
                limit = other
        for _ in range(2):
            if limit.cases and limit.unknowns is not None and self._held_back(limit).any():
                other = self._under(Cases(limit.cases.case, self._standing(limit)[3]))
                limit = max(limit, other, key=lambda each: each.factor)
        return limit

    def _held_back(self, limit: Limit) -> Array:
        return self.frame.over_span(limit.flow.planes[SINGLE_CURVATURE_PLANES].sum(axis=0) > 0)
