"""Displacements, reactions and member diagrams."""

import numpy as np

from leansteel.solver.analysis.cubics import Cubic
from leansteel.solver.analysis.diagrams import Diagrams, farthest
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.arrays import Array
from leansteel.solver.evaluate import Evaluation
from leansteel.solver.model import Model
from leansteel.solver.results import MemberResponse, Response

_REACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")
_APART = 1e-6  # of a stretch: a peak nearer than this to its end is the end


def responses(model: Model, evaluation: Evaluation) -> dict[str, Response]:
    structure, layout, equilibrium = model.structure, model.layout, evaluation.equilibrium
    m, shown = len(model.group), np.flatnonzero(structure.in_play)
    stretches = Stretches(structure, model.loading, np.ones(m, dtype=int), np.full(m, 8))
    reactions = equilibrium.out_of_balance()[0].reshape(len(model.states), -1, 6) * layout.supports
    supported = [layout.node_index[name] for name in model.problem.supports]
    moved = equilibrium.displacements[0].reshape(len(model.states), -1, 6)

    def by_node(values: Array, nodes: list[int], names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        keys, rows = [names[i] for i in shown], (values[nodes][:, shown] + 0.0).tolist()
        return {layout.nodes[node]: dict(zip(keys, row, strict=True)) for node, row in zip(nodes, rows, strict=True)}

    found = {}
    for s, state in enumerate(model.states):
        stable = bool(equilibrium.stable[0, s])
        found[state.name] = Response.model_construct(
            combination=state.combination,
            basis=state.basis(structure.second_order),
            stable=stable,
            displacements=by_node(moved[s], list(range(len(layout.nodes))), FREEDOMS) if stable else {},
            reactions=by_node(reactions[s], supported, _REACTIONS) if stable else {},
            members=_diagrams(model, evaluation, stretches, s) if stable else {},
        )
    return found


def _diagrams(model: Model, evaluation: Evaluation, stretches: Stretches, state: int) -> dict[str, MemberResponse]:
    structure, planes = model.structure, 2 if model.structure.space else 1
    cases = stretches.every(np.array([state]), np.arange(len(model.group)))
    diagrams = Diagrams(cases, {name: cases.gather(values)[0] for name, values in evaluation.forces.items()})
    bending = [Cubic(*(np.ravel(part) for part in diagrams.bending(plane))) for plane in range(planes)]
    axial = Cubic(*(np.ravel(part) for part in diagrams.axial))
    curves = np.zeros((6, planes, len(cases)))
    if structure.planes:
        curves = diagrams.deflection_curves(_rigidities(model, evaluation, state, cases.entry_member))

    # Each stretch offers its start, the turning points of its moments and its deflection, and its end.
    inner = np.array([*(t for cubic in bending for t in cubic.turning_points()), farthest(curves)[1]])
    real = (inner > _APART) & (inner < 1 - _APART)
    for i, cubic in enumerate(c for c in bending for _ in range(2)):
        steepest = np.maximum(np.abs(cubic.start_slope), np.abs(cubic.end_slope))
        real[i] &= (np.abs(_slope(cubic, inner[i])) <= 1e-6 * steepest) & (steepest > 1e-9 * np.abs(cubic.start))
    inner = np.sort(np.where(real, inner, 2.0), axis=0)
    t = np.vstack([np.zeros(len(cases)), np.minimum(inner, 1.0), np.ones(len(cases))])
    kept = np.vstack([np.ones(len(cases), dtype=bool), inner < 1, np.zeros(len(cases), dtype=bool)])
    kept[2:-1] &= np.diff(inner, axis=0) > _APART
    kept[-1, cases.first + stretches.count - 1] = True
    entry, distance, amounts = cases.onsets
    kept[-1, entry[(distance[0] <= 2e-7 * cases.L[entry]) & amounts[0].any(axis=0)] - 1] = True

    offsets = np.polynomial.polynomial.polyval(t[:, None], curves, tensor=False)
    series = {"stations": cases.x[0] + t * cases.span, "N": axial.at(t)}
    for plane, suffix in enumerate(("", "_minor")[:planes]):
        series[f"M{suffix}"], series[f"V{suffix}"] = bending[plane].at(t), _slope(bending[plane], t) / cases.span
        series[f"deflection{suffix}"] = offsets[:, plane]
    if structure.space:
        series["T"] = np.broadcast_to(np.ravel(diagrams.torque), t.shape)
    flat = {name: (values.T[kept.T] + 0.0).tolist() for name, values in series.items()}
    ends = np.cumsum(np.add.reduceat(kept.sum(axis=0), cases.first)).tolist()
    return {
        name: MemberResponse.model_construct(**{key: values[a:b] for key, values in flat.items()})
        for name, a, b in zip(model.layout.members, [0, *ends], ends, strict=False)
    }


def _slope(cubic: Cubic, t: Array) -> Array:
    square, cube = cubic.coefficients()
    return cubic.start_slope + t * (2 * square + 3 * t * cube)


def _rigidities(model: Model, evaluation: Evaluation, state: int, members: Array) -> list[Array]:
    """EI as the analysis used it, reductions included."""
    every = evaluation.equilibrium.members.rigidities
    return [np.broadcast_to(EI, (1, len(model.states), len(model.group)))[0, state, members] for EI in every]
