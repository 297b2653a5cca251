"""Analyse designs and check them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.element import Forces, Properties, properties_used
from leansteel.solver.analysis.equilibrium import Equilibrium, analyse
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.evaluate.rows import Rows
from leansteel.solver.model import Model

ROUND_OFF = 1e-9
HOPELESS = 1e12  # the utilization of a check that cannot be worked out


@dataclass(frozen=True, eq=False)
class Evaluation:
    """D designs. The scalar properties are those of the first."""

    sections: Columns  # (D, groups)
    equilibrium: Equilibrium
    forces: Forces
    utilizations: Array  # (D, rows)
    ratios: Array  # (D, rows): over what is allowed
    worst: Array  # (D,): the highest ratio, infinite for an unstable design
    objectives: Array  # (D,)

    @cached_property
    def objective(self) -> float:
        return float(self.objectives[0])

    @cached_property
    def ratio(self) -> float:
        return float(self.worst[0])

    @property
    def stable(self) -> bool:
        return self.ratio < np.inf

    @property
    def passes(self) -> bool:
        return self.ratio <= 1 + ROUND_OFF


class Evaluator:
    """Evaluates designs of one model, allowing utilizations to exceed their limits by `tolerance`."""

    def __init__(self, model: Model, tolerance: float = 0.0, rows: Rows | None = None) -> None:
        self.model, self.rows = model, rows or Rows(model)
        self.allowed = self.rows.allowed * (1.0 + tolerance)
        self.allowed[self.rows.relations] = 1.0
        self.analyses = 0
        self.used = properties_used(model.structure, model.loading)
        self._Kx = model.member_columns["least_Kx"][None, None]

    @cached_property
    def effort(self) -> float:
        """Roughly the seconds that one more design adds to a batch. It never depends on a clock, so runs repeat."""
        return self.analysing + self.rows.count * (9e-8 if self.model.structure.planes else 2e-8)

    @cached_property
    def analysing(self) -> float:
        """The part of `effort` that comes before the checks."""
        model, structure = self.model, self.model.structure
        states = len(model.states)
        matrices = 2 * states + 1 if structure.nonlinear else 1
        rounds = 6 if structure.nonlinear else 1
        solving = matrices * (model.assembly.work * 4e-11 + min(model.assembly.work, 1e5) * 8e-10)
        members = rounds * states * (len(model.group) * structure.basics * 3e-8 + model.assembly.entries * 1e-9)
        return solving + members

    @cached_property
    def linearizing(self) -> float:
        """Roughly the seconds that the gradients of one design take."""
        return (0.002 + 0.002 * self.model.structure.planes) * (1 + self.model.structure.nonlinear) + 2 * self.effort

    def properties(self, sections: Columns) -> Properties:
        found = {name: getattr(sections, name)[:, None, self.model.group] for name in self.used}
        if self.model.structure.planes and not self.model.structure.frame.all():  # a bar may have only an area
            return {name: np.where(np.isnan(values), 1.0, values) for name, values in found.items()}
        return found

    def analyse(self, sections: Columns) -> tuple[Equilibrium, Forces]:
        """`sections` has shape (D, groups)."""
        model, properties = self.model, self.properties(sections)
        self.analyses += len(properties["A"])
        equilibrium, Kx = analyse(model.assembly, model.loading, properties), self._Kx
        if model.sway:
            Kx = Kx.repeat(len(properties["A"]), axis=0)
            Kx[..., model.sway.members] = model.sway.factors(properties["Ix"], properties.get("Iy", properties["Ix"]))
        return equilibrium, equilibrium.forces | {"Kx": Kx}

    def evaluate(self, sections: Columns) -> Evaluation:
        return self.judge(sections, *self.analyse(sections))

    def judge(self, sections: Columns, equilibrium: Equilibrium, forces: Forces) -> Evaluation:
        rows = self.rows
        values = np.empty((len(equilibrium.stable), rows.count))
        for block, span in rows.blocks:
            size = len(block.cases)
            for k, check in enumerate(block.values(sections, block.gather(forces))):
                values[:, span.start + k * size : span.start + (k + 1) * size] = check
        if rows.forms:
            values[:, rows.movements] = resultant(rows.components(equilibrium.displacements))
        values[:, rows.relations] = self.relations(sections)
        values[:, rows.checks :] /= rows.capacity[rows.checks :]
        np.fmin(values, HOPELESS, out=values)  # also for NaN
        ratios = values / self.allowed
        worst = ratios.max(axis=1, initial=0.0)
        if (worst <= 1 + ROUND_OFF).any():
            equilibrium.confirm()
        worst[~equilibrium.stable.all(axis=1)] = np.inf
        return Evaluation(
            sections, equilibrium, forces, values, ratios, worst, sections.rate @ self.model.group_lengths
        )

    def relations(self, sections: Columns) -> Array:
        """(D, rules between groups)."""
        found = np.empty((len(sections.A), len(self.model.relations)))
        for i, relation in enumerate(self.model.relations):
            values = getattr(sections, relation.column)
            found[:, i] = values[:, relation.group] / values[:, relation.other]
        return found


def resultant(components: list[Array]) -> Array:
    return np.abs(components[0]) if len(components) == 1 else np.hypot(*components)
