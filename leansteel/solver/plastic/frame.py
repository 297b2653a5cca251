"""A model as plastic design sees it: its spans, and its strength combinations at their ultimate loads."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from leansteel.solver.arrays import Array
from leansteel.solver.model import Model
from leansteel.solver.model.lines import first_and_last
from leansteel.solver.plastic.part2 import LOAD_FACTOR, WITH_WIND, Placing, Rule, Strengths
from leansteel.solver.plastic.statics import Statics

_ROUND_OFF = 1e-7  # of a strength, or of the largest load
_SHALLOW = (0.5, 20)  # degrees of bend at a ridge. At more, its members yield long before it flattens.


@dataclass(frozen=True, eq=False)
class Ultimate:
    """One combination, times its load factor."""

    combination: str
    number: int  # among the problem's combinations
    load_factor: float
    statics: Statics
    end_loaded: Array  # (spans,): a column with nothing across it, whose curvature its end moments tell
    end_moments: tuple[sparse.csr_array, sparse.csr_array]  # (spans, unknowns) each
    pushed: bool  # its mechanism may be expected to sway


def shallow_ridges(model: Model) -> list[str]:
    """The nodes that only the arching of two members holds, at so slight an angle that they may snap through."""
    structure, layout = model.structure, model.layout
    outward, at = structure.axes[:, None, 0] * [[1], [-1]], np.zeros_like(structure.coordinates)
    np.add.at(at, structure.ends, outward)
    bend = np.degrees(2 * np.arcsin(np.minimum(np.linalg.norm(at, axis=1) / 2, 1.0)))
    held = np.bincount(structure.ends[~model.holds.sways[0]].ravel(), minlength=len(at)) == 2
    free = (layout.degree == 2) & ~layout.supports.any(axis=1)
    return [layout.nodes[i] for i in np.flatnonzero(held & free & (bend > _SHALLOW[0]) & (bend < _SHALLOW[1]))]


class Frame:
    def __init__(self, model: Model, tolerance: float) -> None:
        """Utilizations may exceed their limits by `tolerance`."""
        self.model, self.tolerance = model, tolerance
        problem, structure, first = model.problem, model.structure, model.stretches.first
        self.begins = model.spans.major.begins[first]
        self.span, (self.first, self.last) = np.cumsum(self.begins) - 1, first_and_last(self.begins)
        self.first, self.last = self.first[self.begins], self.last[self.begins]
        given = [model.parameters.each[member] for member in model.lines.member]
        limits = [problem.groups[name].max_utilization or problem.max_utilization or 1.0 for name in model.groups.names]
        axial, unbraced = np.array([each.role != "beam" for each in given]), model.holds.sways[0]
        bends = ~(structure.released[self.first, 0, 0] & structure.released[self.last, 1, 0])[self.span]
        column = axial & model.holds.upright
        self.placing = Placing(
            group=model.group,
            length=model.spans.Lx[first],
            E=structure.E,
            ksi=np.full(len(first), problem.units.system.per("ksi", "stress")),
            net_area=np.array([each.net_area or 1.0 for each in given]),
            axial=axial,
            column=column,
            sways=column & unbraced & bends,
            allowed=np.array(limits)[model.group] * (1 + tolerance),
        )
        self.overall = float(self.placing.allowed.min())  # for the checks of the whole frame
        self.snaps = bool(shallow_ridges(model))
        rise = np.abs(structure.axes[:, 0, 1])
        self.sways = bool((unbraced & (rise > _ROUND_OFF)).any())
        self._sloping = bool(((rise > _ROUND_OFF) & (rise < 1 - _ROUND_OFF)).any())
        self.ultimates = [
            self._ultimate(name, number, WITH_WIND if each.wind else LOAD_FACTOR)
            for number, (name, each) in enumerate(problem.all_combinations.items())
            if each.use != "service"
        ]

    def over_span(self, values: Array) -> Array:
        """From (elements,) to (spans,): the greatest."""
        return np.asarray(np.maximum.reduceat(values, self.first))

    def forces(self, ultimate: Ultimate, unknowns: Array) -> Array:
        """(4, elements): the span's greatest compression and tension, and the element's greatest moment and shear."""
        statics = ultimate.statics
        N, M, V = (each.extremes(unknowns)[1] for each in (statics.axial, statics.moment, statics.shear))
        found = np.maximum.reduceat(np.max([-N, N, np.abs(M), np.abs(V)], axis=1), statics.first, axis=1)
        found[:2] = [self.over_span(np.maximum(each, 0.0))[self.span] for each in found[:2]]
        return np.asarray(found)

    def exempt(self, ultimate: Ultimate, strengths: Strengths, unknowns: Array, compression: Array) -> Array:
        """(spans,): those that Formula 23 does not apply to."""
        start, end = (form @ unknowns for form in ultimate.end_moments)
        nothing = _ROUND_OFF * self.over_span(strengths.Mp)
        double = (start * end <= 0) | (np.minimum(np.abs(start), np.abs(end)) <= nothing)
        return np.where(ultimate.end_loaded, double, self.over_span(compression / strengths.slight) <= 1 + _ROUND_OFF)

    def rules(self, ultimate: Ultimate, strengths: Strengths, unknowns: Array) -> list[Rule]:
        forces = self.forces(ultimate, unknowns)
        return strengths.rules(forces, self.exempt(ultimate, strengths, unknowns, forces[0])[self.span])

    def _ultimate(self, name: str, number: int, load_factor: float) -> Ultimate:
        model, structure = self.model, self.model.structure
        loading = model.plain_loading.take(np.array([number])).times(load_factor)
        statics, nodal = Statics(model, loading), loading.nodal.reshape(-1, 6)
        small = _ROUND_OFF * np.abs(nodal[:, :2]).max()
        moments = np.abs(statics.moment.terms[..., 2]).max(axis=0) > small * structure.lengths[statics.element]
        sags = np.abs(structure.axes[:, 1] @ loading.gravity[0]) > _ROUND_OFF * np.abs(loading.gravity).max()
        node = structure.ends[:, 0]
        across = np.abs(np.einsum("ma,ma->m", nodal[node, :3], structure.axes[:, 1])) + np.abs(nodal[node, 5]) > small
        joined = (model.layout.degree[node] > 2) | model.lines.kinked | model.layout.supports[node].any(axis=1)
        loaded = np.maximum.reduceat(moments, statics.first) | sags | ((across | joined) & ~self.begins)
        none = np.zeros(len(self.first))
        return Ultimate(
            combination=name,
            number=number,
            load_factor=load_factor,
            statics=statics,
            end_loaded=~self.over_span(loaded | ~self.placing.column),
            end_moments=(
                statics.moment.forms(statics.first[self.first], none),
                statics.moment.forms(statics.last[self.last], none + 1),
            ),
            pushed=self.sways and (self._sloping or bool(np.abs(nodal[~structure.restrained[:, 0], 0]).sum() > small)),
        )
