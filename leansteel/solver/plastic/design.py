"""The two stages of a plastic design."""

from dataclasses import replace

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.errors import listed
from leansteel.solver.model import Model
from leansteel.solver.model.groups import Group, Groups
from leansteel.solver.model.offers import Fit
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.plastic.lighter import next_lighter
from leansteel.solver.plastic.part2 import plastic_modulus, plate_rules
from leansteel.solver.plastic.result import described
from leansteel.solver.plastic.search import Available, Continuous
from leansteel.solver.results import Design
from leansteel.solver.sections.curves import efficient_sets, fitted

_CONTINUOUS, _AVAILABLE, _LIGHTER = 0.4, 0.85, 0.95  # shares of the time limit by which each stage must end


def design_plastically(model: Model, watch: Watch, current: Array | None) -> tuple[Design, Design, bool]:
    """The continuous design, the available one, and whether no other is better. Each is the closest, if none passes.

    `current` is a choice of sections that is known to pass.
    """
    ksi = model.problem.units.system.per("ksi", "stress")
    compact = [_compact(group, ksi) for group in model.groups.each]
    groups = Groups([_on_curve(group, own) for group, own in zip(model.groups.each, compact, strict=True)])
    start = None if model.start is None else np.clip(model.start, groups.curves.low, groups.curves.high)
    model = replace(model, groups=groups, start=start)
    first, second = Continuous(model, watch), Available(model, watch)
    with watch.stage(_CONTINUOUS):
        first.run()
    assert first.best is not None
    continuous = described(first.best, None)
    continuous.analyses, continuous.seconds = watch.analyses, watch.seconds
    continuous.cut_short = watch.cut_short
    if not continuous.passes:
        continuous.warnings.append("No sizes on the continuous curves were found to pass. These came closest.")
    with watch.stage(_AVAILABLE):
        second.run(first, current)
    assert second.best is not None
    lighter = next_lighter(second, _LIGHTER) if second.best.passes else None
    available = described(second.best, groups.section_names(second.place))
    if lighter:
        lighter.say_why(available)
    available.analyses, available.seconds = watch.analyses - continuous.analyses, watch.seconds - continuous.seconds
    watch.cut_short &= available.passes or not second.proven  # more time would not find what is proven not to be
    available.optimality = "proven" if second.proven else "unproven"
    if model.problem.solver.prove and not second.proven:
        available.warnings.append("The design could not be proven best within the time limit.")
    for group, own in zip(groups.each, compact, strict=True):
        if not own.all():
            names = listed(group.offer.table.take(np.flatnonzero(~own)).names)
            available.notes.append(
                f"Taken out of the candidates of '{group.name}': {names}, as they are not I sections that are compact "
                "enough for a plastic hinge (Section 2.6)."
            )
    return continuous, available, second.proven


def _compact(group: Group, ksi: float) -> Array:
    rules = plate_rules(Columns(group.offer.table.__getitem__), ksi)
    return np.asarray(np.all([rule.utilization <= 1 for rule in rules], axis=0))


def _on_curve(group: Group, compact: Array) -> Group:
    """The group on a curve through the sections that may hinge, if some of its candidates may not."""
    if compact.all() or not compact.any():
        return group
    kept = np.flatnonzero(compact)
    table = group.offer.table.take(kept)
    efficient = efficient_sets(table, "Ix", plastic_modulus(Columns(table.__getitem__)))[0]
    fit = Fit([fitted(table.take(efficient), "Ix")], kept[efficient])
    return replace(group, offer=replace(group.offer, fits=[fit]))
