"""What each swap of one group's section would do to the rows near their limits.

A row's own capacity comes from the candidate's real properties. Forces and displacements move by their derivative
times ρ / (1 + h·ρ), for a relative change ρ of each property (see `Sensitivity.shares`).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation, Linearization, effort
from leansteel.solver.model.same_shape import SAME_SHAPE, kinds
from leansteel.solver.optimize.ledger import Ledger

_FLOOR = 0.5  # rows below this ratio are followed only if they lead their family
_UNSTRESSED = 1e-3
_OVERLOADED = 1.5  # a candidate this far over by itself is of no use, unless the group has little better
_AMPLE = 4.0  # capacity beyond this multiple of the limit adds nothing but bad scaling
_INFLUENTIAL = 0.05  # the slope of some ratio with a log stiffness, below which that stiffness may go further


@dataclass(frozen=True, eq=False)
class Swaps:
    """A linear model: one column for each group, such that `effect` summed over them is within `room`."""

    group: Array  # (J,), sorted
    position: Array  # (J,) in the group's table
    cost: Array  # (J,)
    effect: Array  # (R, J), zero for the present sections
    room: Array  # (R,)
    exact: Array  # (R,): the rules, which need no margin for the model's error

    def keep(self, columns: Array) -> "Swaps":
        own = self.group[columns], self.position[columns], self.cost[columns], self.effect[:, columns]
        return Swaps(*own, self.room, self.exact)


class Tabulated(NamedTuple):
    """`Swaps`, with what went into the rows that stand for checks and limits."""

    swaps: Swaps
    alone: Array  # (J,): the highest of its group's ratios, if a swap is the only one
    shifts: Array  # (rows, J): the part of each effect that comes through forces and displacements
    scale: Array  # (rows, J): the factor that a swap puts on a row's excess
    logarithmic: Array  # (rows,)


def predict_swaps(ledger: Ledger, choice: Array, evaluation: Evaluation, watched: Array, reach: float) -> Swaps:
    """The model about the design `choice`, for swaps that change no log stiffness by much more than `reach`.

    `watched` are rows to follow whatever their ratio.
    """
    linearization = Linearization(ledger.evaluator, evaluation)
    numbering, rows = ledger.evaluator.rows, _followed(linearization, watched)
    slopes = linearization.through_forces(rows)
    shares = linearization.sensitivity.shares(numbering.state[rows]) if len(rows) else slopes
    change = _changes(ledger, choice, linearization)
    # A design far from passing must be able to reach further.
    reach += np.log(max(evaluation.ratio, 1.0))
    offered = _offered(ledger, choice, change, np.abs(slopes).max(axis=0, initial=0.0), reach)
    found = tabulate(ledger, choice, linearization, rows, slopes, shares, offered)
    (group, position), alone = offered, found.alone
    least = np.minimum.reduceat(alone, np.flatnonzero(np.diff(group, prepend=-1)))[group]
    return found.swaps.keep((alone <= np.maximum(_OVERLOADED, 1.2 * least)) | (position == choice[group]))


def _followed(linearization: Linearization, watched: Array) -> Array:
    evaluation = linearization.evaluation
    rows = np.unique(np.concatenate([linearization.nearest(_FLOOR, 3), linearization.nearest(_UNSTRESSED, 1), watched]))
    stressed = evaluation.ratios[0, rows] > _UNSTRESSED * min(evaluation.ratio, 1.0)
    return rows[(rows < linearization.rows.relations.start) & stressed]


def _changes(ledger: Ledger, choice: Array, linearization: Linearization) -> Array:
    """(properties, K, groups): the relative change that each candidate brings."""
    groups = ledger.groups
    properties = np.array([getattr(groups.pool, name) for name in linearization.sensitivity.names])
    return np.nan_to_num(
        properties[:, groups.first + ledger.positions] / properties[:, None, groups.first + choice] - 1
    )


def slots(choice: Array, group: Array, position: Array) -> tuple[Array, Array]:
    """Each column's number within its group; and designs that hold them all, one for each number."""
    slot = np.arange(len(group)) - np.searchsorted(group, group)
    table = np.repeat(choice[None], slot.max() + 1, axis=0)
    table[slot, group] = position
    return slot, table


def tabulate(
    ledger: Ledger,
    choice: Array,
    linearization: Linearization,
    rows: Array,
    slopes: Array,
    shares: Array,
    offered: tuple[Array, Array],
) -> Tabulated:
    """`slopes` and `shares` are (rows, properties, groups), and `offered` holds each column's group and position."""
    groups, numbering, (group, position) = ledger.groups, ledger.evaluator.rows, offered
    now, owner = linearization.evaluation.ratios[0, rows], numbering.group[rows]
    at_joints, change = numbering.among_joints(rows)[0], _changes(ledger, choice, linearization)
    owner[at_joints] = -1
    effect = np.zeros((len(rows), len(group)))
    for p, rho in enumerate(change[:, position, group]):
        effect += slopes[:, p, group] * (rho / (1 + shares[:, p, group] * rho))

    (slot, table), shifts, scale = slots(choice, group, position), effect.copy(), np.ones_like(effect)
    row, column = np.nonzero(owner[:, None] == group)
    capacity = np.maximum(linearization.with_sections(rows, table)[slot[column], row], 1e-12)
    alone = np.zeros(len(group))
    np.maximum.at(alone, column, capacity * np.abs(1 + effect[row, column] / now[row]))
    # ratio = capacity × (1 + effect / now) ≤ 1 is linear in the swaps, once divided by the capacity.
    scale[row, column] = np.minimum(now[row] / capacity, _AMPLE * np.maximum(now[row], 1))
    effect[row, column] += 1 - scale[row, column]

    # A joint's ratio is near to a product of powers of its tubes' dimensions, so its row is in logarithms.
    room = 1 - now
    effect[at_joints], room[at_joints] = effect[at_joints] / now[at_joints, None], -np.log(now[at_joints])
    for some, varied, after in linearization.joints_with_sections(rows, table):
        row, column = np.nonzero(varied[:, None] == group)
        ratio, before = after[slot[column], row], now[some[row]]
        effect[some[row], column] += np.log(np.maximum(ratio, np.minimum(before, 1.0) / _AMPLE) / before)

    reversing, clearance = _reversals(linearization, choice, table, slot, group, change[:, position, group])
    rules, margins = _relations(ledger, choice, group, position)
    swaps = Swaps(
        group,
        position,
        ledger.costs[position, group],
        np.vstack([np.vstack([effect, reversing]).clip(-1e3, 1e3), rules]),
        np.concatenate([room, clearance, margins]),
        np.concatenate(
            [numbering.rules[rows], np.zeros(len(clearance), dtype=bool), np.ones(len(margins), dtype=bool)]
        ),
    )
    ledger.work += ledger.evaluator.linearizing
    ledger.work += effort.predicting_swaps(len(table), len(rows), effect.size, bool(groups.by_inertia.any()))
    return Tabulated(swaps, alone, shifts, scale, (owner < 0) & (numbering.group[rows] >= 0))


def _offered(ledger: Ledger, choice: Array, change: Array, influence: Array, reach: float) -> tuple[Array, Array]:
    """The groups and positions of the candidates that the model can be trusted with."""
    trust = np.sqrt(np.minimum(influence / _INFLUENTIAL, 1.0))
    distance = (np.abs(np.log1p(change)) * trust[:, None]).max(axis=0)
    dearer = np.log(ledger.costs / ledger.costs[choice, np.arange(len(choice))])
    near = (distance <= reach) & (dearer <= 0.3 + reach)
    side = np.sign(ledger.positions - choice)
    for way in (-1, 1):  # the nearest cheaper one and the nearest dearer one, however far
        nearness = np.where(ledger.real & (side == way), distance + 0.1 * np.abs(dearer), np.inf)
        near |= (side == way) & (nearness <= nearness.min(axis=0))
    return np.nonzero((near & ledger.real).T)  # type: ignore[return-value]


def _reversals(
    linearization: Linearization, choice: Array, table: Array, slot: Array, group: Array, change: Array
) -> tuple[Array, Array]:
    """Rows for bars in slight tension. No check sees them near buckling, yet a slender one fails if it reverses."""
    entries, tension, slopes = linearization.slight_tensions()
    if not len(entries):
        return np.zeros((0, len(group))), np.zeros(0)
    model, block = linearization.model, linearization.rows.strength
    sections = model.groups.chosen(np.vstack([choice, table])).take(block.group[entries])
    ceilings = np.nan_to_num(model.code.ceilings(sections, block.member.take(entries)).compression)
    shares = linearization.sensitivity.shares(block.cases.entry_state[entries])
    effect = -sum(slopes[:, p, group] * (rho / (1 + shares[:, p, group] * rho)) for p, rho in enumerate(change))
    effect -= np.where(block.group[entries, None] == group, (ceilings[1 + slot] - ceilings[0]).T, 0.0)
    scale = ceilings[0] + tension
    return np.maximum(effect / scale[:, None], -_AMPLE), np.ones(len(entries))


def _relations(ledger: Ledger, choice: Array, group: Array, position: Array) -> tuple[Array, Array]:
    """The rules between groups, which are exactly linear in logarithms."""
    groups, effect, room = ledger.groups, [], []
    offered = groups.first[group] + position
    for relation in ledger.evaluator.model.relations:
        signs = (group == relation.group) * 1.0 - (group == relation.other)
        if relation.check == SAME_SHAPE:  # for each kind: if the one takes it, so must the other
            kind = kinds(groups.pool)
            measures = [1.0 * (kind == each) for each in np.unique(kind[offered[group == relation.group]])]
        else:
            measures = [np.log(getattr(groups.pool, relation.column))]
        for values in measures:
            present = values[groups.first + choice]
            effect.append(np.where(signs != 0, signs * (values[offered] - present[group]), 0.0))
            room.append(present[relation.other] - present[relation.group])
    return np.array(effect).reshape(len(room), len(group)), np.array(room)
