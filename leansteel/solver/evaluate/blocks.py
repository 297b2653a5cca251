"""The checks that are made along members: those of the code, and deflection limits."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.diagrams import Diagrams, farthest
from leansteel.solver.analysis.element import Forces
from leansteel.solver.analysis.stretches import Cases
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Check
from leansteel.solver.model import Model


class Block(ABC):
    """Some checks over some cases. Its rows are its entries under the first check, then under the second, and so on."""

    def __init__(self, model: Model, cases: Cases) -> None:
        self.model, self.cases = model, cases
        self.group = model.group[cases.entry_member]
        self.member = Columns(self._member_column)

    def _member_column(self, name: str) -> Array:
        values = self.model.member_columns[name]
        return (
            values[self.cases.entry_member]
            if values.ndim == 1
            else values[self.cases.entry_state, self.cases.entry_member]
        )

    def gather(self, forces: Forces) -> Forces:
        """From every member under every state to this block's cases."""
        return {name: self.cases.gather(values) for name, values in forces.items()}

    def part(self, entries: Array) -> tuple["Block", Array]:
        """The block of just the cases that hold `entries`, and where those entries are in it."""
        cases = self.cases
        if len(cases) <= 2 * len(entries) + 200:  # cutting it down would take longer than it saves
            return self, entries
        chosen, which = np.unique(cases.case[entries], return_inverse=True)
        part = cases.stretches.cases(cases.state[chosen], cases.member[chosen])
        return type(self)(self.model, part), part.first[which] + entries - cases.first[cases.case[entries]]

    @abstractmethod
    def values(self, sections: Columns, forces: Forces) -> list[Array]:
        """Each check as (..., entries), from sections of shape (..., groups) and forces of shape (..., cases)."""


class Strength(Block):
    @cached_property
    def _axial(self) -> Array | None:
        return None if self.member.axial.all() else self.member.axial

    def diagrams(self, forces: Forces) -> Diagrams:
        return Diagrams(self.cases, forces, self._axial)

    def checks(self, sections: Columns, forces: Forces) -> list[Check]:
        return self.model.code.checks(sections.take(self.group), self.member, self.diagrams(forces))

    def values(self, sections: Columns, forces: Forces) -> list[Array]:
        return [check.utilization for check in self.checks(sections, forces)]


class Deflection(Block):
    def values(self, sections: Columns, forces: Forces) -> list[Array]:
        own = sections.take(self.group)
        rigidities = [self.member.E * getattr(own, name) for name in ("Ix", "Iy")[: self.model.structure.planes]]
        return [farthest(Diagrams(self.cases, forces).deflection_curves(rigidities))[0]]
