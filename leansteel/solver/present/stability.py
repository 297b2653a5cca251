"""A design's critical load factors and buckling mode, and how far past them an unstable one is."""

from dataclasses import replace

import numpy as np

from leansteel.solver.analysis.equilibrium import analyse
from leansteel.solver.analysis.structure import FREEDOMS
from leansteel.solver.evaluate.stability import Stability
from leansteel.solver.model import Model
from leansteel.solver.present.checks import Checked
from leansteel.solver.results import BucklingMode, CheckResult

COLLAPSED = 1000.0  # the utilization given to a structure that stands under no share of its loads
_LEAST = 1.001
_HALVINGS = 14
_MOST_DRIVERS, _DRIVES = 12, 0.1  # members named for a mode; and the share of the foremost's part that they must have


def critical_load_factors(model: Model, stability: Stability) -> dict[str, float | None]:
    """Of each combination."""
    factors = stability.critical.of_frame[0].tolist()
    return {
        name: factor if factor < np.inf else None
        for name, factor in zip(model.problem.all_combinations, factors, strict=True)
    }


def buckling_mode(checked: Checked) -> BucklingMode | None:
    """That of the strength combination with the least factor."""
    model, stability, strong = checked.model, checked.stability, checked.model.strength_combinations
    if not (factors := stability.critical.of_frame[0, strong]).min(initial=np.inf) < np.inf:
        return None
    combination, shown = int(strong[factors.argmin()]), np.flatnonzero(model.structure.in_play)
    drivers = np.bincount(model.lines.member, stability.drivers(combination))
    foremost = np.argsort(-np.round(drivers / (drivers.max() or 1), 6), kind="stable")[:_MOST_DRIVERS]
    mode = stability.critical.mode[0, combination].reshape(-1, 6)
    # A turn counts as the movement that it gives within a member, so a mode of joints that only turn has a scale too.
    moves = (mode * np.repeat([1.0, model.structure.lengths.mean() / np.pi], 3)).ravel()
    shifts = mode[:, :3].ravel()
    largest = (
        shifts[np.abs(shifts).argmax()]
        if np.abs(shifts).max() > 0.1 * np.abs(moves).max()
        else moves[np.abs(moves).argmax()]
    )
    rows = (np.round(mode[:, shown] / (largest or 1.0), 6) + 0.0).tolist()
    return BucklingMode.model_construct(
        combination=list(model.problem.all_combinations)[combination],
        members=[model.layout.members[i] for i in foremost if drivers[i] > _DRIVES * drivers.max()],
        displacements={
            node: dict(zip([FREEDOMS[i] for i in shown], row, strict=True))
            for node, row in zip(model.problem.nodes, rows, strict=False)
        },
    )


def instability(checked: Checked) -> tuple[int, CheckResult, str]:
    """For the first unstable state: the element most to blame, a failed check of it, and a warning."""
    model, equilibrium = checked.model, checked.evaluation.equilibrium
    structure, properties = model.structure, equilibrium.elements.properties
    s = int(equilibrium.stable[0].argmin())
    loading, state = replace(equilibrium.loading, strain=model.loading.strain).take(np.array([s])), model.states[s]

    def under(share: float) -> tuple[bool, np.ndarray]:
        """Whether it stands with that share of its second-order effects, and its axial forces."""
        if state.imperfection and share:
            found = analyse(model.assembly, loading.times(share), properties, model.chords.turns_by_element)
        else:
            found = analyse(model.assembly, replace(loading, load_factor=loading.load_factor * share), properties)
        found.confirm()
        return bool(found.stable.all()), found.basic[0][0, 0]

    stands, N = under(0.0)
    stable, unstable = 1 / COLLAPSED, 1.0
    if stands and structure.second_order:
        for _ in range(_HALVINGS):
            middle = float(np.sqrt(stable * unstable))
            stable, unstable = (middle, unstable) if under(middle)[0] else (stable, middle)
        limit = "the load at which it snaps through or buckles" if state.imperfection else "its elastic critical load"
        why = f"it is past {limit}, by a factor of about {1 / stable:.3g}"
        blame = -N * structure.lengths**2 / (structure.E * properties.get("Ix", properties["A"])[0, 0])
        blame = np.where(structure.frame, blame, -np.inf) if (blame * structure.frame > 0).any() else -N
    elif structure.springs and structure.lifts:
        slack = ", or when tension-only members go slack" * bool(structure.tension_only.any())
        why = f"it tips over or becomes a mechanism when its supports lift off{slack}"
        rise = equilibrium.displacements[0, s].reshape(-1, 6)[:, structure.up] * model.layout.ground.lifts
        blame = rise[structure.ends].max(axis=1)
    elif structure.tension_only.any():
        why = "it becomes a mechanism when tension-only members go slack"
        blame = np.where(structure.tension_only, -N / properties["A"][0, 0], -np.inf)
    else:
        why, blame = "its stiffnesses differ too widely for it to be analysed", -properties["A"][0, 0]
    element = int(np.argmax(np.nan_to_num(blame)))
    utilization = max(1 / stable, _LEAST)
    check = CheckResult(
        member=model.lines.names[element],
        combination=state.combination,
        check="unstable",
        clause="elastic stability",
        utilization=utilization,
        demand=utilization,
        capacity=1.0,
        variant=state.name,
    )
    return element, check, f"The structure is unstable under '{state.name}': {why}."
