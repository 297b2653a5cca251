"""One assessed design as a result: the elastic one's, with Part 2's checks in place of Part 1's."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.codes.base import Value
from leansteel.solver.evaluate import ROUND_OFF, Evaluation, Evaluator
from leansteel.solver.plastic import remarks
from leansteel.solver.plastic.assessment import Assessment
from leansteel.solver.plastic.collapse import mechanism, response
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.plastic.part2 import COMPRESSION, Rule
from leansteel.solver.plastic.program import BOUNDLESS, Limit
from leansteel.solver.present.design import describe
from leansteel.solver.results import CheckResult, Design, Obstacle

_AS_GOOD = 1e-6  # of a ratio
_Rated = tuple[float, CheckResult]  # a check, after its utilization over what is allowed


def describe_plastic(evaluator: Evaluator, evaluation: Evaluation, sections: list[str] | None) -> Design:
    """As `describe`."""
    frame = Frame(evaluator.model, evaluator.tolerance)
    return described(Assessment(frame, evaluator, evaluation.sections), sections)


def described(found: Assessment, sections: list[str] | None) -> Design:
    frame, design = found.frame, describe(found.evaluator, found.elastic.evaluation, sections)
    responses, rated, thrust = dict(design.response or {}), list[_Rated](), np.zeros(len(frame.span))
    for k, (ultimate, limit) in enumerate(zip(frame.ultimates, found.limits, strict=True)):
        collapse = found.swaying.get(k) or found.analyses[k].collapse()
        unknowns, variant = _forces(found, k, limit, collapse), f"{ultimate.combination} (ultimate)"
        while variant in responses:
            variant += "'"
        responses[variant] = response(frame, ultimate, unknowns)
        rules = frame.rules(ultimate, found.strengths, unknowns)
        rated += _checks(frame, rules, ultimate.combination, variant, frame.placing.allowed)
        rated += _of_stability(found, k, collapse, variant)
        thrust = np.maximum(thrust, frame.forces(ultimate, unknowns)[COMPRESSION])
        if way := mechanism(frame, ultimate, collapse, limit):
            design.mechanisms[ultimate.combination] = way
    broken = [
        rule._replace(utilization=rule.utilization * (rule.utilization > 1)) for rule in found.strengths.proportions()
    ]
    rated += _checks(frame, broken, frame.ultimates[0].combination, None, np.ones(len(thrust)))
    _set_checks(found, design, rated)
    design.mechanism = min(design.mechanisms.values(), key=lambda m: m.collapse_factor / m.load_factor, default=None)
    design.collapse_factor = design.mechanism.collapse_factor if design.mechanism else None
    design.code, design.not_checked = remarks.TITLE, list(remarks.NOT_CHECKED)
    design.assumptions = list(remarks.assumptions(found, design.assumptions))
    design.warnings = list(remarks.warnings(found, design, thrust))
    design.response = responses
    return design


def _forces(found: Assessment, k: int, limit: Limit, collapse: Limit) -> Array:
    """The forces to report: the least strained, unless others do better. A failing design may have only the last."""
    tidy = None if limit.unknowns is None else found.analyses[k].least_strained(limit)
    options = [each for each in (tidy, limit.unknowns, collapse.unknowns) if each is not None]
    if not options:  # it carries next to nothing, so any forces that balance the loads will show that
        return found.frame.ultimates[k].statics.balancing(found.strengths.section.weight)
    ratios = np.array([found.ratio_of(k, each) for each in options])
    most = ratios.min() * (1 + _AS_GOOD)
    return options[int((ratios <= (min(most, 1 + ROUND_OFF) if ratios.min() <= 1 + ROUND_OFF else most)).argmax())]


def _checks(frame: Frame, rules: list[Rule], combination: str, variant: str | None, allowed: Array) -> Iterator[_Rated]:
    lines = frame.model.lines
    for rule in rules:
        for elements in lines.of_member:
            e = max(elements, key=rule.utilization.__getitem__)
            if (utilization := float(rule.utilization[e])) <= 1e-9 and rule.check != "bending":
                continue
            kinds = {"demand": rule.kind, "capacity": rule.kind} | {name: v.kind for name, v in rule.values.items()}
            start, end = sorted(lines.along_member(e, np.array([0.0, lines.lengths[e]])).tolist())
            check = CheckResult(
                member=lines.names[e],
                combination=combination,
                check=rule.check,
                clause=rule.clause,
                utilization=utilization,
                demand=utilization if rule.demand is None else rule.demand[e],
                capacity=1.0 if rule.capacity is None else rule.capacity[e],
                variant=variant,
                between=(start, end),
                values={name: np.broadcast_to(v.amount, allowed.shape)[e] for name, v in rule.values.items()},
                kinds={name: kind for name, kind in kinds.items() if kind},
            )
            yield utilization / allowed[e], check


def _of_stability(found: Assessment, k: int, collapse: Limit, variant: str) -> Iterator[_Rated]:
    """The checks beyond Part 2. Those of the whole frame are given to the member that has most to do with each."""
    frame, elastic, strengths = found.frame, found.elastic, found.strengths
    ultimate, every, thrust = frame.ultimates[k], np.ones(len(frame.span)), elastic.thrust[0, k]
    name, critical = ultimate.combination, min(ultimate.load_factor / elastic.softness[0, k], BOUNDLESS)
    strut = Rule(
        "elastic_thrust", "2.3, before any hinge forms", elastic.struts[0, k], {}, thrust, strengths.strut, "force"
    )
    yield from _checks(frame, [strut], name, name, frame.placing.allowed)
    softest, stability = np.arange(len(every)) == (thrust / strengths.euler).argmax(), elastic.stability[0, k]
    buckling = Rule(
        "frame_buckling",
        "Elastic critical load",
        softest * stability,
        {},
        every * stability * critical,
        every * critical,
    )
    yield from _checks(frame, [buckling], name, name, every * frame.overall)
    if k in found.swaying:
        hinged = np.arange(len(every)) == collapse.flow.planes.sum(axis=0).argmax()
        needed, factor = (every * ultimate.load_factor * each for each in (found.sway_needs[k], collapse.factor))
        values = {"critical load factor": Value(critical)}
        sway = Rule(
            "sway_collapse", "Merchant-Rankine-Wood", hinged * found.sway_utilizations[k], values, needed, factor
        )
        yield from _checks(frame, [sway], name, variant, every * frame.overall)


def _set_checks(found: Assessment, design: Design, rated: list[_Rated]) -> None:
    """And the verdict, which is drawn from the checks that are reported and from the limits."""
    highest: dict[str, dict[str, CheckResult]] = {name: {} for name in design.members}
    for _, check in sorted(rated, key=lambda each: -each[1].utilization):
        highest[check.member].setdefault(check.check, check)
    for group in design.groups.values():
        group.utilization, group.governing = 0.0, None
    for name, member in design.members.items():
        member.checks = list(highest[name].values())
        member.utilization, group = member.checks[0].utilization, design.groups[member.group]
        member.lengths = {key: length for key, length in member.lengths.items() if key == "deflection"}
        if group.governing is None or member.utilization > group.utilization:
            group.utilization, group.governing = member.utilization, member.checks[0]
    for name, length in zip(found.frame.model.lines.names, found.frame.placing.length.tolist(), strict=True):
        design.members[name].lengths["Lx"] = max(length, design.members[name].lengths.get("Lx", 0.0))

    ratio, worst = max(rated, key=lambda each: each[0])
    named = worst.model_dump(include={"check", "member", "combination", "utilization"})
    design.governing = Obstacle(group=design.members[worst.member].group, **named)
    rows, limits = found.evaluator.rows, found.elastic.limits[0]
    counted = ~rows.rules[rows.checks :] | (limits > 1 + ROUND_OFF)
    utilizations = found.elastic.evaluation.utilizations[0, rows.checks :] * counted
    if (limits * counted).max(initial=0.0) > ratio:
        row = int((limits * counted).argmax())
        ratio, design.governing = limits[row], rows.obstacle(rows.checks + row, float(utilizations[row]))
    design.utilization = float(
        max(utilizations.max(initial=0.0), *(group.utilization for group in design.groups.values()))
    )
    design.passes = bool(ratio <= 1 + ROUND_OFF)
