"""Each member's checks and each limit, where they are highest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from math import isfinite
from typing import NamedTuple, TypeVar

import numpy as np

from leansteel.solver.analysis.critical import BOUNDLESS
from leansteel.solver.arrays import Array, Columns, expand, highest_within
from leansteel.solver.codes.limit_states import only
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.evaluate.blocks import PIECE, Slenderness, Strength
from leansteel.solver.evaluate.demands import SpanDemands
from leansteel.solver.evaluate.frequencies import Frequencies
from leansteel.solver.evaluate.rows import CRITICAL, FREQUENCY, Kind
from leansteel.solver.evaluate.stability import Stability
from leansteel.solver.model import Model
from leansteel.solver.model.same_shape import SAME_SHAPE
from leansteel.solver.results import CheckResult, LimitResult
from leansteel.solver.work import each

Result = TypeVar("Result")

_LARGE = 2500  # elements times states, from which a `response` takes a tenth of a second and some megabytes


class Piece(NamedTuple):
    """Some whole units of the code's checks."""

    block: Strength
    section: Columns
    demands: SpanDemands
    entries: Array  # their numbers among all


@dataclass(frozen=True, eq=False)
class Checked:
    """One evaluated design, with what several parts of its result need."""

    evaluator: Evaluator
    evaluation: Evaluation

    @property
    def model(self) -> Model:
        return self.evaluator.model

    @property
    def large(self) -> bool:
        return len(self.model.group) * len(self.model.states) > _LARGE

    @cached_property
    def utilizations(self) -> Array:
        """(rows,), with zero for the rows of unstable states, whose forces mean nothing."""
        found, stable = self.evaluation.utilizations[0], self.evaluation.equilibrium.stable[0]
        if not stable.all():
            found, rows = found.copy(), self.evaluator.rows
            for kind in (kind for kind in rows.kinds if kind.rows.start < rows.critical.start):
                found[kind.rows][~stable[kind.state]] = 0.0
        return found

    def by_check(self, name: str) -> Array:
        """(entries,): the utilizations of one of the code's checks."""
        rows = self.evaluator.rows
        found = (self.utilizations[kind.rows] for kind in rows.kinds if kind.check == name)
        return next(found, np.zeros(len(rows.strength.cases)))

    @cached_property
    def section(self) -> Columns:
        """That of each entry of the code's checks."""
        return self.evaluator.rows.strength.section(self.evaluation.sections)

    @cached_property
    def demands(self) -> SpanDemands:
        block, evaluation = self.evaluator.rows.strength, self.evaluation
        return block.demands(self.section, block.gather(evaluation.forces, evaluation.equilibrium.displacements))

    def in_pieces(self, work: Callable[[Piece], Result]) -> list[Result]:
        """`work` of each piece of the code's checks. Those of a large model would not fit in memory at once."""
        block = self.evaluator.rows.strength
        if block.whole:
            return [work(Piece(block, self.section, self.demands, np.arange(len(block.cases))))]
        return block.in_pieces(
            self.evaluation.sections,
            lambda own, section, entries: work(self._piece(own, section, np.arange(entries.start, entries.stop))),
        )

    def _piece(self, block: Strength, section: Columns, entries: Array) -> Piece:
        forces = block.gather(self.evaluation.forces, self.evaluation.equilibrium.displacements)
        return Piece(block, section, block.demands(section, forces), entries)

    def along(self, read: Callable[[Piece], Sequence[Array]]) -> Array:
        """(k, entries): the k quantities that `read` takes from each piece."""
        found = self.in_pieces(lambda own: [np.broadcast_to(one, (1, len(own.entries)))[0] for one in read(own)])
        return np.concatenate(found, axis=1)

    def around(self, entries: Array, work: Callable[[Piece], Result]) -> list[Result]:
        """As `in_pieces`, for pieces that need hold no more than the units of these entries."""
        block = self.evaluator.rows.strength
        if block.whole:
            return self.in_pieces(work)
        cases, (first, last) = block.cases, block.units
        starts = np.unique(first[cases.case[entries]])
        counts = np.append(cases.first, len(cases))[last[starts] + 1] - cases.first[starts]

        def one(some: Array) -> Result:
            own = block.of_cases(expand(starts[some], last[starts[some]] - starts[some] + 1)[1])
            held = expand(cases.first[starts[some]], counts[some])[1]
            return work(self._piece(own, own.section(self.evaluation.sections), held))

        return each(one, np.array_split(np.arange(len(starts)), min(counts.sum() // PIECE + 1, len(starts))))

    @cached_property
    def extremes(self) -> Array:
        """(3, entries): the compression, and the least and the greatest major moment."""
        return self.along(lambda piece: [piece.demands.compression, *piece.demands.moment_range])

    @cached_property
    def stability(self) -> Stability:
        """Under every combination. In a large model, only the least factor for strength is worked out."""
        every = np.arange(len(self.model.plain_loading))
        strong = np.isin(every, self.model.strength_combinations)
        return Stability(self.model, self.evaluation.sections, every, strong if self.large else None)

    @cached_property
    def frequencies(self) -> Frequencies:
        return self.evaluation.frequencies or Frequencies(self.model, self.evaluation.sections)


def member_checks(checked: Checked) -> list[list[CheckResult]]:
    """For each member, the checks that apply to it, highest first."""
    model, rows = checked.model, checked.evaluator.rows
    found: list[list[CheckResult]] = [[] for _ in model.layout.members]
    if not len(cases := rows.strength.cases):
        return found
    utilizations, members = (
        checked.utilizations[: rows.checks].reshape(-1, len(cases)),
        model.lines.member[cases.entry_element],
    )
    idle = np.bincount(members, utilizations.max(axis=0)) <= 1e-12
    idle[model.lines.member[~model.groups.checked[model.group]]] = False
    governing = [np.sort(highest_within(members, np.round(own, 12))) for own in utilizations]
    # An unloaded member still gets one check, so that every group has one that governs.
    governing = [
        entries[(utilizations[k, entries] > 1e-12) | ((k == 0) & idle[members[entries]])]
        for k, entries in enumerate(governing)
    ]
    pieces = checked.around(
        np.concatenate(governing), lambda piece: list(_worked(model, piece, governing, utilizations))
    )
    for _, member, result in sorted(chain(*pieces), key=lambda found: (-found[2].utilization, found[0])):
        found[member].append(result)
    return found


def _worked(
    model: Model, piece: Piece, governing: list[Array], utilizations: Array
) -> Iterator[tuple[int, int, CheckResult]]:
    """Each check at those of its `governing` entries that are in the piece: its number, the member's, its working."""
    cases = piece.block.cases
    for k, check in enumerate(model.code.checks(piece.section, piece.block.member, piece.demands)):
        if not len(entries := np.flatnonzero(np.isin(piece.entries, governing[k]))):
            continue
        working = check.working()

        def picked(values: Array | float | str, entries: Array = entries) -> list:
            return np.broadcast_to(values, (1, len(cases)))[0, entries].tolist()

        given, element = dict(working.values), cases.entry_element[entries]
        if model.profiles:
            given["depth here"] = only(model.profiles.varies[cases.entry_element], piece.section.d, "length")
        values = {name: picked(value.amount) for name, value in given.items()}
        kinds = {"demand": working.kind, "capacity": working.kind} | {n: v.kind for n, v in given.items()}
        clauses, demands, capacities = picked(working.clause), picked(working.demand), picked(working.capacity)
        between = np.sort(model.lines.along_member(element, cases.x[:, entries]), axis=0).T.tolist()
        used, states = utilizations[k, piece.entries[entries]].tolist(), picked(cases.entry_state)
        for i, member in enumerate(model.lines.member[element].tolist()):
            state, shown = model.states[states[i]], {name: own[i] for name, own in values.items() if isfinite(own[i])}
            result = CheckResult(
                member=model.layout.members[member],
                combination=state.combination,
                check=check.name,
                clause=clauses[i],
                utilization=used[i],
                demand=_finite(demands[i]),
                capacity=_finite(capacities[i]),
                variant=state.name,
                between=between[i],
                values=shown,
                kinds={name: kinds[name] for name in ("demand", "capacity", *shown) if kinds[name]},
            )
            yield k, member, result


def limit_results(checked: Checked) -> Iterator[LimitResult]:
    model, rows, utilizations = checked.model, checked.evaluator.rows, checked.utilizations
    for kind in rows.kinds:
        if kind.pointer is None:
            continue
        row = kind.rows.start + int(utilizations[kind.rows].argmax())
        utilization, capacity = float(utilizations[row]), float(kind.capacity[row - kind.rows.start])
        other, demand = None, None
        if row >= rows.relations.start:
            relation = model.relations[row - rows.relations.start]
            capacity = float(getattr(checked.evaluation.sections, relation.column)[0, relation.other])
            other = model.groups.names[relation.other]
            if relation.check == SAME_SHAPE:
                utilization, capacity = float(round(utilization)), 1.0
        elif kind.check in (CRITICAL, FREQUENCY):  # what is asked for, against what the design has
            demand = (model.limits.least_factor or 0.0) if kind.check == CRITICAL else model.limits.least_frequency
            capacity = min(demand / max(utilization, 1e-300), BOUNDLESS)
        elif kind.check == "slenderness":
            capacity = _slenderness_allowed(checked, kind, row)
        yield LimitResult(
            pointer=kind.pointer,
            other=other,
            direction=rows.direction(row),
            demand=utilization * capacity if demand is None else demand,
            capacity=capacity,
            **rows.obstacle(row, utilization).model_dump(),
        )


def _slenderness_allowed(checked: Checked, kind: Kind, row: int) -> float:
    block = next(block for block, _ in checked.evaluator.rows.blocks if isinstance(block, Slenderness))
    limit = next(limit for limit in checked.model.limits.slenderness if limit.pointer == kind.pointer)
    evaluation, (block, entry) = checked.evaluation, block.part(np.array([row - kind.rows.start]))
    forces = block.gather(evaluation.forces, evaluation.equilibrium.displacements)
    pushed = block.ratios(block.section(evaluation.sections), forces)[1][0, entry[0]]
    return min(limit.compression if pushed else limit.tension, BOUNDLESS)


def _finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None
