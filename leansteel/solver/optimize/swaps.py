"""What each swap of one group's section would do to the rows near their limits.

A row's own capacity comes from the candidate's real properties. Forces and displacements move by their derivative
times ρ / (1 + h·ρ), for a relative change ρ of each property (see `Sensitivity.shares`).
"""

from dataclasses import dataclass

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation, Linearization
from leansteel.solver.optimize.ledger import Ledger

_FLOOR = 0.5  # rows below this ratio are followed only if they lead their family
_UNSTRESSED = 1e-3
_OVERLOADED = 1.6  # a candidate this far over under the present forces, less what it would shed, is no use
_AMPLE = 4.0  # capacity beyond this multiple of the limit adds nothing but bad scaling
_COST_WINDOW = 1.5  # in log cost


@dataclass(frozen=True, eq=False)
class Swaps:
    """A linear model: one column for each group, such that `effect` summed over them is within `room`."""

    group: Array  # (J,), sorted
    position: Array  # (J,) in the group's table
    cost: Array  # (J,)
    distance: Array  # (J,) from the present section: the greatest change of a log stiffness that matters
    effect: Array  # (R, J), zero for the present sections
    room: Array  # (R,)

    def keep(self, columns: Array) -> "Swaps":
        own = (values[columns] for values in (self.group, self.position, self.cost, self.distance))
        return Swaps(*own, self.effect[:, columns], self.room)  # type: ignore[call-arg]


def predict_swaps(ledger: Ledger, choice: Array, evaluation: Evaluation, watched: set[int]) -> Swaps:
    """The model about the design `choice`. `watched` are rows to follow whatever their ratio."""
    groups, numbering, ratios = ledger.groups, ledger.evaluator.rows, evaluation.ratios[0]
    linearization, every = Linearization(ledger.evaluator, evaluation), np.arange(len(choice))
    rows = np.concatenate([linearization.nearest(_FLOOR, 4), linearization.nearest(_UNSTRESSED, 1), list(watched)])
    rows = np.unique(rows.astype(np.intp))
    rows = rows[(rows < numbering.relations.start) & (ratios[rows] > _UNSTRESSED * min(evaluation.ratio, 1.0))]
    now, owner = ratios[rows], numbering.group[rows]

    # A design far from passing must be able to reach sections of any weight.
    window = _COST_WINDOW + max(np.log(max(evaluation.ratio, 1e-9)), 0.0)
    offered = ledger.real & (ledger.costs < ledger.costs[choice, every] * np.exp(window))
    most = int(offered.sum(axis=0).max())
    capacities = linearization.with_sections(rows, ledger.positions[:most])
    slopes = linearization.through_forces(rows)
    shares = linearization.sensitivity.shares(numbering.state[rows]) if len(rows) else slopes
    properties = [getattr(groups.pool, name) for name in linearization.sensitivity.names]
    change = np.nan_to_num(
        [p[groups.first + ledger.positions[:most]] / p[groups.first + choice] - 1 for p in properties]
    )

    own = np.flatnonzero(owner >= 0)
    rho = change[:, :, owner[own]]
    moved = (slopes[own, :, owner[own]].T[:, None] * rho / (1 + shares[own, :, owner[own]].T[:, None] * rho)).sum(
        axis=0
    )
    alone = np.zeros((len(choice), most))
    np.maximum.at(alone, owner[own], (capacities[:, own] * np.abs(1 + moved / now[own])).T)
    alone = np.where(offered[:most].T, alone, np.inf)
    useful = alone <= np.maximum(_OVERLOADED, 1.2 * alone.min(axis=1, keepdims=True))
    useful[every, choice] = True
    group, position = np.nonzero(useful)

    effect, distance = np.zeros((len(rows), len(group))), np.zeros(len(group))
    influence = np.abs(slopes).max(axis=0, initial=0.0)
    for p, rho in enumerate(change[:, position, group]):
        effect += slopes[:, p, group] * (rho / (1 + shares[:, p, group] * rho))
        matters = np.sqrt(influence[p] / np.maximum(influence.max(axis=0), 1e-12))
        distance = np.maximum(distance, np.abs(np.log1p(rho)) * matters[group])
    # ratio = capacity ratio × (1 + effect / now) ≤ 1 is linear in the swaps, once divided by the capacity ratio.
    row, column = np.nonzero(owner[:, None] == group)
    effect[row, column] += 1 - np.minimum(
        now[row] / np.maximum(capacities[position[column], row], 1e-12), _AMPLE * np.maximum(now[row], 1)
    )
    room = 1 - now
    for relation in ledger.evaluator.model.relations:  # exact, in logarithms
        values = np.log(getattr(groups.pool, relation.column))
        present, signs = values[groups.first + choice], (group == relation.group) * 1.0 - (group == relation.other)
        difference = np.where(signs != 0, values[groups.first[group] + position] - present[group], 0.0)
        effect, room = (
            np.vstack([effect, signs * difference]),
            np.append(room, present[relation.other] - present[relation.group]),
        )
    ledger.work += 0.004 + 6 * ledger.evaluator.effort + 2e-7 * capacities.size + 2e-8 * effect.size
    return Swaps(group, position, ledger.costs[position, group], distance, np.clip(effect, -1e3, 1e3), room)
