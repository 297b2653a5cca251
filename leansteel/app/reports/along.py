"""Forces and deflections along each member."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.table import Cell, Column, Table, converted
from leansteel.solver import Outline
from leansteel.solver.arrays import Array
from leansteel.solver.results import MemberResponse, Response

MOST_ROWS = 30_000  # past this, a workbook takes longer to write than anyone waits for a download
MOST_ROWS_AT_ALL = 60_000  # for the sake of having every member
MEANING = (
    "A position that is listed twice has a step in its forces. A deflection is from the straight line between the "
    "member's displaced ends, positive towards its top; dx, dy and dz are the whole movement, in global axes. Those of "
    "a strength combination are at its factored loads and at any reduced stiffness."
)


class Listing(NamedTuple):
    """The analyses that are listed for each member, and what that leaves out."""

    analyses: dict[str, list[str]]
    remark: str


def force_kinds(handover: Handover) -> dict[str, str]:
    if not handover.bent:
        return {"N": "force"}
    minor = {"V_minor": "force", "M_minor": "moment", "T": "moment"} if handover.outline.space else {}
    return {"N": "force", "V": "force", "M": "moment"} | minor


def movement(outline: Outline, response: Response, name: str) -> Array:
    """(stations, axes): how far each station of a member moves, in global axes."""
    member, diagrams, count = outline.members[name], response.members[name], 2 + outline.space
    nodes = [member.nodes[0], *member.through, member.nodes[1]]
    places = np.array([_in_space(outline.nodes[node]) for node in nodes])
    moved, turned = (
        np.array([[response.displacements[node].get(f"{prefix}{axis}", 0.0) for axis in "xyz"] for node in nodes])
        for prefix in ("", "r")
    )
    start, end = (places[i] + _in_space(member.offsets.get(side) or []) for i, side in ((0, "start"), (-1, "end")))
    axis, web = (end - start) / member.length, _in_space(member.y_axis)
    at = (places - start) @ axis
    at[[0, -1]] = 0.0, member.length
    if member.offsets:  # a rigid link turns with its node
        moved += np.cross(turned, start + np.outer(at, axis) - places)
    stations, across = np.array(diagrams.stations), moved - np.outer(moved @ axis, axis)
    found = across[0] + np.outer(stations / member.length, across[-1] - across[0])
    found += np.outer(np.interp(stations, at, moved @ axis), axis) + np.outer(diagrams.deflection, web)
    if diagrams.deflection_minor is not None:
        found += np.outer(diagrams.deflection_minor, np.cross(axis, web))
    return found[:, :count]


def listing(handover: Handover) -> Listing:
    """Every analysis of every member, or as much of what matters most as there is room for."""
    members = sorted(handover.design.members, key=lambda name: -handover.design.members[name].utilization)
    choices: list[tuple[Callable[[Handover, str], list[str]], str]] = [
        (lambda handover, _: list(handover.stable), "Every analysis is listed."),
        (_extreme, "For each member, only the analyses that give an extreme or govern one of its checks are listed."),
        (
            _foremost,
            "For each member, only the analysis that governs it, and the one that deflects it most, are listed.",
        ),
    ]
    for choose, remark in choices:
        chosen, rows, room = {}, 0, MOST_ROWS_AT_ALL if choose is _foremost else MOST_ROWS
        for name in members:
            analyses = choose(handover, name)
            if (rows := rows + sum(len(handover.stable[key].members[name].stations) for key in analyses)) > room:
                break
            chosen[name] = analyses
        else:
            return Listing(chosen, remark)
    return Listing(chosen, f"{remark} There is room only for the {len(chosen):,} most utilized members.")


def table(handover: Handover, listed: Listing) -> Table:
    outline, kinds = handover.outline, force_kinds(handover)
    bows = {"deflection": "Deflection", "deflection_minor": "Deflection_minor"} if handover.bent else {}
    bows = dict(list(bows.items())[: 1 + outline.space])

    def rows() -> Iterator[list[Cell]]:
        for name in handover.design.members:
            for analysis in listed.analyses.get(name, ()):
                response = handover.stable[analysis]
                series = [getattr(response.members[name], key) for key in ("stations", *kinds, *bows)]
                for values in zip(*series, *movement(outline, response, name).T.tolist(), strict=True):
                    yield [name, analysis, *values]

    columns: list[Column] = ["Member", "Combination", ("Position", "span"), *kinds.items()]
    columns += [(title, "length") for title in (*bows.values(), *(f"d{axis}" for axis in "xyz"[: 2 + outline.space]))]
    return converted(handover, "Along members", columns, rows())


def _in_space(vector: list[float]) -> Array:
    return np.array([*vector, 0.0, 0.0, 0.0][:3])


def _foremost(handover: Handover, name: str) -> list[str]:
    def bow(analysis: str) -> float:
        diagrams = handover.stable[analysis].members[name]
        return max(map(abs, (*diagrams.deflection, *(diagrams.deflection_minor or ()))))

    governing = [check.variant or check.combination for check in handover.design.members[name].checks[:1]]
    return _in_order(handover, {*governing, max(handover.in_service, key=bow, default="")})


def _extreme(handover: Handover, name: str) -> list[str]:
    own: dict[str, MemberResponse] = {key: response.members[name] for key, response in handover.stable.items()}
    found = {check.variant or check.combination for check in handover.design.members[name].checks}
    for symbol in force_kinds(handover) if own else ():
        for extreme in (max, min):
            peaks = {key: extreme(getattr(diagrams, symbol)) for key, diagrams in own.items()}
            found.add(extreme(peaks, key=peaks.__getitem__))
    return _in_order(handover, {*found, *_foremost(handover, name)})


def _in_order(handover: Handover, analyses: set[str]) -> list[str]:
    return [key for key in handover.stable if key in analyses]
