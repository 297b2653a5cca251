"""What a design takes for granted, whatever its sections."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.combinations import assumptions as of_combinations
from leansteel.solver.errors import listed
from leansteel.solver.evaluate.evaluator import SLIGHT
from leansteel.solver.model import Model
from leansteel.solver.sections import Shape


def assumptions(model: Model) -> Iterator[str]:
    structure, problem = model.structure, model.problem
    order = "Second-order (P-Δ and P-δ)" if structure.second_order else "First-order"
    shear = "with shear deformation and without" if structure.shear else "without shear deformation or"
    yield f"{order} elastic analysis on centre lines, {shear} warping restraint."
    yield from of_combinations(problem)
    yield from model.cases.assumptions
    yield from _of_joints(model)
    yield from _of_shapes(model)
    if model.code.lateral:
        yield from _of_restraints(model)
    elif not structure.space:
        yield "A plane model: every node is taken as held out of the plane and against twist."
    if not structure.space:
        yield "The critical load factor is that of buckling in the plane."
    if model.imperfect:
        yield (
            "Brace points out of line, buckling modes that sway does not excite, and the sag of slender steel are "
            f"taken as imperfections where they add over {SLIGHT:g} to a utilization."
        )
    if not problem.analysis.axial_deformation:
        yield "Axial deformation of frame members is neglected."
    if not model.loading.self_weight:
        yield "The structure's own weight is not added to the loads."
    elif not (model.code.lateral or structure.frame.all()):
        yield "A bar's own weight goes to its nodes, and does not bend it."
    elif structure.tension_only.any():
        yield "A tension-only member's own weight goes to its nodes, and does not bend it."
    members = zip(problem.members.items(), model.parameters.each, strict=True)
    if beams := [
        name if member.check.role else member.group for (name, member), given in members if given.role == "beam"
    ]:
        yield f"Axial force is left out of the checks of {listed(beams)} (role: beam)."
    if problem.solver.tolerance:
        yield f"An available design may exceed its limits by {100 * problem.solver.tolerance:g} %."


def _of_joints(model: Model) -> Iterator[str]:
    structure, lines = model.structure, model.lines

    def members(at_ends: Array) -> str:
        return listed(lines.names[i] for i in np.nonzero(at_ends)[0])

    if structure.link_lengths.any():
        short = members(structure.link_lengths)
        yield f"Weight and member loads are on the length between the offsets, and no rigid link is checked: {short}."
    if lines.semi_rigid.any():
        sprung = members(lines.semi_rigid)
        yield f"The semi-rigid joints of these members stay linear, and must carry their end moments: {sprung}."
    if structure.springs and not model.layout.ground.rigid[model.layout.supports].all():
        yield "Spring supports stay linear, however great their reactions."
    if structure.second_order and model.code.rules.stiffness != 1 and (structure.springs or lines.semi_rigid.any()):
        yield f"For strength, springs are reduced by {model.code.rules.stiffness:g} like every other stiffness."
    given = [(name, member.stiffness) for name, member in model.problem.members.items() if member.stiffness]
    if stiffer := [name for name, factors in given if max(dict(factors).values()) > 1]:
        yield f"Something that is not checked makes these members stiffer than their sections: {listed(stiffer)}."


def _of_shapes(model: Model) -> Iterator[str]:
    members, angles = (
        model.problem.members,
        {g.name for g in model.groups.each if Shape.ANGLE in g.offer.table["shape"]},
    )
    if framed := [name for name, member in members.items() if member.type == "frame" and member.group in angles]:
        yield (
            "A single angle's local axes are its principal ones, and not those of its legs: it is strongest about the "
            f"one that runs through the heel of an equal angle. Build them so, or use 'roll': {listed(framed)}."
        )
    if haunched := [name for name in model.layout.elevations if members[name].haunches]:
        yield (
            "A haunch has its member's web and flange, and is welded all along. The web at its tip, and the joint at "
            f"its deep end, carry the flange's force and are not checked: {listed(haunched)}."
        )


def _of_restraints(model: Model) -> Iterator[str]:
    spans, names = model.spans, model.lines.names
    if model.structure.space:
        yield "Steel is held against twist at its ends, at supports, and where a frame member holds it sideways."
    elif model.problem.held is None:
        yield (
            "A plane model with no 'held': supports, and joints of members that lead on to them, are assumed to be "
            "held out of the plane and against twist."
        )
    else:
        yield "A plane model: its supports and the nodes in 'held' are held out of the plane and against twist."
    natural = (spans.major.length, spans.sideways.length, spans.twist.length, spans.twist.length)
    given = (spans.given.Lx, spans.given.Ly, spans.given.Lt, spans.given.Lb)
    shorter = np.any([own[spans.element] < 0.99 * length for own, length in zip(given, natural, strict=True)], axis=0)
    if shorter.any():
        stated = listed(names[i] for i in spans.element[shorter])
        yield f"Something that is not in the model holds these members, to give them the lengths stated: {stated}."
    if (fixed := model.panels.built_in[spans.node_points] & model.holds.built_in).any():
        cantilevers = listed(names[i] for i in np.nonzero(fixed)[0])
        yield f"The fixed roots of these cantilevers keep their flanges from warping: {cantilevers}."
