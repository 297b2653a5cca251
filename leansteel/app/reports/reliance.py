"""What a design relies on, in words: its stability, its restraints and its members' lengths."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from leansteel.app.releases import is_outdated
from leansteel.app.reports.quantities import Quantities, called, figure, rounded_down
from leansteel.solver.results import Design, Restraint

LENGTHS = {"Lx": "Lx", "Ly": "Ly", "Lt": "Lt", "Lb": "Lb", "deflection": "Deflection span"}
MOST_ASSUMED = 60  # places named in one line of a summary
MOST_LINES = 12  # of a summary, past which it is by kind alone, and not by group
_MOST_NAMED = 6
_MOST_HELD = 24  # nodes that are given as held
_SOURCES = ("assumed", "given", "modelled")


def critical_factor(design: Design) -> str:
    """With its combination and the members that drive its mode; or why there is none."""
    factor, mode = design.critical_load_factor, design.buckling_mode
    if is_outdated(design.version):
        return f"not worked out by leansteel {design.version}"
    if factor is None:
        checked = any(group.governing for group in design.groups.values())
        return f"none ({'nothing in compression gives a buckling mode' if checked else 'no strength combination'})"
    under = f" under {called('combination', mode.combination)}" if mode else ""
    drivers = [called("member", name) for name in mode.members] if mode else []
    driven = f", driven by {named(drivers, _MOST_NAMED)}" if drivers else ""
    return f"{figure(rounded_down(factor))}{under}{driven}"


def in_order(design: Design) -> list[Restraint]:
    """The assumed ones first."""
    return sorted(design.restraints, key=lambda restraint: _SOURCES.index(restraint.source))


def kinds(restraint: Restraint) -> tuple[str, str]:
    """Of its force and its stiffness."""
    return ("force", "stiffness") if restraint.to is None else ("force per length", "stiffness per length")


def where(restraint: Restraint, quantities: Quantities) -> str:
    if restraint.member is None:
        return f"node {restraint.node}"
    at = restraint.at or 0.0
    if restraint.to is None:
        return f"{restraint.member} at {quantities.text(at, 'span')}"
    return f"{restraint.member} from {quantities.number(at, 'span')} to {quantities.text(restraint.to, 'span')}"


class Need(NamedTuple):
    """Restraints of one kind, with the most that is asked of any."""

    source: str
    places: str
    holds: str
    force: str
    stiffness: str
    several: bool
    positions: str  # along each member, where those are few and the same in all


def needs(design: Design, quantities: Quantities) -> list[Need]:
    """One for each kind of restraint, and for each group while they are few."""
    lots = _lots(design, by_group=True)
    lots = lots if len(lots) <= MOST_LINES else _lots(design, by_group=False)
    return [_need(lot, design, quantities) for lot in lots]


def condensed(design: Design, quantities: Quantities) -> list[str]:
    """Each of the `needs` as a line."""
    lines = (
        f"{each.source} {each.places} ({each.holds}): {'up to ' * each.several}{each.force} and {each.stiffness}"
        for each in needs(design, quantities)
    )
    return [line.replace("\u00a0", " ") for line in lines]


def by_lengths(design: Design) -> list[tuple[list[str], dict[str, float]]]:
    """The members of each group that share their lengths, and those lengths."""
    sharing = defaultdict(list)
    for name, member in design.members.items():
        if member.lengths:
            sharing[member.group, *((key, f"{length:.6g}") for key, length in member.lengths.items())].append(name)
    return [(names, design.members[names[0]].lengths) for names in sharing.values()]


def _lots(design: Design, by_group: bool) -> list[list[Restraint]]:
    lots = defaultdict(list)
    for each in in_order(design):
        group = design.members[each.member].group if by_group and each.member is not None else None
        lots[each.source, each.holds, each.member is None, each.to is None, group].append(each)
    return list(lots.values())


def _need(lot: Sequence[Restraint], design: Design, quantities: Quantities) -> Need:
    first, several = lot[0], len(lot) > 1
    most = MOST_ASSUMED if first.source == "assumed" else _MOST_NAMED
    if first.member is None:
        most = _MOST_HELD if first.source == "given" else most
        places = f"at node{'s' * several} {named((str(each.node) for each in lot), most)}"
    elif first.source == "assumed":
        places = f"on {named((where(each, quantities) for each in lot), most)}"
    else:
        groups = named((design.members[str(each.member)].group for each in lot), most)
        count, noun = f"{len(lot):,}", "point" if first.to is None else "member"
        places = f"{'at' if first.to is None else 'all along'} {count} {noun}{'s' * several} of {groups}"
    most_asked = max(each.force for each in lot), max(each.stiffness for each in lot)
    force, stiffness = (quantities.text(need, kind, 3) for need, kind in zip(most_asked, kinds(first), strict=True))
    return Need(
        first.source.replace("assumed", "ASSUMED"),
        places,
        first.holds,
        force,
        stiffness,
        several,
        _positions(lot, quantities),
    )


def _positions(lot: Sequence[Restraint], quantities: Quantities) -> str:
    along = defaultdict(list)
    for each in lot:
        if each.at is not None and each.to is None and each.source != "assumed":
            along[each.member].append(each.at)
    distinct = {tuple(quantities.number(at, "span", 3) for at in sorted(own)) for own in along.values()}
    if len(distinct) != 1 or len(places := distinct.pop()) > _MOST_NAMED:
        return ""
    return f"{', '.join(places)} {quantities.unit('span')} along {'each' if len(along) > 1 else 'it'}"


def named(names: Iterable[str], most: int) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most:,} more" if len(distinct) > most else "")
