"""How far past its critical load an unstable design is."""

from dataclasses import replace

import numpy as np

from leansteel.solver.analysis.equilibrium import analyse
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.results import CheckResult

COLLAPSED = 1000.0  # the utilization given to a structure that stands under no share of its loads
_LEAST = 1.001
_HALVINGS = 14


def instability(evaluator: Evaluator, evaluation: Evaluation) -> tuple[int, CheckResult, str]:
    """For the first unstable state: the member most to blame, a failed check of it, and a warning."""
    model, equilibrium = evaluator.model, evaluation.equilibrium
    structure, properties = model.structure, equilibrium.members.properties
    s = int(equilibrium.stable[0].argmin())
    loading, state = model.loading.take(np.array([s])), model.states[s]

    def under(share: float) -> tuple[bool, np.ndarray]:
        """Whether it stands with that share of its second-order effects, and its axial forces."""
        found = analyse(model.assembly, replace(loading, load_factor=loading.load_factor * share), properties)
        found.confirm()
        return bool(found.stable.all()), found.basic[0][0, 0]

    stands, N = under(0.0)
    stable, unstable = 1 / COLLAPSED, 1.0
    if stands and structure.second_order:
        for _ in range(_HALVINGS):
            middle = float(np.sqrt(stable * unstable))
            stable, unstable = (middle, unstable) if under(middle)[0] else (stable, middle)
        why = f"it is past its elastic critical load, by a factor of about {1 / stable:.3g}"
        blame = -N * structure.lengths**2 / (structure.E * properties.get("Ix", properties["A"])[0, 0])
        blame = np.where(structure.frame, blame, -np.inf) if (blame * structure.frame > 0).any() else -N
    elif structure.tension_only.any():
        why = "it becomes a mechanism when tension-only members go slack"
        blame = np.where(structure.tension_only, -N / properties["A"][0, 0], -np.inf)
    else:
        why, blame = "its stiffnesses differ too widely for it to be analysed", -properties["A"][0, 0]
    member = int(np.argmax(np.nan_to_num(blame)))
    utilization = max(1 / stable, _LEAST)
    check = CheckResult(
        member=model.layout.members[member],
        combination=state.combination,
        check="unstable",
        clause="elastic stability",
        utilization=utilization,
        demand=utilization,
        capacity=1.0,
        variant=state.name,
    )
    return member, check, f"The structure is unstable under '{state.name}': {why}."
