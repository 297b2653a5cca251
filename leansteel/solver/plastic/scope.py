"""What plastic design refuses: whatever Part 2 does not cover, or a rigid-plastic analysis would take too kindly."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.errors import Fault, InvalidProblem, invalid, listed, pointer
from leansteel.solver.model import Model
from leansteel.solver.plastic.frame import shallow_ridges
from leansteel.solver.problem.document import Problem

_FIELD, _CODE = "/analysis/plastic", "aisc-asd-1963"
MOST_STOREYS = 2  # Section 2.1
STRONGEST = 65  # ksi: no edition has allowed plastic design in a stronger steel
MAX_CASES = 5_000  # elements times strength combinations


def require_code(problem: Problem) -> None:
    """Before the problem is compiled, so that no fault under another code hides this one. Raises `InvalidProblem`."""
    if problem.code.name != _CODE:
        raise invalid(
            _FIELD,
            f"Plastic design is offered under '{_CODE}' alone. Under '{problem.code.name}', the rotation capacity of "
            "hinges and the stability of members at them are not checked.",
        )
    if problem.space:
        raise invalid(_FIELD, "Plastic design is for plane frames.")


def require_within_scope(model: Model) -> None:
    """Raises `InvalidProblem`."""
    if faults := [*_of_options(model), *_of_members(model), *_of_supports(model)] or list(_of_height(model)):
        raise InvalidProblem(faults)


def _refused(what: str, why: str, *path: str) -> Fault:
    return Fault(pointer(*path), f"Plastic design ('analysis.plastic') does not take {what}: {why}.")


def _of_options(model: Model) -> Iterator[Fault]:
    problem, ksi = model.problem, model.problem.units.system.per("ksi", "stress")
    if problem.analysis.second_order:
        yield _refused("'second_order'", "Part 2 allows for it in its column formulas", "analysis", "second_order")
    if not problem.analysis.axial_deformation and (ridges := shallow_ridges(model)):
        why = f"they would hide snap-through at {listed(ridges)}"
        yield _refused("members that keep their length", why, "analysis", "axial_deformation")
    if problem.dimensions:
        yield _refused("variable dimensions", "a study can compare several geometries", "dimensions")
    if problem.diaphragms:
        yield _refused("diaphragms", "their strength is not known", "diaphragms")
    if model.tube_joints:
        yield _refused("tube joints", "Part 2 is for I sections", "tube_joints")
    if not (count := len(model.strength_combinations)):
        yield _refused("a problem with no strength combination", "there is nothing to design for", "combinations")
    if (size := count * len(model.group)) > MAX_CASES:
        yield _refused(f"{size:,} members times strength combinations", f"the limit is {MAX_CASES:,}", "members")
    for group in model.groups.each:
        if not group.checked:
            yield _refused("a group that is not checked", "it would never yield", "groups", group.name, "checked")
        elif group.offer.table["Fy"].max() > STRONGEST * ksi * (1 + 1e-3):
            why = "its hinges may not turn far enough"
            yield _refused(f"a steel stronger than {STRONGEST} ksi", why, "materials", group.material)


def _of_members(model: Model) -> Iterator[Fault]:
    sprung = set(model.lines.member[model.lines.semi_rigid.any(axis=1)].tolist())
    for number, (name, member) in enumerate(model.problem.members.items()):
        if member.type != "frame":
            why = "Part 2 has no rules for bars. Make it a frame member with both ends released"
            yield _refused(f"a {member.type} member", why, "members", name, "type")
        if number in sprung:
            yield _refused("semi-rigid joints", "their strength is not known", "members", name, "end_springs")
        for field in ("haunches", "taper"):
            if getattr(member, field):
                yield _refused(f"'{field}'", "its rules are for prismatic members", "members", name, field)


def _of_supports(model: Model) -> Iterator[Fault]:
    ground = model.layout.ground
    sprung = (ground.stiffness > 0) & ~ground.rigid & model.structure.in_play
    for name in model.problem.supports:
        if sprung[node := model.layout.node_index[name]].any():
            yield _refused("springs", "however soft, one would count as rigid", "supports", name)
        if ground.lifts[node]:
            yield _refused("supports that lift off", "overturning is not among its mechanisms", "supports", name)


def _of_height(model: Model) -> Iterator[Fault]:
    """Storeys are counted up each stack of columns, by the beams that join it."""
    structure, upright = model.structure, model.holds.upright
    floors = np.zeros(len(structure.coordinates), dtype=int)
    floors[structure.ends[~upright & (model.lines.hangs_from < 0)]] = 1
    heights, storeys = structure.coordinates[:, 1], np.zeros(len(floors), dtype=int)
    columns = [sorted(ends, key=heights.__getitem__) for ends in structure.ends[upright].tolist()]
    for foot, head in sorted(columns, key=lambda ends: heights[ends[0]]):
        storeys[head] = max(storeys[head], storeys[foot] + floors[head])
    if (most := storeys.max()) > MOST_STOREYS:
        why = f"Section 2.1 covers frames of up to {MOST_STOREYS}, since sway weakens taller ones"
        yield _refused(f"a frame of {most} storeys", why, "analysis", "plastic")
