"""A swap model that is kept for several designs, and corrected by each one's analysis.

Where analyses are dear, the derivatives cost more still, and each proposal must count. So this model follows whichever
rows would govern each candidate, allows for its own error, and learns that error as it goes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from leansteel.solver.analysis.element import SHEAR_AREAS
from leansteel.solver.analysis.sensitivity import STIFFNESSES
from leansteel.solver.arrays import Array, highest_within, rank_within
from leansteel.solver.evaluate import Evaluation, Linearization, effort
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.selection.swaps import Swaps, slots, tabulate

_AS_NEAR = 1.15  # a candidate is of use if its ratio is within this factor of the best of its group
_PINNED = 0.12  # how far a pinned group may still move, in log cost
_MAY_GOVERN = 0.7  # the ratio from which a row is followed
_OWN_DOUBT = 0.1  # of a whole effect, against that of the shift of force in it
_LEARNT = 0.5  # what is left of the doubt of a swap, once a design with it has been analysed


class Scope(NamedTuple):
    """The candidates that a forecast covers."""

    reach: float  # in log cost. A design that fails reaches further
    efficient_only: bool
    hopeless: float  # the ratio under the present forces, beyond which a candidate will not shed enough of them
    most: int  # of a group, the nearest first
    frozen: bool = False  # forces are taken to stay as they are, and movements to follow by virtual work
    pinned: Array | None = None  # a mask of the groups
    among: Array | None = None  # (K, groups): these, in place of those within reach


RESIZING = Scope(1.5, efficient_only=True, hopeless=1.0, most=100, frozen=True)
WIDE = Scope(1.0, efficient_only=True, hopeless=4.0, most=40)
NEAR = Scope(0.3, efficient_only=False, hopeless=1.3, most=24)


class Forecast:
    def __init__(self, ledger: Ledger, choice: Array, scope: Scope, watched: Array) -> None:
        """About the design `choice`. `watched` are rows to follow whatever their ratio."""
        self.choice, numbering = choice, ledger.evaluator.rows
        linearization = Linearization(ledger.evaluator, ledger.analyse(choice))
        offered, governing = _offered(ledger, choice, linearization, scope)
        rows = np.concatenate([governing, _of_several(linearization, scope.frozen), watched])
        stressed = linearization.evaluation.ratios[0, rows] > 1e-6
        self.rows = rows = np.unique(rows[(rows < numbering.relations.start) & stressed])
        names = linearization.sensitivity.names
        if scope.frozen:
            moving, slopes = rows >= numbering.checks, np.zeros((len(rows), len(names), len(choice)))
            stiffness = np.isin(names, STIFFNESSES + SHEAR_AREAS)[:, None]
            slopes[moving], shares = linearization.through_forces(rows[moving]) * stiffness, np.ones_like(slopes)
        else:
            slopes = linearization.through_forces(rows)
            shares = linearization.sensitivity.shares(numbering.state[rows]) if len(rows) else slopes
        self._found = tabulate(ledger, choice, linearization, rows, slopes, shares, offered)
        self._doubt = np.abs(self._found.shifts)

    def swaps(self, caution: float, margin: float = 0.0) -> Swaps:
        """With the shifts of force taken as worse by the share `caution`, and `margin` kept below each limit."""
        own = self._found.swaps
        effect = own.effect.copy()
        effect[: len(self.rows)] += caution * self._doubt
        return replace(own, effect=effect, room=own.room - margin * ~own.exact)

    def alone(self) -> tuple[Array, Array, Array, Array]:
        """Each swap's group and position; and if it is the only one, the highest ratio foretold, and its row or −1."""
        own, count = self._found.swaps, len(self.rows)
        excess = np.vstack([own.effect - own.room[:, None], np.full(len(own.group), -1.0)])
        excess[:count] /= self._found.scale
        excess[count:-1][excess[count:-1] <= 1e-9] = -1.0  # a rule counts only when it is broken
        row = np.append(self.rows, np.full(len(excess) - count, -1))[excess.argmax(axis=0)]
        return own.group, own.position, 1 + excess.max(axis=0), row

    def learn(self, choice: Array, evaluation: Evaluation) -> None:
        """Share each row's error among the swaps made, as they moved it (Schubert's secant update, 1970)."""
        own, count = self._found.swaps, len(self.rows)
        made = np.flatnonzero((own.position == choice[own.group]) & (own.position != self.choice[own.group]))
        ratios = np.maximum(evaluation.ratios[0, self.rows], 1e-9)
        excess = np.where(
            self._found.logarithmic, np.log(ratios), (ratios - 1) * self._found.scale[:, made].prod(axis=1)
        )
        error = excess - (own.effect[:count, made].sum(axis=1) - own.room[:count])
        blame = self._doubt[:, made] ** 2 + (_OWN_DOUBT * own.effect[:count, made]) ** 2 + 1e-12
        own.effect[:count, made] += error[:, None] * blame / blame.sum(axis=1, keepdims=True)
        self._doubt[:, made] *= _LEARNT


def _offered(
    ledger: Ledger, choice: Array, linearization: Linearization, scope: Scope
) -> tuple[tuple[Array, Array], Array]:
    """The groups and positions that may be of use, and the rows that would govern them under the present forces."""
    numbering, dearer = linearization.rows, np.log(ledger.costs / ledger.costs[choice, np.arange(len(choice))])
    reach = scope.reach + min(np.log(max(linearization.evaluation.ratio, 1.0)), 1.0)
    near = _within(dearer, ledger.efficient, reach, scope) if scope.among is None else scope.among
    group, position = np.nonzero(((near | (ledger.positions == choice)) & ledger.real).T)
    (slot, table), own = slots(choice, group, position), np.arange(numbering.of_joints.start)
    by_group = _by_group(linearization.with_sections(own, table), numbering.group[own], len(choice))
    ledger.work += len(table) * effort.checking(numbering)
    (worst, governing), present = (each[slot, group] for each in by_group), position == choice[group]
    least = np.minimum.reduceat(np.where(present, np.inf, worst), np.flatnonzero(slot == 0))[group]
    useful = worst <= np.maximum(scope.hopeless, _AS_NEAR * least)
    nearness = np.where(useful, -np.abs(dearer[position, group]), -np.inf)
    kept = present | (useful & (rank_within(group, nearness) < scope.most))
    return (group[kept], position[kept]), governing[kept & (worst > _MAY_GOVERN / 2)]


def _within(dearer: Array, efficient: Array, reach: float, scope: Scope) -> Array:
    """(K, groups): those within `reach`, and the next efficient one each way however far."""
    near = (np.abs(dearer) <= reach) & (efficient | (not scope.efficient_only))
    for way in (-1, 1):
        distance = np.where(efficient & (way * dearer > 0), np.abs(dearer), np.inf)
        near |= (distance == distance.min(axis=0)) & (distance < np.inf)
    return near if scope.pinned is None else near & (~scope.pinned | (np.abs(dearer) < _PINNED))


def _by_group(ratios: Array, group: Array, groups: int) -> tuple[Array, Array]:
    """From (slots, rows) to (slots, groups): the highest ratio, and its row."""
    worst, row = np.zeros((len(ratios), groups)), np.zeros((len(ratios), groups), dtype=np.intp)
    order = np.argsort(group, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else ():
        worst[:, group[own[0]]], row[:, group[own[0]]] = ratios[:, own].max(axis=1), own[ratios[:, own].argmax(axis=1)]
    return worst, row


def _of_several(linearization: Linearization, however_low: bool) -> Array:
    """Of the rows that concern several groups, those that lead their kind at some level, or beside some group."""
    model, numbering, ratios = linearization.model, linearization.rows, linearization.evaluation.ratios[0]
    rows = np.arange(numbering.of_joints.start, numbering.relations.start)
    rows = rows[ratios[rows] > _MAY_GOVERN * min(linearization.evaluation.ratio, 1.0) * (not however_low)]
    structure, place, element_at = model.structure, numbering.place[rows], np.zeros(len(model.layout.nodes), dtype=int)
    element_at[structure.ends] = np.arange(len(structure.ends))[:, None]
    at_nodes = np.array([kind.at_nodes for kind in numbering.kinds], dtype=bool)[numbering.kind[rows]]
    element = np.where(at_nodes, element_at[place // 6 * at_nodes], place * ~at_nodes)
    level = np.round(structure.tips[element, :, structure.up].mean(axis=1) / structure.lengths.mean(), 1)
    found = [rows[place < 0]]
    for beside in (level, model.group[element]):
        family = np.unique([numbering.family[rows], numbering.state[rows], beside], axis=1, return_inverse=True)[1]
        found.append(rows[highest_within(family.ravel(), ratios[rows])])
    return np.concatenate(found)
