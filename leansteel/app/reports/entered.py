"""The loads on nodes and members as the problem gives them, and not as the analysis resolves them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import Quantities
from leansteel.solver.problem.loads import AtNodes, Forces, Intensities, LinearLoad, OnMembers, UniformLoad
from leansteel.solver.results import LoadOutline

DIGITS = 6  # more than anyone types, so that nothing is rounded
_AXES = {"global": "", "local": " in local axes", "projected": " on the projected length"}


class Entered(NamedTuple):
    words: str
    at_nodes: bool
    carriers: Sequence[str]


def loads(handover: Handover, case: str) -> Iterator[Entered]:
    """All but area loads and self-weight."""
    given, quantities = handover.problem.load_cases[case], handover.quantities
    for nodal in given.nodal:
        yield Entered(_forces(nodal, quantities), True, _nodes(nodal))
    for point in given.point:
        words = f"{_forces(point, quantities)}{_AXES[point.axes]} at {quantities.text(point.at, 'span', DIGITS)}"
        yield Entered(words, False, _members(handover, point))
    for spread in _spreads(handover, case):
        yield Entered(_spread(spread, quantities), False, _members(handover, spread))
    for heat in given.temperature:
        change = quantities.text(heat.change, "temperature", DIGITS)
        yield Entered(f"temperature change {change}", False, _members(handover, heat))
    for sunk in given.settlement:
        yield Entered(components("settlement ", (sunk.x, sunk.y, sunk.z), "length", quantities), True, _nodes(sunk))


def components(letter: str, vector: Sequence[float], kind: str, quantities: Quantities) -> str:
    """Such as "Fx = 10 kN, Fz = -5 kN"."""
    named = zip("xyz", vector, strict=True)
    return (
        ", ".join(f"{letter}{axis} = {quantities.text(value, kind, DIGITS)}" for axis, value in named if value) or "0"
    )


def projected(handover: Handover, case: str) -> dict[str, list[list[list[float]]]]:
    """For each member, the first and last intensities of each load that is given on its projected length."""
    found: dict[str, list[list[list[float]]]] = {}
    for spread in _spreads(handover, case):
        for name in _members(handover, spread) if spread.axes == "projected" else ():
            found.setdefault(name, []).append([_vector(each) for each in _intensities(spread)])
    return found


def size_as_projected(load: LoadOutline, run: np.ndarray, given: list[list[list[float]]]) -> float | None:
    """The greatest intensity of whichever of the `given` loads this one is, on a member that lies along `run`."""
    seen = np.sqrt(np.maximum(1 - (run / np.linalg.norm(run)) ** 2, 0.0))
    for pair in given:
        own = np.array(pair)[:, : len(run)]
        if np.allclose(
            own * seen, [load.value, load.end_value or load.value], rtol=1e-9, atol=1e-9 * np.abs(own).max()
        ):
            return float(np.linalg.norm(own, axis=1).max())
    return None


def _spreads(handover: Handover, case: str) -> list[UniformLoad | LinearLoad]:
    return [*handover.problem.load_cases[case].uniform, *handover.problem.load_cases[case].linear]


def _intensities(load: UniformLoad | LinearLoad) -> tuple[Intensities, Intensities]:
    return (load.start, load.end) if isinstance(load, LinearLoad) else (load, load)


def _vector(load: Intensities) -> list[float]:
    return [load.wx, load.wy, load.wz]


def _spread(load: UniformLoad | LinearLoad, quantities: Quantities) -> str:
    first, last = (components("w", _vector(each), "force per length", quantities) for each in _intensities(load))
    words = f"{first}{f', varying to {last}' * (last != first)}{_AXES[load.axes]}"
    if load.begin is None and load.to is None:
        return words
    to = "the end" if load.to is None else quantities.text(load.to, "span", DIGITS)
    return f"{words} from {quantities.text(load.begin or 0.0, 'span', DIGITS)} to {to}"


def _forces(load: Forces, quantities: Quantities) -> str:
    forces = components("F", (load.fx, load.fy, load.fz), "force", quantities)
    moments = components("M", (load.mx, load.my, load.mz), "moment", quantities)
    return ", ".join(part for part in (forces, moments) if part != "0") or "0"


def _nodes(load: AtNodes) -> list[str]:
    return load.nodes or [str(load.node)]


def _members(handover: Handover, load: OnMembers) -> list[str]:
    if load.group is None:
        return load.members or [str(load.member)]
    return [name for name, member in handover.outline.members.items() if member.group in load.group]
