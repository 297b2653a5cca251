"""How the steel is supported and joined, in words."""

from collections import defaultdict
from collections.abc import Iterator

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.notation import Notation
from leansteel.app.reports.quantities import Quantities, figure
from leansteel.solver.problem.joints import Connected


def connection(part: Connected, quantities: Quantities, notation: Notation) -> list[str]:
    """All but its type. A member has its group's defaults already."""
    words = [f"{end} released ({', '.join(own)})" for end, own in part.releases if own]
    if words and part.releases.start == part.releases.end:
        words = [f"both ends released ({', '.join(part.releases.start)})"]
    for end, springs in part.end_springs or ():
        turning = [f"{axis} {quantities.text(k, 'rotational stiffness')}" for axis, k in springs if k is not None]
        words += [f"{end} semi-rigid ({', '.join(turning)})"] * bool(turning)
    for end, offset in part.offsets or ():
        along = zip("xyz", offset or (), strict=False)
        moved = [f"{axis} {quantities.text(amount, 'length')}" for axis, amount in along if amount]
        words += [f"{end} offset ({', '.join(moved)})"] * bool(moved)
    factors = [f"{notation.name(name)} × {figure(factor)}" for name, factor in part.stiffness or () if factor != 1]
    words += [f"stiffness {', '.join(factors)}"] * bool(factors)
    if part.haunches or part.taper:
        given = part.model_dump(include={"haunches", "taper"}, exclude_none=True)
        words += depths(given.get("haunches", {}), given.get("taper", {}), quantities)
    return words + [f"roll {figure(part.roll)}°"] * bool(part.roll)


def depths(haunches: dict[str, dict[str, float]], taper: dict[str, float], quantities: Quantities) -> list[str]:
    words = [f"{end} {quantities.text(depth, 'length')} deep" for end, depth in taper.items()]
    for end, haunch in haunches.items():
        deeper = quantities.text(haunch["depth"], "length") if "depth" in haunch else "the section's depth"
        words.append(f"{end} haunch ({quantities.text(haunch['length'], 'span')} long, adding {deeper})")
    return words


def spring(freedom: str, stiffness: float, quantities: Quantities) -> str:
    return quantities.text(stiffness, "rotational stiffness" if freedom.startswith("r") else "stiffness")


def support(handover: Handover, node: str) -> str:
    """Such as "holds x; spring in y of 2 kN/mm; turned 30°"."""
    details = handover.outline.support_details.get(node)
    springs = details.springs if details else {}
    rigid = [freedom for freedom in handover.outline.supports[node] if freedom not in springs]
    words = [f"holds {' '.join(rigid) or 'nothing'}"] * bool(rigid or not springs)
    words += [f"spring in {freedom} of {spring(freedom, k, handover.quantities)}" for freedom, k in springs.items()]
    if details:
        words += [f"its axes turned {figure(details.angle)}° anticlockwise"] * bool(details.angle)
        words += ["lifts off, and cannot hold down"] * details.lift_off
    return "; ".join(words)


def supports(handover: Handover) -> list[tuple[str, list[str]]]:
    """Each distinct support, and its nodes."""
    sharing = defaultdict(list)
    for node in handover.outline.supports:
        sharing[support(handover, node)].append(node)
    return list(sharing.items())


def diaphragms(handover: Handover) -> Iterator[tuple[str, str, str]]:
    """Each one's name, its nodes as entered, and what it does for the beams in it."""
    for name, floor in handover.problem.diaphragms.items():
        tied = handover.outline.diaphragms[name]
        nodes = ", ".join(tied)
        if floor.level is not None:
            but = f", without {', '.join(floor.without)}" if floor.without else ""
            nodes = f"the {len(tied)} at level {handover.quantities.text(floor.level, 'span')}{but}"
        held = "upper flange held" if floor.holds_beams else "not held"
        yield name, nodes, f"{held}; {'checked' if floor.collectors else 'not checked'} as collectors"
