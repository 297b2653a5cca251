"""The checks that are made along the steel: those of the code, and limits on slenderness and deflection."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import Self, TypeVar

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.diagrams import Diagrams, farthest
from leansteel.solver.analysis.element import SHEAR_AREAS
from leansteel.solver.analysis.forces import Forces, Key
from leansteel.solver.analysis.stretches import Cases
from leansteel.solver.arrays import Array, Columns, expand
from leansteel.solver.codes.base import Check, Member
from leansteel.solver.evaluate.demands import SpanDemands
from leansteel.solver.evaluate.facts import Facts
from leansteel.solver.evaluate.layout import Layout
from leansteel.solver.model import Model
from leansteel.solver.model.deflections import Datums
from leansteel.solver.model.lines import first_and_last
from leansteel.solver.work import each

Result = TypeVar("Result")

PIECE = 20_000  # entries that are checked together: more would not stay in the processor's cache
_NO_FORCE = 1e-9  # of EA: compression below this is round-off


class Block(ABC):
    """Some checks over some cases. Its rows are its entries under the first check, then under the second, and so on."""

    def __init__(self, model: Model, facts: Facts, cases: Cases) -> None:
        self.model, self.facts, self.cases = model, facts, cases
        self.member = _member(facts, cases, None)
        self.owner: Array | None = None  # for each entry, the one group whose section is to be varied in its unit

    @cached_property
    def group(self) -> Array:
        return self.model.group[self.cases.entry_element]

    @cached_property
    def profile(self) -> Array:
        """The number of each entry's section among the model's `Profiles`."""
        return self.model.profiles.of_stretch[self.cases.stretch]

    def section(self, sections: Columns) -> Columns:
        """From (..., groups) to (..., entries)."""
        return self.model.profiles.every(sections).take(self.profile)

    @cached_property
    def _pieces(self) -> list[tuple[Self, slice, slice]]:
        """A few whole states at a time: a block of the same elements, and the cases and entries that it stands for."""
        cases = self.cases
        if len(cases) <= 2 * PIECE:
            return []
        starts = np.flatnonzero(np.diff(cases.state, prepend=-1))
        at_once = max(PIECE * len(starts) // len(cases), 1)
        bounds, firsts = [*starts[::at_once].tolist(), len(cases.state)], np.append(cases.first, len(cases))
        found: list[tuple[Self, slice, slice]] = []
        for start, stop in pairwise(bounds):
            own = slice(start, stop)
            like = found[-1][0] if found and self._alike(found[-1][1], own) else self.of_cases(np.arange(start, stop))
            found.append((like, own, slice(firsts[start], firsts[stop])))
        return found

    @property
    def whole(self) -> bool:
        """Whether it is small enough to be checked in one piece."""
        return not self._pieces

    def in_pieces(self, sections: Columns, work: Callable[[Self, Columns, slice], Result]) -> list[Result]:
        """`work` of each piece of the block, given its `section` and which of the entries it holds."""
        if self.whole:
            return [work(self, self.section(sections), slice(0, len(self.cases)))]
        own = {like: like.section(sections) for like in dict.fromkeys(like for like, *_ in self._pieces)}
        return each(
            lambda piece: work(piece[0]._under(self.cases.state[piece[1]]), own[piece[0]], piece[2]), self._pieces
        )

    def _alike(self, one: slice, other: slice) -> bool:
        return np.array_equal(self.cases.element[one], self.cases.element[other])

    def _under(self, state: Array) -> Self:
        other = copy(self)
        other.cases = self.cases.under(state)
        other.member = _member(self.facts, other.cases, self.member)
        return other

    @cached_property
    def units(self) -> tuple[Array, Array]:
        """For each case, the first and the last of the cases that its checks depend on."""
        return first_and_last(self.model.spans.unit.begins[self.cases.stretch[self.cases.first]])

    def gather(self, forces: Forces, displacements: Array) -> Forces:
        """From every element under every state to this block's cases."""
        return forces.map(self.cases.gather)

    def forms(self) -> dict[Key, sparse.csr_array]:
        """Those of its forces that `gather` takes from the displacements, as (cases, 6·nodes) matrices."""
        return {}

    def part(self, entries: Array, by_owner: bool = False) -> tuple[Self, Array]:
        """The block of just the units that hold `entries`, and where those entries are in it.

        With `by_owner`, a unit of several groups is repeated for each group that has one of `entries`.
        """
        cases, (first, last), groups = self.cases, self.units, len(self.model.groups)
        by_owner = by_owner and self.model.spans.mixed
        if len(cases) <= 2 * len(entries) + 200 and not by_owner:  # cutting it down would take longer than it saves
            return self, entries
        keys, which = np.unique(
            first[cases.case[entries]] * groups + self.group[entries] * by_owner, return_inverse=True
        )
        starts = keys // groups
        unit, chosen = expand(starts, last[starts] - starts + 1)
        part = self.of_cases(chosen)
        part.owner = (keys % groups)[unit][part.cases.case] if by_owner else None
        begins = part.cases.first[np.searchsorted(unit, np.arange(len(starts)))]
        return part, begins[which] + entries - cases.first[starts[which]]

    def of_cases(self, chosen: Array) -> Self:
        cases = self.cases
        return type(self)(self.model, self.facts, cases.stretches.cases(cases.state[chosen], cases.element[chosen]))

    def fill(self, found: Array, sections: Columns, forces: Forces, displacements: Array) -> None:
        """Put each check of each entry in `found`, which is (D, checks, entries)."""

        def one(piece: Self, section: Columns, entries: slice) -> None:
            for k, check in enumerate(piece.values(section, piece.gather(forces, displacements))):
                found[:, k, entries] = check

        self.in_pieces(sections, one)

    @abstractmethod
    def values(self, section: Columns, forces: Forces) -> list[Array]:
        """Each check as (..., entries), from sections of shape (..., entries) and forces of shape (..., cases)."""


def _member(facts: Facts, cases: Cases, like: Member | None) -> Member:
    """`like` has the same elements, and so the same facts but for those that follow the load state."""

    def fact(name: str) -> Array:
        if (values := facts[name]).ndim > 1:
            return values[cases.entry_state, cases.stretch]
        return values[cases.stretch] if like is None else getattr(like, name)

    return Member(fact)


class Strength(Block):
    @cached_property
    def _axial(self) -> Array | None:
        return None if self.member.axial.all() else self.member.axial

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.model.panels, self.cases)

    def _under(self, state: Array) -> Self:
        other = super()._under(state)
        other.layout = self.layout
        return other

    def demands(self, section: Columns, forces: Forces) -> SpanDemands:
        return SpanDemands(self.layout, Diagrams(self.cases, forces, self._axial), section, self.member)

    def checks(self, section: Columns, forces: Forces) -> list[Check]:
        return self.model.code.checks(section, self.member, self.demands(section, forces))

    def values(self, section: Columns, forces: Forces) -> list[Array]:
        found = [check.utilization for check in self.checks(section, forces)]
        return (
            found if self.model.groups.checked.all() else [np.where(self.member.checked, each, 0.0) for each in found]
        )


class Slenderness(Strength):
    """A check for each entry of the limit: KL/r over what it allows."""

    def ratios(self, section: Columns, forces: Forces) -> tuple[Array, Array]:
        """The slenderness of each entry, and whether it is in compression."""
        member, demands = self.member, self.demands(section, forces)
        pushed = demands.over_span(demands.compression) > _NO_FORCE * member.E * section.A
        if self.model.code.lateral:
            major, minor, _ = demands.lengths
            sideways = np.where(pushed, minor, member.Ly / member.Ky) / np.fmin(section.ry, section.r)
            return np.fmax(np.where(pushed, major, member.Lx) / section.rx, sideways), pushed
        radius = np.where(member.frame & (not self.model.structure.space), section.rx, np.fmin(section.r, section.rx))
        return np.where(pushed, demands.Kx, 1.0) * member.Lx / radius, pushed

    def values(self, section: Columns, forces: Forces) -> list[Array]:
        (slenderness, pushed), element = self.ratios(section, forces), self.cases.entry_element
        return [
            np.where(limit.elements[element], slenderness / np.where(pushed, limit.compression, limit.tension), 0.0)
            for limit in self.model.limits.slenderness
        ]


class Deflection(Block):
    datums: Datums  # one for each case

    @classmethod
    def of(cls, model: Model, facts: Facts, states: Array, datums: Datums) -> Self:
        block = cls(model, facts, model.stretches.cases(states, datums.element))
        block.datums = datums
        return block

    @cached_property
    def profile(self) -> Array:
        return self.model.profiles.of_element[self.cases.entry_element]

    @cached_property
    def units(self) -> tuple[Array, Array]:
        return (np.arange(len(self.cases.element)),) * 2

    def of_cases(self, chosen: Array) -> Self:
        return self.of(self.model, self.facts, self.cases.state[chosen], self.datums.take(chosen))

    def _alike(self, one: slice, other: slice) -> bool:
        return all(np.array_equal(part[one], part[other]) for part in self.datums)

    def _under(self, state: Array) -> Self:
        other = super()._under(state)
        other._offsets = self._offsets
        return other

    @cached_property
    def _offsets(self) -> dict[Key, sparse.csr_array]:
        lines = self.model.lines
        if (self.datums.anchors == lines.ends[self.datums.element]).all():
            return {}
        return {
            Key(name, plane): self.datums.offsets(lines, plane, end)
            for plane in range(self.model.structure.planes)
            for end, name in enumerate(("start_offset", "end_offset"))
        }

    def forms(self) -> dict[Key, sparse.csr_array]:
        return self._offsets

    @cached_property
    def _flat_offsets(self) -> dict[Key, sparse.csr_array]:
        return {key: over_states(form, self.cases.state, len(self.model.states)) for key, form in self._offsets.items()}

    def gather(self, forces: Forces, displacements: Array) -> Forces:
        gathered = super().gather(forces, displacements)
        for key, form in self._flat_offsets.items():
            gathered[key] = (form @ displacements.reshape(len(displacements), -1).T).T
        return gathered

    def values(self, section: Columns, forces: Forces) -> list[Array]:
        structure, element = self.model.structure, self.cases.entry_element
        rigidities = [
            (structure.E * structure.factor_on(name))[element] * getattr(section, name)
            for name in ("Ix", "Iy")[: structure.planes]
        ]
        strains = [
            1 / (self.member.G * getattr(section, name)) for name in SHEAR_AREAS[: structure.planes * structure.shear]
        ]
        return [farthest(Diagrams(self.cases, forces).deflection_curves(rigidities, strains))[0]]


def over_states(form: sparse.csr_array, state: Array, count: int) -> sparse.csr_array:
    """A form with a `state` for each row, for the displacements of all `count` states laid end to end."""
    rows, size = form.shape
    columns = form.indices + size * np.repeat(state, np.diff(form.indptr))
    return sparse.csr_array((form.data, columns, form.indptr), shape=(rows, size * count))
