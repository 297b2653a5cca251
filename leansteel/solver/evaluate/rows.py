"""Every check and limit of a problem as one numbered list of rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.element import Forces
from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.arrays import Array
from leansteel.solver.evaluate.blocks import Block, Deflection, Strength
from leansteel.solver.model import Model
from leansteel.solver.model.limits import movement_forms
from leansteel.solver.results import Obstacle


@dataclass(frozen=True)
class Kind:
    """A check of the code, or an entry of the document: a run of rows."""

    check: str
    pointer: str | None
    rows: slice


class Rows:
    """In order: the code's checks, deflections, displacements and drifts, then the rules between groups."""

    def __init__(self, model: Model) -> None:
        self.model, self.kinds = model, list[Kind]()
        self._parts: list[list[Array]] = []
        self.blocks: list[tuple[Block, slice]] = []
        strong = np.flatnonzero([state.strength for state in model.states])
        self.strength = Strength(model, model.stretches.every(strong, np.arange(len(model.group))))
        overall = model.problem.max_utilization or 1.0
        if len(strong):
            cases, groups = self.strength.cases, model.problem.groups
            allowed = np.array([groups[name].max_utilization or overall for name in model.groups.names])
            for name in self._check_names():
                self._add(
                    name,
                    None,
                    cases.entry_state,
                    cases.entry_member,
                    self.strength.group,
                    1.0,
                    allowed[self.strength.group],
                )
            self.blocks.append((self.strength, slice(0, self.count)))
        self.checks = self.count
        if sagging := [limit for limit in model.limits if limit.check == "deflection"]:
            for limit in sagging:
                cases = model.stretches.cases(limit.state, limit.place)
                member = cases.entry_member
                self._add(
                    limit.check,
                    limit.pointer,
                    cases.entry_state,
                    member,
                    model.group[member],
                    limit.capacity[cases.case],
                    overall,
                )
            every = (np.concatenate([getattr(limit, name) for limit in sagging]) for name in ("state", "place"))
            self.blocks.append((Deflection(model, model.stretches.cases(*every)), slice(self.checks, self.count)))
        first = self.count
        moving = [limit for limit in model.limits if limit.check != "deflection"]
        for limit in moving:
            self._add(limit.check, limit.pointer, limit.state, limit.place, -1, limit.capacity, overall)
        self.movements = slice(first, self.count)
        for relation in model.relations:
            self._add(relation.check, relation.pointer, np.zeros(1, dtype=int), -1, -1, 1.0, 1.0)
        self.relations = slice(self.movements.stop, self.count)
        columns = zip(*self._parts or [[np.zeros(0, dtype=int)] * 6], strict=True)
        self.kind, self.state, self.place, self.group, self.capacity, self.allowed = map(np.concatenate, columns)
        # Rows that compete for attention: one check of one group, or one limit on nodes.
        self.family = self.kind * (len(model.groups) + 1) + self.group + 1
        self.forms = [
            sparse.csr_array(sparse.vstack([movement_forms(model.structure, limit, axis) for limit in moving]))
            for axis in range(2 if model.structure.space else 1)
            if moving
        ]
        self._flat_forms = [self._over_states(form) for form in self.forms]
        del self._parts

    @property
    def count(self) -> int:
        return self.kinds[-1].rows.stop if self.kinds else 0

    def _add(self, check: str, pointer: str | None, state: Array, *columns: Array | float) -> None:
        self._parts.append([np.broadcast_to(values, state.shape) for values in (len(self.kinds), state, *columns)])
        self.kinds.append(Kind(check, pointer, slice(self.count, self.count + len(state))))

    def _check_names(self) -> list[str]:
        probe = Strength(self.model, self.model.stretches.cases(np.zeros(1, dtype=int), np.zeros(1, dtype=int)))
        forces: Forces = dict.fromkeys(("N", "Kx", "M0", "V0", "M1", "V1"), np.ones((1, 1)))
        sections = self.model.groups.chosen(np.zeros((1, len(self.model.groups)), dtype=int))
        return [check.name for check in probe.checks(sections, forces)]

    def _over_states(self, form: sparse.csr_array) -> sparse.csr_array:
        """The form for the displacements of all states laid end to end."""
        entries, (rows, size) = form.tocoo(), form.shape
        columns = entries.col + size * self.state[self.movements][entries.row]
        return sparse.csr_array((entries.data, (entries.row, columns)), shape=(rows, size * len(self.model.states)))

    def components(self, displacements: Array) -> list[Array]:
        """The (D, rows) components of each limited movement."""
        flat = displacements.reshape(len(displacements), -1).T
        return [(form @ flat).T for form in self._flat_forms]

    def in_blocks(self, rows: Array) -> Iterator[tuple[Block, Array, Array, Array]]:
        """For the blocks that hold any of `rows`: a part of it, which of `rows` those are, their checks and entries."""
        for block, span in self.blocks:
            if (which := np.flatnonzero((rows >= span.start) & (rows < span.stop))).size:
                check, entry = np.divmod(rows[which] - span.start, len(block.cases))
                part, entry = block.part(entry)
                yield part, which, check, entry

    def direction(self, row: int) -> str | None:
        return FREEDOMS[self.place[row] % 6] if self.kinds[self.kind[row]].check == "displacement" else None

    def obstacle(self, row: int, utilization: float) -> Obstacle:
        """A row by its names."""
        model, check, place = self.model, self.kinds[self.kind[row]].check, self.place[row]
        if row >= self.relations.start:
            group = model.groups.names[model.relations[row - self.relations.start].group]
            return Obstacle(check=check, group=group, utilization=utilization)
        combination = model.states[self.state[row]].combination
        if check == "displacement":
            node = model.layout.nodes[place // 6]
            return Obstacle(check=check, node=node, combination=combination, utilization=utilization)
        member, group = model.layout.members[place], model.groups.names[model.group[place]]
        return Obstacle(check=check, member=member, group=group, combination=combination, utilization=utilization)

    def label(self, row: int) -> str:
        found = self.obstacle(row, 0.0)
        place = " ".join(filter(None, (found.member or found.node or found.group, self.direction(row))))
        return f"{place}: {found.check}" + (f" ({found.combination})" if found.combination else "")
