"""What the supports carry: under each load case for the foundation designer, and under the combinations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import called
from leansteel.app.reports.table import Cell, Column, Table, converted
from leansteel.solver.results import Response
from leansteel.solver.run.load_cases import CaseReactions

TOTAL = "All supports"
_NO_MATTER = 1e-3  # of the greatest reaction: a difference that is not worth naming
_LEVER = 0.01  # of the longest member: about a base plate, on which that reaction sets the scale of moments


class Departure(NamedTuple):
    """How far the load cases, factored and added, are from an analysis of their combination."""

    amount: float
    node: str
    component: str
    analysis: str

    @property
    def place(self) -> str:
        under = called("combination", self.analysis)
        return f"{self.component.capitalize()} at {called('node', self.node)}, under {under}"


def by_case(handover: Handover) -> Table:
    """With the sum of the forces, which is the load that was applied. A case that has none is left out."""
    cases, natures = [(each, each.reactions) for each in handover.by_case if each.reactions], handover.outline.kinds
    kinds = _kinds(next((held for _, own in cases for held in own.values()), ()))

    def what(each: CaseReactions) -> list[Cell]:
        return [
            _title(each.case, each.reversed),
            *[natures.get(each.case, "").replace("_", " ") or None] * bool(natures),
        ]

    rows: list[list[Cell]] = [
        [node, *what(each), *(own[node][key] for key in kinds)]
        for node in handover.outline.supports
        for each, own in cases
    ]
    for each, own in cases:
        sums = (sum(held[key] for held in own.values()) if kinds[key] == "force" else None for key in kinds)
        rows.append([TOTAL, *what(each), *sums])
    columns: list[Column] = ["Node", "Load case", *["Kind"] * bool(natures), *_columns(kinds)]
    return converted(handover, "Reactions by load case", columns, rows)


def case_remarks(handover: Handover) -> Iterator[str]:
    """What those reactions are, and when they may not be added up."""
    if not handover.by_case:
        yield "The reactions for each load case could not be worked out from these sections. Run the problem again."
        return
    outline, up = handover.outline, "Fz" if handover.outline.space else "Fy"
    yield (
        "Each load case acts alone and unfactored, at first order, with the full stiffness and no notional loads. "
        f"The foundation takes the opposite of each value: a positive {up} presses on it, and a negative one pulls it "
        "up."
    )
    if handover.problem.analysis.plastic:
        yield "They are elastic. Those at the ultimate loads, after hinges have formed, are among the combinations."
    if any(group.section is None for group in handover.design.groups.values()):
        yield "Where a group has an ideal size between real sections, the nearest real section was analysed."
    if any(member.type == "tension-only" for member in outline.members.values()):
        yield (
            "Tension-only members go slack as each case alone would make them. So the cases do not add up exactly, and "
            "a case the other way is not its negative: where a combination reverses one, it is listed reversed too."
        )
    if lifting := [node for node, support in outline.support_details.items() if support.lift_off]:
        yield (
            f"The supports that can lift off ({', '.join(lifting)}) are held down here. Where a sum of cases pulls one "
            "up, that sum is wrong at every support: use the combinations, in which they do lift."
        )
    if loose := [_title(each.case, each.reversed) for each in handover.by_case if each.reactions is None]:
        yield f"There are none for {', '.join(loose)}: under that alone, slack members leave a mechanism."
    if any(each.pattern for each in outline.combinations.values()):
        yield "Live load is on every span here. Its patterns are in the combinations, and give some supports more."
    if gaps := [
        f"{handover.quantities.text(worst.amount, kind, 3)} ({worst.place})"
        for kind, worst in departures(handover).items()
    ]:
        yield f"Factored and added, the cases differ from the analysed combinations by up to {' and '.join(gaps)}."


def departures(handover: Handover) -> dict[str, Departure]:
    """The greatest in a force and in a moment, unless it is of no matter. Patterns of live load are left out."""
    found = list(_departures(handover))
    held = (own for response in handover.stable.values() for own in response.reactions.values())
    force = max((abs(value) for own in held for key, value in own.items() if key.startswith("f")), default=0.0)
    lever = _LEVER * max(member.length for member in handover.outline.members.values())
    worst: dict[str, Departure] = {}
    for kind, scale in (("force", force), ("moment", force * lever)):
        own = [each for each in found if _kind(each.component) == kind and each.amount > _NO_MATTER * scale]
        worst |= {kind: max(own, key=lambda each: each.amount)} if own else {}
    return worst


def _departures(handover: Handover) -> Iterator[Departure]:
    cases = {(each.case, each.reversed): each.reactions for each in handover.by_case}
    for analysis, response in handover.stable.items():
        combination = handover.outline.combinations.get(response.combination)
        if combination is None or combination.pattern or _is_ultimate(response):
            continue
        terms = [
            (-factor, cases[case, True]) if factor < 0 and (case, True) in cases else (factor, cases[case, False])
            for case, factor in combination.factors.items()
        ]
        for node, actual in response.reactions.items() if all(own for _, own in terms) else ():
            for key, value in actual.items():
                added = sum(factor * own[node][key] for factor, own in terms if own)
                yield Departure(abs(value - added), node, key, analysis)


def by_combination(handover: Handover) -> Table:
    kinds = _analysed_kinds(handover)
    rows: Iterator[list[Cell]] = (
        [node, analysis, *(response.reactions[node][key] for key in kinds)]
        for node in handover.outline.supports
        for analysis, response in handover.stable.items()
    )
    return converted(handover, "Reactions", ["Node", "Combination", *_columns(kinds)], rows)


def envelope(handover: Handover) -> Table:
    """Strength and service apart, since a foundation is designed for each by itself."""
    kinds, uses = _analysed_kinds(handover), _by_use(handover)
    rows: Iterator[list[Cell]] = (
        [node, use, label, *(extreme(response.reactions[node][key] for response in responses) for key in kinds)]
        for node in handover.outline.supports
        for use, responses in uses.items()
        for label, extreme in (("max", max), ("min", min))
    )
    return converted(handover, "Reaction envelope", ["Node", "Combinations", "Extreme", *_columns(kinds)], rows)


def _by_use(handover: Handover) -> dict[str, list[Response]]:
    """A load case that a limit names is no state that the structure is ever in, so it is left out."""
    found, ultimate = defaultdict(list), []
    for response in handover.stable.values():
        name = response.combination
        if (combination := handover.outline.combinations.get(name)) is None:
            continue
        case = name.removesuffix(f" [{combination.pattern}]")
        if _is_ultimate(response):
            ultimate.append(response)
        elif not (combination.use == "service" and combination.factors == {case: 1} and len(handover.stable) > 1):
            found[combination.use].append(response)
    both = found.pop("both", [])
    uses = {use: found[use] + both for use in ("strength", "service")} if found else {"all": both}
    uses = {use: own for use, own in (uses | {"ultimate": ultimate}).items() if own}
    return uses or ({"all": list(handover.stable.values())} if handover.stable else {})


def _is_ultimate(response: Response) -> bool:
    """Of a plastic design, at a multiple of its combination."""
    return response.basis.startswith("rigid-plastic")


def _title(case: str, turned: bool) -> str:
    return f"{case}, reversed" if turned else case


def _kind(component: str) -> str:
    return "force" if component.startswith("f") else "moment"


def _kinds(components: Iterable[str]) -> dict[str, str]:
    return {key: _kind(key) for key in components}


def _analysed_kinds(handover: Handover) -> dict[str, str]:
    return _kinds(next((held for response in handover.stable.values() for held in response.reactions.values()), ()))


def _columns(kinds: dict[str, str]) -> list[Column]:
    return [(key.capitalize(), kind) for key, kind in kinds.items()]
