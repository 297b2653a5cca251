"""The schedules as tables of values, in the units that engineers read."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from leansteel.app.reports import along, building, collapse, joints, lighter, movements, reactions, reliance, today
from leansteel.app.reports.handover import REVIEW, Handover
from leansteel.app.reports.limits import limit_amounts, limit_kind, limit_name, place
from leansteel.app.reports.quantities import Rating
from leansteel.app.reports.table import Cell, Column, Table, converted
from leansteel.app.reports.tube_joints import setting_out

# Past this, writing a row for each member in each analysis takes longer than anyone waits for a download.
MOST_FORCE_ROWS = 40_000
MOST_ANALYSES = 12  # in the summary
SIGNS = (
    "N is positive in tension. M is about the strong axis, positive with tension on the member's bottom side, and V is "
    "its slope. Reactions act on the structure, in global axes."
)


@dataclass(frozen=True)
class Lot:
    """The members that share a section and a material."""

    section: str
    material: str
    count: int
    length: float
    weight: float


def lots(handover: Handover) -> list[Lot]:
    """Heaviest first."""
    keys = {name: (handover.section(name), group.material) for name, group in handover.outline.groups.items()}
    found = defaultdict(list)
    for member in handover.design.members.values():
        found[keys[member.group]].append(member)
    totals = (Lot(*key, len(own), sum(m.length for m in own), sum(m.weight for m in own)) for key, own in found.items())
    return sorted(totals, key=lambda lot: -lot.weight)


def members(handover: Handover) -> Table:
    shaped = _shaped(handover)

    def rows() -> Iterator[list[Cell]]:
        for name, member in handover.design.members.items():
            group, rating = member.group, handover.rate_member(name)
            what = [name, group, handover.section(group), handover.outline.groups[group].material]
            verdict: list[Cell] = [None, "not checked", None, None, None]
            if member.checks:
                worst = member.checks[0]
                verdict = [rating, rating.words, worst.check, worst.clause, worst.combination]
            before = [handover.todays_section(group)] if handover.design.baseline else []
            drawn = handover.outline.members[name]
            depths = ["; ".join(joints.depths(drawn.haunches, drawn.taper, handover.quantities))] * shaped
            yield [*what, *drawn.nodes, member.length, member.weight, *verdict, *before, *depths]

    columns: list[Column] = ["Member", "Group", "Section", "Material", "Start node", "End node", ("Length", "span")]
    columns += [("Weight", "mass"), "Utilization", "Result", "Governing check", "Clause", "Combination"]
    columns += ["Today's section"] if handover.design.baseline else []
    columns += ["Haunches or taper"] if shaped else []
    return converted(handover, "Members", columns, rows())


def take_off(handover: Handover) -> Table:
    found = lots(handover)
    rows: list[list[Cell]] = [
        [lot.section, lot.material, lot.count, lot.length, lot.weight / lot.length, lot.weight] for lot in found
    ]
    length = sum(lot.length for lot in found)
    rows.append(["Total", None, len(handover.design.members), length, None, handover.design.weight])
    columns: list[Column] = ["Section", "Material", "Members", ("Length", "span"), ("Unit weight", "mass per length")]
    return converted(handover, "Take-off", [*columns, ("Weight", "mass")], rows)


def limits(handover: Handover) -> Table:
    quantities = handover.quantities
    rows: list[list[Cell]] = []
    for limit in handover.design.limits:
        kind, rating = limit_kind(limit), handover.rate_limit(limit)
        where = place(limit) + (f", along {limit.direction}" if limit.direction else "")
        value, allowed = ("none" if each is None else quantities.value(each, kind) for each in limit_amounts(limit))
        what = [limit_name(limit), where, limit.combination]
        rows.append([*what, value, allowed, quantities.unit(kind) or None, rating, rating.words])
    columns = ["Limit", "Highest at", "Combination", "Value", "Allowed", "Unit", "Utilization", "Result"]
    return Table("Limits", columns, rows)


def tube_joints(handover: Handover) -> Table:
    rows: list[list[Cell]] = []
    for node, joint in handover.design.tube_joints.items():
        check, rating = joint.governing, handover.rate_joint(joint, joint.governing)
        braces = "; ".join(", ".join(face.braces) for face in joint.faces)
        what = [node, braces, setting_out(joint, handover.quantities), check.check, check.combination]
        rows.append([*what, rating, rating.words])
    columns = ["Node", "Braces", "Set out as", "Governing check", "Combination", "Utilization", "Result"]
    return Table("Tube joints", columns, rows)


def restraints(handover: Handover) -> Table:
    """Each need has its unit beside it, since those of a continuous restraint are for each unit of length."""
    quantities = handover.quantities
    rows: list[list[Cell]] = []
    for each in reliance.in_order(handover.design):
        row: list[Cell] = ["ASSUMED" if each.source == "assumed" else each.source]
        row += [each.node, each.member, each.at, each.to, each.holds]
        for need, kind in zip((each.force, each.stiffness), reliance.kinds(each), strict=True):
            row += [quantities.value(need, kind), quantities.unit(kind)]
        rows.append([*row, each.combination, each.clause, ", ".join(each.members)])
    columns: list[Column] = ["Source", "Node", "Member", ("At", "span"), ("To", "span"), "Holds", "Force", "Force unit"]
    columns += ["Stiffness", "Stiffness unit", "Combination", "Clause", "Relied on by"]
    return converted(handover, "Restraints", columns, rows)


def forces(handover: Handover) -> Table:
    """The forces at both ends of each member, and its extreme moments, in each analysis."""
    kinds = along.force_kinds(handover)
    moments = [symbol for symbol in kinds if symbol.startswith("M")]
    columns: list[Column] = ["Member", "Combination"]
    columns += [(f"{symbol} {end}", kind) for end in ("start", "end") for symbol, kind in kinds.items()]
    columns += [(f"{symbol} {extreme}", "moment") for symbol in moments for extreme in ("max", "min")]
    rows: Iterator[list[Cell]] = (
        [
            name,
            analysis,
            *(getattr(diagrams, symbol)[end] for end in (0, -1) for symbol in kinds),
            *(extreme(getattr(diagrams, symbol)) for symbol in moments for extreme in (max, min)),
        ]
        for analysis, response in handover.stable.items()
        for name, diagrams in response.members.items()
    )
    return converted(handover, "Forces", columns, rows)


def force_envelope(handover: Handover) -> Table:
    kinds, responses = along.force_kinds(handover), handover.stable.values()
    columns: list[Column] = [(f"{symbol} {end}", kind) for symbol, kind in kinds.items() for end in ("max", "min")]
    rows: Iterator[list[Cell]] = (
        [
            name,
            *(
                extreme(extreme(getattr(response.members[name], symbol)) for response in responses)
                for symbol in kinds
                for extreme in (max, min)
            ),
        ]
        for name in (handover.design.members if responses else ())
    )
    return converted(handover, "Force envelope", ["Member", *columns], rows)


def summary(handover: Handover, listed: along.Listing) -> Table:
    design, quantities = handover.design, handover.quantities
    rows: list[list[Cell]] = [
        ["Structure", handover.title],
        ["Result", "Passes" if design.passes else "FAILS"],
        ["Review", REVIEW],
        ["Code", design.code],
        [quantities.heading("Weight", "mass"), design.weight],
    ]
    if (baseline := design.baseline) is not None:
        rows.append([quantities.heading("Today's weight", "mass"), baseline.weight])
        rows.append(["Today's utilization", Rating(baseline.utilization).rounded])
        rows.append(["Today's result", today.failure(baseline) or "Passes"])
        rows.append(["Saving", today.saving(design, baseline, quantities)])
    rows[3:3] = (["Warning", warning] for warning in design.warnings)
    rows[1:1] = ([heading, text] for heading, text in handover.title_block.items() if text)
    if handover.outdated:
        rows.insert(0, ["RUN AGAIN", handover.outdated])
    if design.objective.name != "weight":
        rows.append([design.objective.name.capitalize(), design.objective.value])
    rows += [["Highest utilization", float(handover.utilization)], ["Optimality", handover.optimality]]
    rows.append(["Critical load factor", reliance.critical_factor(design)])
    if lighter.is_known(design):
        rows.append(["Next lighter", lighter.MEANING])
    if design.mechanism:
        rows.append(["Collapse factor", collapse.factor(design.mechanism)])
    if vibration := movements.vibration(design):
        rows.append(["Lowest natural frequency", vibration])
    for name, value in design.dimensions.items():
        rows.append([quantities.heading(f"Dimension {name}", "span"), quantities.value(value, "span")])
    rows += [["Lengths", lengths(handover)], ["Signs", f"{SIGNS} {sides(handover)}"]]
    rows += [["Reactions by load case", remark] for remark in reactions.case_remarks(handover)]
    rows.append(["Along members", f"{listed.remark} {along.MEANING}"])
    if any(member.end_rotations for each in list(handover.stable.values())[:1] for member in each.members.values()):
        rows.append(["End rotations", movements.ROTATIONS])
    for name, response in (design.response or {}).items():
        if not (response.stable and _many_analyses(handover)):  # those have a sheet of their own
            rows.append([f"Analysis {name}", response.basis if response.stable else "UNSTABLE: it has no forces"])
    if not _forces_fit(handover):
        rows.append(["Forces", "There are too many to list for each combination. The API's `response` has them all."])
    for label, items in (
        ("Assumption", design.assumptions),
        ("Not checked", design.not_checked),
        ("Note", design.notes),
    ):
        rows += [[label, item] for item in items]
    rows.append(["Made by", f"leansteel {design.version}" + (f", job {handover.job}" if handover.job else "")])
    return Table("Summary", ["Item", "Value"], rows)


def every_table(handover: Handover) -> list[Table]:
    design, many, listed = handover.design, _many_analyses(handover), along.listing(handover)
    tables = [members(handover), take_off(handover)]
    tables.insert(0 if handover.outdated else 2, summary(handover, listed))  # a workbook opens at its first sheet
    tables += [building.against_today(handover)] if design.baseline else []
    tables += [tube_joints(handover)] if design.tube_joints else []
    tables += [limits(handover)] if design.limits else []
    tables += [building.storeys(handover)] if design.storeys else []
    tables += [restraints(handover)] if design.restraints else []
    tables += [building.analyses(handover)] if many or handover.problem.generate_combinations else []
    tables += [forces(handover)] if _forces_fit(handover) else []
    tables += [force_envelope(handover), reactions.by_combination(handover)]
    tables += [reactions.envelope(handover)] if many else []
    rotations = movements.end_rotations(design)
    tables += [building.end_rotations(handover, rotations)] if rotations else []
    tables += [lighter.table(handover)] if lighter.is_known(design) else []
    if design.mechanisms:
        tables += [collapse.factors(handover), collapse.hinges(handover, list(design.mechanisms.values()))]
    return [*tables, reactions.by_case(handover), along.table(handover, listed)]


def sides(handover: Handover) -> str:
    if handover.outline.space:
        return "A member's top is its upper side, or for a vertical one the side towards +x, before any roll."
    return "A member's top is on the left of one who goes from its first node to its last, unless it is rolled over."


def lengths(handover: Handover) -> str:
    offset = any(member.offsets for member in handover.outline.members.values())
    ends = "between nodes, or the ends of their offsets" if offset else "between nodes"
    haunches = ", and include haunches and tapers" * _shaped(handover)
    return f"Lengths are {ends}, on centre lines. Weights leave out connections{haunches}."


def _shaped(handover: Handover) -> bool:
    return any(member.haunches or member.taper for member in handover.outline.members.values())


def _many_analyses(handover: Handover) -> bool:
    return len(handover.design.response or ()) > MOST_ANALYSES


def _forces_fit(handover: Handover) -> bool:
    return len(handover.design.members) * len(handover.stable) <= MOST_FORCE_ROWS
