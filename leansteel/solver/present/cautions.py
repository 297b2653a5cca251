"""Warnings that only an analysis can give."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.analysis.diagrams import Diagrams
from leansteel.solver.arrays import Array
from leansteel.solver.errors import listed
from leansteel.solver.present.checks import Checked, Piece
from leansteel.solver.present.supports import lift_off_warnings
from leansteel.solver.sections import Shape
from leansteel.solver.sections.products import not_made

_LARGE_ROTATION = 0.1  # radians; its cosine is half a percent from 1
_ABSURD_SWAY = 1 / 30  # of the height: ten times a usual limit on drift
_LOW_FACTOR = 1.9  # about the safety factor that allowable stress design has against elastic buckling
_STEEPEST = 15  # degrees between the flanges: the limit of AISC Design Guide 25 for tapered members, from memory
_UNEVEN = 0.1  # the range of a member's axial force, against its Euler load


def cautions(checked: Checked) -> Iterator[str]:
    model, block, equilibrium = checked.model, checked.evaluator.rows.strength, checked.evaluation.equilibrium
    structure, stable = model.structure, equilibrium.stable[0]

    def members(elements: Array) -> str:
        return listed(model.lines.names[i] for i in np.unique(elements))

    doubted: dict[str, list[Array]] = {}
    for found in checked.in_pieces(lambda piece: _of_members(checked, piece)) if len(block.cases) else ():
        for text, elements in found.items():
            doubted.setdefault(text.rstrip(" :."), []).append(elements)
    for text, parts in doubted.items():
        if len(elements := np.concatenate(parts)):
            yield f"{text}{'' if text.endswith((' in', ' on', ' of')) else ':'} {members(elements)}."

    ends = equilibrium.displacements[0, stable].reshape(-1, len(model.layout.nodes), 6)[:, structure.ends, :3]
    turned = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=-1).max(axis=0, initial=0.0) / structure.lengths
    if (turned > _LARGE_ROTATION).any():
        far = members(np.flatnonzero(turned > _LARGE_ROTATION))
        yield f"The analysis assumes small movements, but these members turn by over {_LARGE_ROTATION} radian: {far}."

    yield from _not_made(checked)
    yield from _absurd_sway(checked)
    yield from lift_off_warnings(model, equilibrium)
    factor = checked.stability.critical.of_frame[0, model.strength_combinations].min(initial=np.inf)
    if not structure.second_order and factor < _LOW_FACTOR:
        yield (
            f"The critical load factor is only {factor:.3g}, and a first-order analysis does not see buckling. Give "
            "'limits' a 'critical_load_factor', or design at second order to 'aisc-360' or 'en-1993'."
        )

    lever = np.where(np.arange(structure.restrained.size) % 6 < 3, 1.0, structure.lengths.mean())
    reactions = equilibrium.out_of_balance()
    left = model.assembly.gather((reactions + equilibrium.in_springs())[0, stable]) / lever[model.assembly.free]
    scale = max(np.abs(reactions[0, stable] / lever).max(initial=0.0), np.abs(model.loading.nodal / lever).max())
    if not model.loading.imposed and np.abs(left).max(initial=0.0) > 1e-4 * scale:
        yield "The stiffnesses differ so widely that equilibrium holds to fewer than four figures. Check the model."


def _of_members(checked: Checked, piece: Piece) -> dict[str, Array]:
    """The elements that each caution applies to."""
    model, equilibrium, (block, section, demands, _) = checked.model, checked.evaluation.equilibrium, piece
    structure, cases, found = model.structure, block.cases, model.code.cautions(section, block.member, demands)
    if structure.second_order and structure.planes:
        forces = block.gather(checked.evaluation.forces, equilibrium.displacements)
        spread = np.abs(Diagrams(cases, forces).axial.start - forces.N[..., cases.case])
        free = structure.unbraced[cases.entry_element] ** 2
        least = np.fmin(section.Ix, section.Iy / free) if structure.space else section.Ix
        text = "Second-order effects are approximate where the axial force varies widely; add nodes at the loads on"
        found[text] = block.member.frame & (2 * spread > _UNEVEN * np.pi**2 * block.member.E * least / cases.L**2)
    if model.profiles:
        text = (
            f"The flanges of a haunch or a taper are over {_STEEPEST}° apart, where beam theory overrates it. Make "
            "it longer or shallower, or raise the 'min' of its length, in"
        )
        slope = np.abs(np.diff(section.d[0, np.stack([cases.first, cases.last_of_element[cases.first]])], axis=0))
        found[text] = slope[:, cases.case] / cases.L > np.tan(np.radians(_STEEPEST))
    counted = equilibrium.stable[0, cases.entry_state] & block.member.checked
    return {text: np.unique(cases.entry_element[np.ravel(mask & counted)]) for text, mask in found.items()}


def _not_made(checked: Checked) -> Iterator[str]:
    """The design's catalogue sections that cannot be bought in their group's grade."""
    model, sections = checked.model, checked.evaluation.sections
    found: dict[tuple[str | None, str], list[str]] = {}
    for g, group in enumerate(model.groups.each):
        if not (group.checked and group.steel.grade and model.problem.groups[group.name].sections.catalog):
            continue
        table = group.offer.table
        same = [table[name] == getattr(sections, name)[0, g] for name in ("weight", "A", "d", "Ix", "Iy")]
        for row in np.flatnonzero(np.all(same, axis=0))[:1]:  # a size on a curve is no section
            if advice := not_made(table.names[row], Shape(int(table["shape"][row])), group.steel):
                found.setdefault((group.steel.grade, advice), []).append(f"{table.names[row]} in group '{group.name}'")
    for (grade, advice), places in found.items():
        yield f"Checked as {grade}, but not made in that grade: {', '.join(places)}. {advice}"


def _absurd_sway(checked: Checked) -> Iterator[str]:
    """Strength alone may be bought with a great weight of steel, where what is lacking is a floor or a brace."""
    model, equilibrium = checked.model, checked.evaluation.equilibrium
    structure, lines, columns = model.structure, model.lines, np.flatnonzero(model.holds.upright)
    if not len(columns) or not equilibrium.stable.any():
        return
    moved = (
        equilibrium.displacements[0].reshape(len(model.states), -1, 6)[..., : structure.up]
        * equilibrium.stable[0, :, None, None]
    )
    ends, levels = lines.run_ends[columns], structure.coordinates[:, structure.up]
    drifts = np.linalg.norm(moved[:, ends[:, 1]] - moved[:, ends[:, 0]], axis=-1) / np.ptp(levels[ends], axis=1)
    sways, height = np.linalg.norm(moved, axis=-1), np.ptp(levels[lines.ends])
    # A wide, low structure may spread by more than that, and be sound.
    reach = max(height, np.ptp(structure.coordinates[lines.ends.ravel()], axis=0).max() / 4)
    if drifts.max() > _ABSURD_SWAY and sways.max() > _ABSURD_SWAY * reach / 4:
        state, column = np.unravel_index(drifts.argmax(), drifts.shape)
        what = f"member '{lines.names[columns[column]]}' leans by 1/{1 / drifts.max():.2g} of its height"
    elif sways.max() > _ABSURD_SWAY * reach:
        state, node = np.unravel_index(sways.argmax(), sways.shape)
        what = f"node '{model.layout.nodes[node]}' moves sideways by {sways.max():.3g} {model.problem.units.length}"
    else:
        return
    floors = ", or a floor to spread the load ('diaphragms')" * structure.space
    yield (
        f"The design sways far more than a building can: under '{model.states[state].combination}', {what}. Its weight "
        f"may be going on bending where bracing is missing{floors}. Model that, or give a 'drift' limit."
    )
