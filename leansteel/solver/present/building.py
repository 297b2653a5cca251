"""What a building's engineer looks for: the drift of each storey, the lowest frequency, and what is left unchecked."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.codes.base import Rules
from leansteel.solver.model import Model
from leansteel.solver.model.storeys import storey_columns
from leansteel.solver.present.checks import Checked
from leansteel.solver.results import StoreyDrift, VibrationMode

_MOST_NAMED, _TAKES_PART = 12, 0.1  # members named for a mode; and the share of the foremost's energy that they need


def storey_drifts(checked: Checked) -> list[StoreyDrift]:
    """For a model with diaphragms or a limit on drift, from the ground up."""
    model, equilibrium, structure = checked.model, checked.evaluation.equilibrium, checked.model.structure
    uses = {name: each.use for name, each in model.problem.all_combinations.items()}
    service = [uses[state.combination] != "strength" and state.rules == Rules() for state in model.states]
    states = np.flatnonzero(service & equilibrium.stable[0])
    if not ((model.problem.diaphragms or model.problem.limits.drift) and len(states)):
        return []
    elements, ends = storey_columns(model.holds)
    moved = equilibrium.displacements[0, states].reshape(len(states), -1, 6)[:, ends, : structure.up]
    drifts, levels = (
        np.linalg.norm(moved[:, :, 1] - moved[:, :, 0], axis=-1),
        np.sort(structure.coordinates[ends, structure.up]),
    )
    storeys, number = np.unique(np.round(levels / structure.lengths.mean(), 2), axis=0, return_inverse=True)
    found = []
    for i in range(len(storeys)):
        state, column = np.unravel_index(np.where(number.ravel() == i, drifts, -1.0).argmax(), drifts.shape)
        (bottom, top), drift = levels[column].tolist(), float(drifts[state, column])
        where = {"member": model.lines.names[elements[column]], "combination": model.states[states[state]].combination}
        found.append(StoreyDrift(bottom=bottom, top=top, drift=drift, share=drift / (top - bottom), **where))
    return found


def frequency(checked: Checked) -> tuple[float | None, VibrationMode | None]:
    model, masses = checked.model, checked.model.masses
    if masses is None or not 0 < (found := checked.frequencies).period < np.inf:
        return None, None
    energies = (found.vibration.weights[0, 0] * found.shapes[0, 0] ** 2).sum(axis=0)
    strains = -sum(each[0] for name, each in found.vibration.slopes(found.shapes[:1, :1]).items() if name != "weight")
    by_member = np.bincount(model.lines.member, strains)
    foremost = np.argsort(-np.round(by_member, 6), kind="stable")[:_MOST_NAMED]
    members = [model.layout.members[i] for i in foremost if by_member[i] > _TAKES_PART * by_member.max()]
    return 1 / found.period, VibrationMode(direction="xyz"[energies.argmax()], members=members)


def frequency_remarks(model: Model) -> tuple[list[str], list[str]]:
    """Warnings, and assumptions."""
    if model.masses is None:
        return [], []
    bars = " Bars do not vibrate between their ends." * (not model.structure.frame.all())
    stated = [f"The frequency is that of the bare steel at first order, with no slab to stiffen it.{bars}"]
    if model.masses.own.any():
        only_own = not model.masses.carried.any() and len(model.problem.load_cases) > 1
        return [
            "The frequency counts no mass but the steel's own. Name the loads that it carries in 'mass'."
        ] * only_own, stated
    return [
        "The frequency leaves out the steel's own mass: no load case in its 'mass' has \"self_weight\": true."
    ], stated


def unchecked_warnings(checked: Checked) -> Iterator[str]:
    """An optimizer sheds load onto whatever it need not check."""
    model, cases, units = checked.model, checked.evaluator.rows.strength.cases, checked.model.problem.units
    if model.groups.checked.all():
        return
    pairs = ("tension", "compression"), ("shear", "shear_minor"), ("moment", "moment_minor")
    forces = np.zeros((3, 0))
    if len(cases):
        forces = checked.along(lambda own: [np.maximum(*(getattr(own.demands, n) for n in pair)) for pair in pairs])
    for g in np.flatnonzero(~model.groups.checked):
        own = (model.group[cases.entry_element] == g) & checked.evaluation.equilibrium.stable[0, cases.entry_state]
        text = f"Group '{model.groups.names[g]}' is not checked, and the rest is sized to lean on it."
        if own.any():
            N, V, M = forces[:, own].max(axis=1).tolist()
            moment = f", {V:.4g} {units.force} of shear and {M:.4g} {units.force}·{units.length} of moment"
            text += (
                f" Check it for up to {N:.4g} {units.force} of axial force{moment * bool(model.groups.by_inertia[g])}."
            )
        yield text
