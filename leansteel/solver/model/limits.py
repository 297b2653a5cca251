"""Limits on movement, slenderness and stability, and rules between groups, as arrays."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.structure import FREEDOMS, local_axes
from leansteel.solver.arrays import Array
from leansteel.solver.errors import Fault, InvalidProblem, invalid, pointer
from leansteel.solver.model.deflections import Datums, datums
from leansteel.solver.model.geometry import Layout
from leansteel.solver.model.groups import Groups
from leansteel.solver.model.holds import Holds
from leansteel.solver.model.references import RELATIONS
from leansteel.solver.model.states import State
from leansteel.solver.model.storeys import storey_columns
from leansteel.solver.problem import document

MAX_LIMIT_ROWS = 2_000_000
RECOMMENDED_SLENDERNESS = 200.0, 300.0  # in compression and in tension: AISC 360, E2 and D1


@dataclass(frozen=True)
class Movement:
    """A limit on the resultant of one or two `components` of the nodes' displacements, at each of some places."""

    check: str
    pointer: str
    states: Array
    place: Array  # an element for a drift, and otherwise a freedom of a node
    capacity: Array
    components: list[sparse.csr_array]  # (places, 6·nodes) each


@dataclass(frozen=True)
class Deflection:
    pointer: str
    states: Array
    datums: Datums
    ratio: float


@dataclass(frozen=True)
class Slenderness:
    pointer: str
    elements: Array  # a mask
    compression: float
    tension: float


@dataclass(frozen=True)
class Relation:
    check: str
    pointer: str
    column: str
    group: int
    other: int


class Limits:
    """The document's `limits`. Raises `InvalidProblem`."""

    def __init__(self, holds: Holds, states: list[State], groups: Groups, group: Array) -> None:
        self._holds, self._lines, self._structure, self._states = holds, holds.lines, holds.structure, states
        self._faults, self._rows, problem = list[Fault](), 0, holds.lines.layout.problem
        self.movements, self.slenderness = list[Movement](), list[Slenderness]()
        self._sagging: list[tuple[str, Array, Array, float]] = []
        self.least_factor = critical.min if (critical := problem.limits.critical_load_factor) else None
        self.least_frequency = problem.limits.frequency.min if problem.limits.frequency else 0.0
        self._checked = groups.checked[group]
        for check, path, entry in problem.limits.entries():
            where = pointer(*path)
            if isinstance(entry, document.SlendernessLimit):
                self.slenderness.append(self._slenderness(entry, where, groups, group))
            elif isinstance(entry, document.DisplacementLimit):
                self._move(check, where, entry, *self._displacements(entry))
            elif isinstance(entry, document.DriftLimit):
                self._move(check, where, entry, *self._drifts(entry, where))
            elif isinstance(entry, document.DeflectionLimit) and entry.members is None:
                self._move(check, where, entry, *self._offsets(entry, where))
            elif isinstance(entry, document.DeflectionLimit) and entry.members is not None:
                unfit = "is a bar, which stays straight. Give the limit its 'nodes' instead"
                elements = self._elements(entry.members, self._structure.frame, unfit, check, where)
                self._sagging.append((where, self._under(entry, where, elements.sum()), elements, entry.ratio))
        if self._faults:
            raise InvalidProblem(self._faults)

    @cached_property
    def deflections(self) -> list[Deflection]:
        """Naming any part of a span limits the whole of it."""
        if not self._sagging:
            return []
        every = datums(self._holds)
        return [
            Deflection(where, states, every.take(np.isin(every.span, every.span[elements[every.element]])), ratio)
            for where, states, elements, ratio in self._sagging
        ]

    def none(self) -> "Limits":
        other = copy(self)
        other.movements, other.slenderness, other.deflections = [], [], []
        other.least_factor, other.least_frequency = None, 0.0
        return other

    def under(self, places: Array) -> "Limits":
        """The same limits, with the states moved to these `places`, or left out where that is −1."""

        def moved(states: Array) -> Array:
            return places[states][places[states] >= 0]

        other = copy(self)
        other.movements = [
            replace(each, states=moved(each.states)) for each in self.movements if len(moved(each.states))
        ]
        other.deflections = [replace(each, states=moved(each.states)) for each in self.deflections]
        return other

    def _under(self, entry: document.Limit, where: str, places: int) -> Array:
        names = self._lines.layout.problem.combinations_of(entry)
        found = np.flatnonzero([state.service and state.combination in names for state in self._states])
        self._rows += len(found) * places
        if self._rows > MAX_LIMIT_ROWS:
            raise invalid(where, f"Places times combinations is over {MAX_LIMIT_ROWS:,} for the limits together.")
        return found

    def _move(
        self,
        check: str,
        where: str,
        entry: document.Limit,
        place: Array,
        capacity: Array,
        parts: list[sparse.csr_array],
    ) -> None:
        nothing = [sparse.csr_array(parts[0].shape)] * (1 + self._structure.space - len(parts))
        self.movements.append(
            Movement(check, where, self._under(entry, where, len(place)), place, capacity, parts + nothing)
        )

    def _elements(self, names: list[str] | str, fit: Array, unfit: str, check: str, where: str) -> Array:
        """A mask of the elements of the members named."""
        lines = self._lines
        if isinstance(names, str):
            if not fit.any():
                self._faults.append(Fault(where + "/members", f"No member is of a kind that has a {check}."))
            return fit if check == "drift" or not (fit & self._checked).any() else fit & self._checked
        members = [lines.layout.member_index[name] for name in names]
        for i in np.flatnonzero(np.isin(members, lines.member[~fit])):
            self._faults.append(Fault(f"{where}/members/{i}", f"Member '{names[i]}' {unfit}."))
        return np.isin(lines.member, members)

    def _displacements(self, entry: document.DisplacementLimit) -> tuple[Array, Array, list[sparse.csr_array]]:
        layout, structure = self._lines.layout, self._structure
        nodes = layout.problem.nodes if entry.nodes == "all" else dict.fromkeys(entry.nodes)
        directions = dict.fromkeys(entry.directions or FREEDOMS[: 2 + structure.space])
        place = np.array([6 * layout.node_index[node] + FREEDOMS.index(way) for node in nodes for way in directions])
        picks = np.ones(len(place)), (np.arange(len(place)), place)
        return (
            place,
            np.full(len(place), entry.max),
            [sparse.csr_array(picks, shape=(len(place), 6 * len(layout.nodes)))],
        )

    def _drifts(self, entry: document.DriftLimit, where: str) -> tuple[Array, Array, list[sparse.csr_array]]:
        """Of members, between the nodes where something joins them; or with none named, from floor to floor."""
        lines, structure = self._lines, self._structure
        rise = np.abs(structure.axes[:, 0, structure.up])
        fit = self._holds.upright if entry.members in ("all", None) else rise > 1e-6
        unfit = "is horizontal, so it has no height to measure drift against"
        named = np.flatnonzero(self._elements(entry.members or "all", fit, unfit, "drift", where))
        elements = named[np.unique(lines.run[named], return_index=True)[1]]
        elements, ends = (elements, lines.run_ends[elements]) if entry.members else storey_columns(self._holds)
        ones = np.ones(len(elements))
        parts = [structure.chord_turns(ends, np.outer(ones, axis), ones) for axis in np.eye(3)[: structure.up]]
        return elements, np.ptp(structure.coordinates[ends, structure.up], axis=1) / entry.ratio, parts

    def _offsets(self, entry: document.DeflectionLimit, where: str) -> tuple[Array, Array, list[sparse.csr_array]]:
        structure = self._structure
        first, *inner, last = (self._lines.layout.node_index[name] for name in entry.nodes or ())
        chord = structure.coordinates[last] - structure.coordinates[first]
        if not (length := float(np.linalg.norm(chord))):
            raise invalid(where + "/nodes", "The first and the last node are at one place, so no line joins them.")
        share = (structure.coordinates[inner] - structure.coordinates[first]) @ chord / length**2
        nodes, ones = np.array(inner), np.ones(len(inner))

        def component(across: Array) -> sparse.csr_array:
            from_first, from_last = (
                structure.chord_turns(np.column_stack([np.full_like(nodes, end), nodes]), np.outer(part, across), ones)
                for end, part in ((first, 1 - share), (last, share))
            )
            return from_first + from_last

        axes = local_axes(chord[None], np.zeros(1), structure.space)[0]
        return 6 * nodes, ones * length / entry.ratio, [component(axis) for axis in axes[1 : 2 + structure.space]]

    def _slenderness(self, entry: document.SlendernessLimit, where: str, groups: Groups, group: Array) -> Slenderness:
        tables = [each.offer.table for each in groups.each]
        known = np.array([np.isfinite(np.fmin(table["r"], table["rx"])).all() for table in tables])[group]
        unfit = "has sections with no radius of gyration, so its slenderness is unknown"
        elements = self._elements(entry.members, known, unfit, "known slenderness", where)
        if (
            entry.members == "all"
            and known.any()
            and not (fit := known | self._structure.tension_only | ~self._checked).all()
        ):
            name = self._lines.names[int(fit.argmin())]
            self._faults.append(Fault(where + "/members", f"Member '{name}' {unfit}."))
        if entry.compression is None and entry.tension is None:
            return Slenderness(where, elements, *RECOMMENDED_SLENDERNESS)
        return Slenderness(where, elements, entry.compression or np.inf, entry.tension or np.inf)


def compile_relations(layout: Layout, groups: list[str]) -> list[Relation]:
    number = {name: index for index, name in enumerate(groups)}
    return [
        Relation(check, pointer("groups", name, check, i), column, number[name], number[other])
        for name in groups
        for check, column in RELATIONS.items()
        for i, other in enumerate(getattr(layout.problem.groups[name], check))
    ]
