"""Displacements, reactions and member diagrams."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.cubics import Cubic
from leansteel.solver.analysis.diagrams import Diagrams, farthest
from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.analysis.forces import Forces
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.arrays import Array
from leansteel.solver.model import Model
from leansteel.solver.model.deflections import Datums
from leansteel.solver.present.supports import reactions
from leansteel.solver.results import MemberResponse, Response

_REACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")
_APART = 1e-6  # of a stretch: a peak nearer than this to its end is the end


class Analysed(NamedTuple):
    """One design."""

    equilibrium: Equilibrium
    forces: Forces


def responses(model: Model, evaluation: Analysed, factors: dict[str, float | None]) -> Iterator[tuple[str, Response]]:
    """`factors` are the critical load factors of the combinations."""
    structure, layout, equilibrium = model.structure, model.layout, evaluation.equilibrium
    lines, shown, every = model.lines, np.flatnonzero(structure.in_play), np.arange(len(model.group))
    eighths = np.outer(lines.member_lengths[lines.member], np.arange(1, 8) / 8)
    eighths[~(structure.frame | structure.sagging)] = -1.0  # a straight bar needs only its ends
    stretches = Stretches(
        structure, model.loading, every.repeat(7), ((eighths - lines.start[:, None]) * lines.signs[:, :1]).ravel()
    )
    chords = Datums(every, lines.member, layout.member_ends[lines.member], lines.member_lengths[lines.member])
    planes = range(1 + structure.space if len(every) > len(layout.members) else 0)
    offsets = [[chords.offsets(lines, plane, end) for end in (0, 1)] for plane in planes]
    held = reactions(model, equilibrium)
    supported = [layout.node_index[name] for name in model.problem.supports]
    moved = equilibrium.displacements[0].reshape(len(model.states), -1, 6)

    def by_node(values: Array, nodes: list[int], names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        keys, rows = [names[i] for i in shown], (values[nodes][:, shown] + 0.0).tolist()
        return {layout.nodes[node]: dict(zip(keys, row, strict=True)) for node, row in zip(nodes, rows, strict=True)}

    for s, state in enumerate(model.states):
        stable = bool(equilibrium.stable[0, s])
        yield (
            state.name,
            Response.model_construct(
                combination=state.combination,
                basis=state.basis(structure.second_order),
                stable=stable,
                critical_load_factor=factors[state.combination],
                displacements=by_node(moved[s], list(range(len(model.problem.nodes))), FREEDOMS) if stable else {},
                reactions=by_node(held[s], supported, _REACTIONS) if stable else {},
                members=_diagrams(model, evaluation, stretches, offsets, s) if stable else {},
            ),
        )


def _diagrams(
    model: Model, evaluation: Analysed, stretches: Stretches, from_chords: list[list[sparse.csr_array]], state: int
) -> dict[str, MemberResponse]:
    """`from_chords` gives the offset of each end of each element from its member's chord, in each plane."""
    structure, planes = model.structure, 2 if model.structure.space else 1
    cases = stretches.every(np.array([state]), np.arange(len(model.group)))
    forces = evaluation.forces.map(lambda values: cases.gather(values)[0])
    ends = [[form @ evaluation.equilibrium.displacements[0, state] for form in forms] for forms in from_chords]
    for own, pair in zip(forces.planes, ends, strict=False):
        own.start_offset, own.end_offset = pair
    diagrams = Diagrams(cases, forces)
    bending = [Cubic(*(np.ravel(part) for part in diagrams.bending(plane))) for plane in range(planes)]
    axial = Cubic(*(np.ravel(part) for part in diagrams.axial))
    curves = np.zeros((6, planes, len(cases)))
    stiff = evaluation.equilibrium.elements
    rigidities, strains = (
        _at(model, each, state, cases.entry_element) for each in (stiff.rigidities, stiff.shear_strains)
    )
    if structure.bent_planes:
        curves = diagrams.deflection_curves(rigidities, strains).reshape(curves.shape)
    else:  # bars run straight from node to node
        for plane, (start, end) in enumerate(ends):
            curves[0, plane], curves[1, plane] = start[cases.entry_element], (end - start)[cases.entry_element]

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
    steps = amounts[0].any(axis=0) | (False if cases.couples is None else cases.couples.any(axis=0))
    kept[-1, entry[(distance[0] <= 2e-7 * cases.L[entry]) & steps] - 1] = True

    offsets = np.polynomial.polynomial.polyval(t[:, None], curves, tensor=False)
    signs = model.lines.signs[cases.entry_element].T  # results are in each member's own axes
    series = {
        "stations": model.lines.along_member(cases.entry_element, cases.x[0] + t * cases.extent),
        "N": axial.at(t),
    }
    for plane, suffix in enumerate(("", "_minor")[:planes]):
        series[f"M{suffix}"] = signs[1 + plane] * bending[plane].at(t)
        series[f"V{suffix}"] = signs[1 + plane] * signs[0] * _slope(bending[plane], t) / cases.extent
        series[f"deflection{suffix}"] = signs[1 + plane] * offsets[:, plane]
    if structure.space:
        series["T"] = np.broadcast_to(np.ravel(diagrams.torque), t.shape)
    flat = {name: (values.T[kept.T] + 0.0).tolist() for name, values in series.items()}
    # A section turns with the slope of the axis, less the part of it that is shear.
    slopes = np.array([curves[1], np.arange(6.0) @ curves.transpose(1, 0, 2)]) / cases.extent
    for plane, strain in enumerate(strains):
        slopes[:, plane] += strain * np.array(bending[plane][2:]) / cases.extent
    turns = np.array([slopes[0][:, stretches.first], slopes[1][:, stretches.last]])
    for plane, (start, end) in enumerate(ends):
        turns[:, plane] -= (end - start) / structure.lengths
    turned = _end_rotations(model, evaluation, state, turns)
    starts, found = [0, *np.cumsum(np.add.reduceat(kept.sum(axis=0), cases.first)).tolist()], {}
    for name, elements in zip(model.layout.members, model.lines.of_member, strict=True):
        part = slice(starts[min(elements)], starts[max(elements) + 1])
        found[name] = MemberResponse(
            **{key: values[part][:: elements.step] for key, values in flat.items()}, end_rotations=turned.get(name)
        )
    return found


def _slope(cubic: Cubic, t: Array) -> Array:
    square, cube = cubic.coefficients()
    return cubic.start_slope + t * (2 * square + 3 * t * cube)


def _at(model: Model, every: list[Array], state: int, elements: Array) -> list[Array]:
    return [np.broadcast_to(each, (1, len(model.states), len(model.group)))[0, state, elements] for each in every]


def _end_rotations(
    model: Model, evaluation: Analysed, state: int, turns: Array
) -> dict[str, dict[str, dict[str, float]]]:
    """`turns` is (2 ends, planes, m): those of the sections from their elements' chords, towards local y and z."""
    lines, planes, found = model.lines, model.structure.planes, dict[str, dict[str, dict[str, float]]]()
    free = (lines.released[:, :, :planes] | (lines.flexibility[:, :, :planes] > 0)) & model.structure.frame[
        :, None, None
    ]
    element, end, plane = np.nonzero(free)
    moved = evaluation.equilibrium.displacements[0, state].reshape(-1, 6)
    ends = moved[lines.ends]
    chord = np.diff(ends[..., :3] + np.cross(ends[..., 3:], lines.offsets), axis=1)[:, 0] / lines.lengths[:, None]
    slope = turns[end, plane, element] + (chord[element] * lines.axes[element, 1 + plane]).sum(axis=1)
    about = slope * np.where(plane == 0, lines.signs[element, 2], -lines.signs[element, 1]) + 0.0
    side = np.where(lines.signs[element, 0] > 0, end, 1 - end)
    for i, at, kind, value in zip(element.tolist(), side.tolist(), plane.tolist(), about.tolist(), strict=True):
        found.setdefault(lines.names[i], {}).setdefault(("start", "end")[at], {})[("major", "minor")[kind]] = value
    return found
