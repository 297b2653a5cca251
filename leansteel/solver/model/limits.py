"""Limits on movement, and rules between groups, as arrays."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.structure import FREEDOMS, Structure
from leansteel.solver.arrays import Array
from leansteel.solver.errors import Fault, InvalidProblem, invalid, pointer
from leansteel.solver.model.geometry import Layout
from leansteel.solver.model.references import RELATIONS
from leansteel.solver.model.states import State
from leansteel.solver.problem.document import DisplacementLimit, MemberLimit

MAX_LIMIT_ROWS = 2_000_000


@dataclass(frozen=True)
class Limit:
    """An entry of the document, unrolled into one row for each of its places under each of its states."""

    check: str
    pointer: str
    state: Array
    place: Array  # a freedom for a displacement, otherwise a member
    capacity: Array


@dataclass(frozen=True)
class Relation:
    check: str
    pointer: str
    column: str
    group: int
    other: int


def compile_limits(layout: Layout, structure: Structure, states: list[State]) -> list[Limit]:
    problem, limits, rows = layout.problem, [], 0
    combinations = problem.all_combinations
    faults: list[Fault] = []
    for check, entries in problem.limits:
        for i, entry in enumerate(entries):
            where = pointer("limits", check, i)
            names = entry.combinations or [name for name, each in combinations.items() if each.use != "strength"]
            under = np.array([s for s, state in enumerate(states) if state.service and state.combination in names])
            if check == "displacement":
                place, capacity = _freedoms(layout, structure, entry)
            else:
                place, capacity = _members(layout, structure, entry, check, where, faults)
            if (rows := rows + len(under) * len(place)) > MAX_LIMIT_ROWS:
                raise invalid(where, f"Places times combinations is over {MAX_LIMIT_ROWS:,} for the limits together.")
            tiled = (np.tile(values, len(under)) for values in (place, capacity))
            limits.append(Limit(check, where, np.repeat(under, len(place)), *tiled))
    if faults:
        raise InvalidProblem(faults)
    return limits


def _freedoms(layout: Layout, structure: Structure, entry: DisplacementLimit) -> tuple[Array, Array]:
    nodes = layout.nodes if entry.nodes == "all" else dict.fromkeys(entry.nodes)
    directions = dict.fromkeys(entry.directions or FREEDOMS[: 2 + structure.space])
    place = np.array([6 * layout.node_index[node] + FREEDOMS.index(way) for node in nodes for way in directions])
    return place, np.full(len(place), entry.max)


def _members(
    layout: Layout, structure: Structure, entry: MemberLimit, check: str, where: str, faults: list[Fault]
) -> tuple[Array, Array]:
    if check == "drift":
        reach = structure.lengths * np.abs(structure.axes[:, 0, structure.up])
        fit, unfit = reach > 1e-6 * structure.lengths, "is horizontal, so it has no height to measure drift against"
    else:
        reach = structure.lengths
        fit, unfit = structure.frame, "is a bar, which stays straight. Limit the displacement of its nodes instead"
    if entry.members == "all":
        members = np.flatnonzero(fit & ((check != "drift") | (2 * reach**2 > structure.lengths**2)))
        if not len(members):
            faults.append(Fault(where + "/members", f"No member is of a kind that has a {check}."))
    else:
        members = np.array([layout.member_index[name] for name in entry.members])
        faults += [
            Fault(f"{where}/members/{i}", f"Member '{entry.members[i]}' {unfit}.")
            for i in np.flatnonzero(~fit[members])
        ]
    return members, reach[members] / entry.ratio


def movement_forms(structure: Structure, limit: Limit, axis: int) -> sparse.csr_array:
    """(rows, 6·nodes): one of the two components whose resultant a displacement or drift limit holds."""
    rows, shape = np.arange(len(limit.place)), (len(limit.place), structure.restrained.size)
    if limit.check == "displacement":
        return sparse.csr_array((np.full(len(rows), float(axis == 0)), (rows, limit.place)), shape=shape)
    signs = np.tile([-1.0, 1.0], len(rows)) * (axis == 0 or structure.space)
    return sparse.csr_array((signs, (np.repeat(rows, 2), 6 * structure.ends[limit.place].ravel() + axis)), shape=shape)


def compile_relations(layout: Layout, groups: list[str]) -> list[Relation]:
    number = {name: index for index, name in enumerate(groups)}
    return [
        Relation(check, pointer("groups", name, check, i), column, number[name], number[other])
        for name in groups
        for check, column in RELATIONS.items()
        for i, other in enumerate(getattr(layout.problem.groups[name], check))
    ]
