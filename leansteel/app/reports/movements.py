"""How a building moves: its lowest frequency, the drift of its storeys, and the rotation of its members' free ends."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from leansteel.app.reports.quantities import figure, rounded_down
from leansteel.app.reports.reliance import named
from leansteel.solver.results import Design, StoreyDrift

ROTATIONS = (
    "A rotation is that of the member's own end, not of the end against its node: major about its strong axis, and "
    "minor about its weak axis."
)
_MOST_NAMED = 6
_STILL = 1e-9  # radians, or a share of a storey's height: what is left of a zero after round-off


@dataclass(frozen=True)
class EndRotation:
    member: str
    end: str
    axis: str
    radians: float
    analysis: str


def hertz(frequency: float) -> str:
    return f"{figure(rounded_down(frequency))} Hz"


def vibration(design: Design) -> str | None:
    """The lowest frequency, with the way that the mass moves and the members that it strains."""
    if design.frequency is None:
        return None
    mode = design.vibration_mode
    moving = f", moving along {mode.direction}" if mode else ""
    straining = f", mostly in {named(mode.members, _MOST_NAMED)}" if mode and mode.members else ""
    return f"{hertz(design.frequency)}{moving}{straining}"


def drift_ratio(storey: StoreyDrift) -> int | None:
    """Height over drift, rounded down. None where the storey does not sway."""
    return math.floor((1 + 1e-9) / storey.share) if storey.share > _STILL else None


def end_rotations(design: Design) -> list[EndRotation]:
    """The greatest of each released or semi-rigid end, about each axis that it turns on, over every analysis."""
    found: dict[tuple[str, str, str], EndRotation] = {}
    for analysis, response in (design.response or {}).items():
        for member, diagrams in response.members.items():
            for end, turns in (diagrams.end_rotations or {}).items():
                for axis, turn in turns.items():
                    if (key := (member, end, axis)) not in found or abs(turn) > abs(found[key].radians) + _STILL:
                        found[key] = EndRotation(*key, turn if abs(turn) > _STILL else 0.0, analysis)
    order = {name: i for i, name in enumerate(design.members)}
    return sorted(found.values(), key=lambda each: (order[each.member], each.end != "start", each.axis))


def greatest_by_group(design: Design, rotations: Iterable[EndRotation]) -> list[EndRotation]:
    found: dict[tuple[str, str], EndRotation] = {}
    for each in rotations:
        key = design.members[each.member].group, each.axis
        if key not in found or abs(each.radians) > abs(found[key].radians) + _STILL:
            found[key] = each
    return list(found.values())
