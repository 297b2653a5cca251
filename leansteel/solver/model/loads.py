"""Load cases as arrays."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from leansteel.solver.analysis.loading import Onsets
from leansteel.solver.analysis.stretches import SAME_PLACE
from leansteel.solver.analysis.structure import FREEDOMS, Structure
from leansteel.solver.arrays import Array
from leansteel.solver.errors import Fault, InvalidProblem, invalid, pointer
from leansteel.solver.model.geometry import Layout
from leansteel.solver.problem.loads import Intensities, LinearLoad, LoadCase, PointLoad, UniformLoad
from leansteel.solver.results import LoadOutline

MAX_LOAD_POINTS = 200  # on one member, over all load cases
MAX_LOAD_TERMS = 2_000_000  # load points times load cases, or times load states
_OVERHANG = 1e-4  # of a member's length: a position typed for its end may be rounded up by this much
_ACROSS_BAR = (
    "A truss or tension-only member carries no load across its length. Put the load on its nodes, "
    "or make it a frame member with its ends released."
)


@dataclass(frozen=True, eq=False)
class LoadCases:
    """Like a `Loading`, with a row for each load case, and `nodal` holding only what is applied at nodes."""

    nodal: Array
    uniform: Array
    onsets: Onsets
    strain: Array
    settlement: Array
    self_weight: Array
    outlines: dict[str, list[LoadOutline]]


def compile_loads(layout: Layout, structure: Structure, alpha: Array) -> LoadCases:
    """`alpha` is each member's coefficient of expansion, NaN if unknown."""
    reader = _Reader(layout, structure, alpha)
    for index, (name, case) in enumerate(layout.problem.load_cases.items()):
        reader.read(index, name, case)
    if reader.faults:
        raise InvalidProblem(reader.faults)
    weighs = np.array([case.self_weight for case in layout.problem.load_cases.values()], dtype=float)
    nodal, settlement = (loads.reshape(len(weighs), -1) for loads in (reader.nodal, reader.settlement))
    return LoadCases(nodal, reader.uniform, reader.onsets(), reader.strain, settlement, weighs, reader.outlines)


class _Reader:
    def __init__(self, layout: Layout, structure: Structure, alpha: Array) -> None:
        self.layout, self.structure, self.alpha = layout, structure, alpha
        self.cases, members = len(layout.problem.load_cases), len(layout.members)
        self.nodal, self.settlement = np.zeros((2, self.cases, len(layout.nodes), 6))
        self.uniform, self.strain = np.zeros((3, self.cases, members)), np.zeros((self.cases, members))
        self.terms: list[tuple[int, float, int, int, Array]] = []  # member, position, kind, case, local amounts
        self.outlines: dict[str, list[LoadOutline]] = defaultdict(list)
        self.faults: list[Fault] = []
        self.width = 3 if structure.space else 2

    def read(self, index: int, name: str, case: LoadCase) -> None:
        self.case, self.name, self.drawn = index, name, self.outlines[name]
        for load in case.nodal:
            forces, moments = [load.fx, load.fy, load.fz], [load.mx, load.my, load.mz]
            self.nodal[index, self.layout.node_index[load.node]] += forces + moments
            if any(forces):
                self.drawn.append(LoadOutline(kind="force", node=load.node, value=forces[: self.width]))
            if any(moments):
                turning = moments if self.structure.space else moments[2:]
                self.drawn.append(LoadOutline(kind="moment", node=load.node, value=turning))
        for i, point in enumerate(case.point):
            self._point(point, ("point", i))
        for i, even in enumerate(case.uniform):
            self._spread(even, even, even, ("uniform", i))
        for i, sloped in enumerate(case.linear):
            self._spread(sloped, sloped.start, sloped.end, ("linear", i))
        for i, heat in enumerate(case.temperature):
            member = self.layout.member_index[heat.member]
            if np.isnan(self.alpha[member]):
                self._fault(("temperature", i), f"The material of member '{heat.member}' needs 'alpha' for this.")
            self.strain[index, member] += self.alpha[member] * heat.change
            self.drawn.append(LoadOutline(kind="temperature", member=heat.member, value=[heat.change]))
        for i, moved in enumerate(case.settlement):
            node, movement = self.layout.node_index[moved.node], [moved.x, moved.y, moved.z]
            for axis in np.flatnonzero((np.array(movement) != 0) & ~self.layout.supports[node, :3]):
                detail = f"Node '{moved.node}' has no support in {FREEDOMS[axis]} that could settle."
                self._fault(("settlement", i, FREEDOMS[axis]), detail)
            self.settlement[index, node, :3] += movement
            self.drawn.append(LoadOutline(kind="settlement", node=moved.node, value=movement[: self.width]))
        if case.self_weight:
            self.drawn.append(LoadOutline(kind="self_weight", value=[]))

    def _fault(self, path: tuple[str | int, ...], detail: str) -> None:
        self.faults.append(Fault(pointer("load_cases", self.name, *path), detail))

    def _position(self, member: int, given: float, path: tuple[str | int, ...]) -> float:
        """A distance along the member as drawn, which keeps its proportion when dimensions move the nodes."""
        drawn = self.layout.drawn_lengths[member]
        if not -_OVERHANG <= given / drawn <= 1 + _OVERHANG:
            self._fault(path, f"{given:g} is off member '{self.layout.members[member]}', which is {drawn:g} long.")
        share = round(min(max(given / drawn, 0.0), 1.0), 14)
        return float(self.structure.lengths[member] * (round(share) if min(share, 1 - share) < SAME_PLACE else share))

    def _local(self, member: int, vector: list[float], axes: str) -> Array:
        if axes == "local":
            return np.array(vector)
        along = self.structure.axes[member, 0]
        seen = np.sqrt(np.maximum(1 - along**2, 0.0)) if axes == "projected" else 1.0
        return self.structure.axes[member] @ (seen * np.array(vector))

    def _global(self, member: int, local: Array) -> list[float]:
        return list((local @ self.structure.axes[member])[: self.width])

    def _carried(self, member: int, local: Array, path: tuple[str | int, ...]) -> Array:
        if self.structure.frame[member]:
            return local
        if np.abs(local[..., 1:]).max() > 1e-9 * np.abs(local).max():
            self._fault(path, _ACROSS_BAR)
        return local * [1, 0, 0]

    def _point(self, load: PointLoad, path: tuple[str | int, ...]) -> None:
        member = self.layout.member_index[load.member]
        at = self._position(member, load.at, (*path, "at"))
        local = self._local(member, [load.fx, load.fy, load.fz], load.axes)
        if 0 < at < self.structure.lengths[member]:
            self.terms.append((member, at, 0, self.case, self._carried(member, local, path)))
        else:
            self.nodal[self.case, self.layout.ends[member, int(at > 0)], :3] += local @ self.structure.axes[member]
        value = self._global(member, local)
        self.drawn.append(LoadOutline(kind="point", member=load.member, between=(at, at), value=value))

    def _spread(
        self, load: UniformLoad | LinearLoad, start: Intensities, end: Intensities, path: tuple[str | int, ...]
    ) -> None:
        member = self.layout.member_index[load.member]
        L = float(self.structure.lengths[member])
        a = 0.0 if load.begin is None else self._position(member, load.begin, (*path, "from"))
        b = L if load.to is None else self._position(member, load.to, (*path, "to"))
        if b - a < 100 * SAME_PLACE * L:
            self._fault((*path, "from" if load.to is None else "to"), "The load must run from 'from' up to 'to'.")
            return
        ends = np.array([self._local(member, [w.wx, w.wy, w.wz], load.axes) for w in (start, end)])
        first, last = self._carried(member, ends, path)
        slope = (last - first) / (b - a)
        if a == 0:
            self.uniform[:, self.case, member] += first
        terms = [(a, 1, first * (a > 0)), (a, 2, slope), (b, 1, -last), (b, 2, -slope)]
        self.terms += [(member, x, kind, self.case, amount) for x, kind, amount in terms if x < L and amount.any()]
        value, end_value = self._global(member, first), self._global(member, last)
        self.drawn.append(
            LoadOutline(kind="distributed", member=load.member, between=(a, b), value=value, end_value=end_value)
        )

    def onsets(self) -> Onsets:
        places: list[tuple[int, float]] = []
        numbered = []
        for member, position, kind, case, amount in sorted(self.terms, key=lambda term: term[:2]):
            gap = SAME_PLACE * self.structure.lengths[member]
            if not places or places[-1][0] != member or position - places[-1][1] > gap:
                places.append((member, position))
            numbered.append((len(places) - 1, kind, case, amount))
        members = np.array([member for member, _ in places], dtype=np.intp)
        counts = np.bincount(members, minlength=1)
        if counts.max() > MAX_LOAD_POINTS:
            detail = f"Loads begin or end at {counts.max()} points of this member; the limit is {MAX_LOAD_POINTS}."
            raise invalid(pointer("members", self.layout.members[counts.argmax()]), detail)
        if len(places) * self.cases > MAX_LOAD_TERMS:
            raise invalid("/load_cases", f"Load points times load cases is over the limit of {MAX_LOAD_TERMS:,}.")
        amounts = np.zeros((3, 3, self.cases, len(places)))
        for place, kind, case, amount in numbered:
            amounts[kind, :, case, place] += amount
        return Onsets(members, np.array([position for _, position in places]), amounts)
