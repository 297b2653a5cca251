"""Why each group's section is no lighter."""

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.limits import place
from leansteel.app.reports.quantities import Rating, called
from leansteel.app.reports.table import Cell, Table
from leansteel.solver import Design

MEANING = (
    "The next lighter section is the lighter candidate that comes nearest to passing with the rest unchanged, and its "
    "utilization is that of the whole design. A section is proven if no passing design at all gives its group a "
    "lighter one."
)


def is_known(design: Design) -> bool:
    """It is not, for ideal sizes, for sections that were only checked, and in results that earlier releases stored."""
    return design.proven_share is not None


def table(handover: Handover) -> Table:
    rows: list[list[Cell]] = []
    for name, group in handover.design.groups.items():
        trial: list[Cell] = ["none", None, None]
        if (lighter := group.next_lighter) is not None:
            stop = lighter.governing
            under = f", under {called('combination', stop.combination)}" if stop.combination else ""
            why = f"{stop.check.replace('_', ' ')} of {place(stop)}{under}"
            why += " (estimated, and not analysed)" * lighter.estimated
            trial = [handover.named(name, lighter.section), Rating(lighter.utilization).rounded, why]
        if group.checked:
            rows.append([name, handover.section(name), *trial, "yes" if group.proven else "no"])
    return Table("Next lighter", ["Group", "Section", "Next lighter", "Its utilization", "Stopped by", "Proven"], rows)
