"""The static theorem as a linear program: the greatest multiple of the loads that forces within the planes can carry.

Its variables are the unknowns of `Statics`; bounds on each span's axial forces and on each element's moment and shear;
and the share of its strength that each element may use. The bounds hold at stations, and a station is added wherever a
diagram peaks beyond them, so a hinge forms where it would.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from leansteel.solver.arrays import Array
from leansteel.solver.optimize.selection.milp import linear_program
from leansteel.solver.plastic.frame import Frame, Ultimate
from leansteel.solver.plastic.part2 import COMPRESSION, HINGE_PLANES, MOMENT, SHEAR, TENSION, Case, Strengths
from leansteel.solver.plastic.statics import Diagram

BOUNDLESS = 1e6  # a multiple of the loads that stands for no collapse at all
_ROUNDS = 40  # of adding stations. A hinge within a span takes about four.
_CLOSE = 2e-10  # of a strength: how far a peak may pass its bound
_OPTIONS = {"presolve": "off", "primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-9}


@dataclass(frozen=True, eq=False)
class Cases:
    """What is assumed of each span, and the compression near which Formula 23 is to be closest."""

    case: Array
    near: Array

    @classmethod
    def open(cls, spans: int) -> "Cases":
        return cls(np.full(spans, Case.OPEN), np.zeros(spans))

    def changed(self, spans: Array, case: Array | Case, near: Array) -> "Cases":
        return Cases(np.where(spans, case, self.case), np.where(spans, near, self.near))


@dataclass(frozen=True, eq=False)
class Flow:
    """How the frame yields, to some scale: the program's dual."""

    planes: Array  # (planes, elements): the work done against each
    strains: Array  # (planes, 4 forces, elements): the movements that do it
    work: float  # of the loads
    own_work: Array  # (elements,): of a unit of mass per length
    movements: Array  # (nodes, 6)
    force: Array  # for each station that yields: which force does, ...
    stretch: Array
    t: Array
    amount: Array  # ... and how far, with the sign of the force


@dataclass(frozen=True, eq=False)
class Limit:
    factor: float  # the multiple of the ultimate loads that is carried
    unknowns: Array | None  # at the ultimate loads; None if no share of them is carried
    flow: Flow
    cases: Cases | None


class Program:
    """With no `cases`, only the hinges' own planes hold, which gives the rigid-plastic collapse load."""

    def __init__(self, frame: Frame, ultimate: Ultimate, strengths: Strengths, cases: Cases | None) -> None:
        self.frame, self.ultimate, self.cases = frame, ultimate, cases
        self.statics = statics = ultimate.statics
        m, spans, span, given = statics.m, len(frame.first), frame.span, cases or Cases.open(len(frame.first))
        self.planes = strengths.planes(given.case[span], given.near[span])
        if cases is None:
            self.planes = self.planes[:HINGE_PLANES] * frame.placing.allowed
        every = np.arange(m)
        self.bound = statics.count + np.array([span, spans + span, 2 * spans + every, 2 * spans + m + every])
        self.share = self.bound[SHEAR] + m
        self.count = int(self.share[-1]) + 1

        # The program is in multiples of a typical plastic moment, whatever the problem's units.
        moment, weight = float(np.median(strengths.Mp)), strengths.section.weight
        self.scale = np.full(self.count, moment / float(np.median(frame.placing.length)))
        self.scale[m : 3 * m] = self.scale[self.bound[MOMENT]] = moment
        self.scale[statics.factor] = self.scale[self.share] = 1.0
        self.scale[statics.factor + 1 : statics.count] = weight
        low, high, cost = np.full(self.count, -np.inf), np.full(self.count, np.inf), np.zeros(self.count)
        low[: 3 * m][~statics.carried] = high[: 3 * m][~statics.carried] = low[statics.count :] = 0.0
        low[statics.factor], high[statics.factor], cost[statics.factor] = 0.0, BOUNDLESS, -1.0
        low[self.share] = high[self.share] = 1.0
        self.highs = linear_program(cost, (low, high), np.zeros((0, self.count)), (np.zeros(0), np.zeros(0)))
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)

        self._sizes, self._stations = list[Array](), list[tuple[Array, ...]]()
        masses = np.column_stack([np.full(m, statics.factor), statics.factor + 1 + every])
        self._balance = self._add(statics.equilibrium, equal=True)
        self._masses = self._add(self._rows(np.column_stack([-weight, np.ones(m)]), masses), equal=True)
        self._used = plane, element = np.nonzero(self.planes.any(axis=1))
        values = np.column_stack([self.planes[plane, :, element], -np.ones(len(plane))])
        self._yielding = self._add(self._rows(values, np.column_stack([self.bound.T[element], self.share[element]])))
        way = 1.0 * (given.case == Case.SAGS_AT_START) - (given.case == Case.HOGS_AT_START)
        if (double := np.flatnonzero(way)).size:
            for form, sign in zip(ultimate.end_moments, (-1.0, 1.0), strict=True):
                self._add(sparse.diags_array(sign * way[double]) @ form[double])
        for force, diagram, sign in self._sides():
            curved = np.flatnonzero(diagram.terms[2:].any(axis=(0, 2)))
            sloped = np.flatnonzero(diagram.terms[1:].any(axis=(0, 2)))
            places = (np.arange(len(statics.element)), sloped, curved)
            t = np.repeat([0.0, 1.0, 0.5], [len(each) for each in places])
            self._bound(force, diagram, sign, np.concatenate(places), t)

    def greatest(self) -> Limit:
        values = self._solve()
        assert values is not None, "no force and no load is always within the planes"
        unknowns, factor = values[: self.statics.count], values[self.statics.factor]
        # Whatever the stations have missed comes off the factor, which is then a true lower bound.
        over = max(float(self._usage(unknowns).max()), 1.0)
        return Limit(factor / over, unknowns / factor if factor > 1 / BOUNDLESS else None, self._flow(), self.cases)

    def least_strained(self, factor: float) -> Array | None:
        """The unknowns at the ultimate loads that strain the elements least, of those that carry `factor` times them.

        Steel outside the mechanism could take many sets of forces, and the first program leaves it at its limits.
        """
        count, share = len(self.share), self.share.astype(np.int32)
        self.highs.changeColBounds(self.statics.factor, factor, factor)
        self.highs.changeColsBounds(count, share, np.zeros(count), np.ones(count))
        self.highs.changeColsCost(count, share, self.frame.model.structure.lengths / self.frame.placing.length.max())
        values = self._solve()
        return None if values is None else values[: self.statics.count] / factor

    def _sides(self) -> list[tuple[int, Diagram, float]]:
        statics = self.statics
        found = [(COMPRESSION, statics.axial, -1.0), (TENSION, statics.axial, 1.0)]
        found += [(MOMENT, statics.moment, sign) for sign in (1.0, -1.0)]
        return found + [(SHEAR, statics.shear, sign) for sign in (1.0, -1.0) if self.cases]

    def _rows(self, values: Array, columns: Array) -> sparse.csr_array:
        starts = np.arange(len(values) + 1) * values.shape[1]
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(len(values), self.count))

    def _add(self, matrix: sparse.csr_array, equal: bool = False) -> Array:
        """Rows that are zero, or at most zero. Returns their numbers."""
        count, first = matrix.shape[0], self.highs.getNumRow()
        row, values = np.repeat(np.arange(count), np.diff(matrix.indptr)), matrix.data * self.scale[matrix.indices]
        sizes = np.zeros(count)
        np.maximum.at(sizes, row, np.abs(values))
        sizes[sizes == 0] = 1.0
        self._sizes.append(sizes)
        low, places = np.full(count, 0.0 if equal else -np.inf), (matrix.indptr[:-1], matrix.indices)
        starts, columns = (each.astype(np.int32) for each in places)
        self.highs.addRows(count, low, np.zeros(count), len(values), starts, columns, values / sizes[row])
        return first + np.arange(count)

    def _bound(self, force: int, diagram: Diagram, sign: float, stretch: Array, t: Array) -> None:
        values = np.column_stack([sign * diagram.factors(stretch, t), -np.ones(len(t))])
        columns = np.column_stack([diagram.columns[stretch], self.bound[force, self.statics.element[stretch]]])
        rows = self._add(self._rows(values, columns))
        self._stations.append((rows, np.full(len(t), force), stretch, t, np.full(len(t), sign)))

    def _usage(self, unknowns: Array) -> Array:
        return np.asarray((self.planes * self.frame.forces(self.ultimate, unknowns)).sum(axis=1).max(axis=0))

    def _solve(self) -> Array | None:
        statics, values = self.statics, None
        for remaining in reversed(range(_ROUNDS)):
            self.highs.run()
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                self.highs.clearSolver()  # a warm start can stall at these tolerances
                self.highs.run()
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return values
            solution = self.highs.getSolution()
            values = np.array(solution.col_value) * self.scale
            self._duals = -np.array(solution.row_dual) / np.concatenate(self._sizes)
            unknowns, added = values[: statics.count], False
            over = self.frame.over_span(self._usage(unknowns) > values[self.share] + _CLOSE)[self.frame.span]
            for force, diagram, sign in self._sides() if remaining and over.any() else ():
                t, peaks = (each[2:] for each in diagram.extremes(unknowns))
                bound = self.bound[force, statics.element]
                beyond = (sign * peaks > values[bound] + _CLOSE * self.scale[bound]) & (t > 0) & (t < 1)
                if (beyond := beyond & over[statics.element]).any():
                    self._bound(force, diagram, sign, np.nonzero(beyond)[1], t[beyond])
                    added = True
            if not added:
                break
        return values

    def _flow(self) -> Flow:
        statics, duals = self.statics, self._duals
        duals = np.append(duals, np.zeros(self.highs.getNumRow() - len(duals)))
        planes = np.zeros(self.planes.shape[::2])
        planes[self._used] = np.maximum(duals[self._yielding], 0.0)
        rows, force, stretch, t, sign = map(np.concatenate, zip(*self._stations, strict=True))
        yields, own_work = duals[rows] > 0, -duals[self._masses]
        # The factor's column has no reduced cost, so the loads and the self-weight together do unit work.
        weight = self.scale[statics.factor + 1 : statics.count]
        return Flow(
            planes=planes,
            strains=planes[:, None] * self.planes,
            work=1.0 - float(own_work @ weight),
            own_work=own_work,
            movements=-(duals[self._balance] @ statics.freedoms).reshape(-1, 6),
            force=force[yields],
            stretch=stretch[yields],
            t=t[yields],
            amount=(sign * duals[rows])[yields],
        )
