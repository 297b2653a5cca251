"""A design, with everything that a report or a schedule says about it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from leansteel import solver
from leansteel.app import releases
from leansteel.app.reports import today
from leansteel.app.reports.notation import Notation
from leansteel.app.reports.quantities import UNSTABLE, Quantities, Rating, is_unstable
from leansteel.solver import Design, Model, Outline, Problem, Solution, SolverError, Step
from leansteel.solver.problem.document import TitleBlock
from leansteel.solver.results import CheckResult, LimitResult, Response, TubeJoint
from leansteel.solver.run.load_cases import CaseReactions, reactions_by_case

REVIEW = (
    "These results need an engineer's review. The checks cover the members and limits listed, under the loads given. "
    "They are not a complete design of the structure."
)


@dataclass(frozen=True)
class Handover:
    """`design` comes with its response. `continuous` is None for sections that the caller chose."""

    model: Model
    outline: Outline
    design: Design
    continuous: Design | None = None
    trace: Sequence[Step] = ()
    job: str | None = None
    as_today: bool = False  # the sections that were checked are the `current` ones

    @classmethod
    def of_check(cls, model: Model, design: Design) -> "Handover":
        as_today = today.is_todays(model, design)
        return cls(model, _outline(model, design), today.compared(model, design), as_today=as_today)

    @classmethod
    def of_solution(cls, model: Model, solution: Solution, trace: Sequence[Step], job: str | None = None) -> "Handover":
        design = solution.available or solution.continuous
        return cls(model, _outline(model, design), design, solution.continuous, trace, job)

    @property
    def problem(self) -> Problem:
        return self.model.problem

    @property
    def title_block(self) -> dict[str, str]:
        """Every field by its heading, with nothing for one that is not given."""
        return {name.capitalize(): text or "" for name, text in self.problem.title_block or TitleBlock()}

    @property
    def title(self) -> str:
        return self.problem.name or "Untitled structure"

    @property
    def continuous_only(self) -> bool:
        return self.design is self.continuous

    @property
    def outdated(self) -> str | None:
        """Why the design must be run again, if it must."""
        return releases.caution(self.design.version)

    @cached_property
    def bent(self) -> set[str]:
        """The frame members, and the bars that their own weight bends."""
        sagging = {
            name
            for response in (self.design.response or {}).values()
            for name, diagrams in response.members.items()
            if any(diagrams.M) or any(diagrams.M_minor or ())
        }
        return sagging | {name for name, member in self.outline.members.items() if member.type == "frame"}

    @cached_property
    def stable(self) -> dict[str, Response]:
        """The analyses that have forces."""
        return {name: response for name, response in (self.design.response or {}).items() if response.stable}

    @cached_property
    def in_service(self) -> list[str]:
        """The analyses that show how it really moves: those for service, or failing that the nearest to them."""
        uses = {name: each.use for name, each in self.outline.combinations.items()}
        serving = [name for name, each in self.stable.items() if uses.get(each.combination) != "strength"]
        plain = [name for name in serving if self.stable[name].basis in ("first order", "second order")]
        return plain or serving or list(self.stable)

    @cached_property
    def by_case(self) -> list[CaseReactions]:
        """Empty for a stored design whose sections this release no longer takes."""
        try:
            return reactions_by_case(self.model, self.design)
        except SolverError:
            return []

    @cached_property
    def notation(self) -> Notation:
        return Notation(eurocode=self.problem.code.name == "en-1993")

    def notation_of(self, group: str) -> Notation:
        return replace(self.notation, angle="ry_leg" in self.design.groups[group].properties)

    def constants(self, member: str) -> dict[str, float]:
        """The code's parameters, as they stand for it."""
        i = list(self.problem.members).index(member)
        return {name: float(values[i]) for name, values in self.model.parameters.constants.items()}

    @cached_property
    def quantities(self) -> Quantities:
        return Quantities(self.outline.display_units)

    @property
    def optimality(self) -> str:
        best = {"weight": "lightest", "cost": "cheapest", "carbon": "lowest in carbon"}[self.design.objective.name]
        if self.as_today:
            return f"{today.AS_TODAY} They were only checked, and not optimized."
        if self.continuous is None:
            return "The sections were given, and only checked. They were not optimized."
        if self.design.optimality == "proven":
            return f"Proven {best}: every better combination of the candidate sections has been ruled out."
        found = "before the time limit cut the run short" if self.design.cut_short else "by the search"
        share = math.floor(100 * (self.design.proven_share or 0) + 1e-9)
        partly = f" Groups with {share} % of the weight are proven to have no lighter section in any passing design."
        return f"Not proven {best}: it is the best design found {found}.{partly * bool(share)}"

    def section(self, group: str) -> str:
        """Its name; or its size, where it has none or is only a number from a list of areas."""
        result = self.design.groups[group]
        return self.size(group, result.size) if result.section is None else self.named(group, result.section)

    def todays_section(self, group: str) -> str | None:
        """Where there is a `baseline` to compare with."""
        return self.named(group, self.design.baseline.sections[group]) if self.design.baseline else None

    def named(self, group: str, section: str) -> str:
        sections = self.problem.groups[group].sections
        if not (sections.catalog or sections.table):
            with suppress(ValueError):  # a catalogue's section may stand in for one of a list of areas
                return self.size(group, float(section))
        return section

    def size(self, group: str, amount: float) -> str:
        symbol = self.outline.groups[group].size
        kind = "area" if symbol == "A" else "inertia"
        return f"{self.notation.name(symbol)} = {self.quantities.number(amount, kind)} {self.quantities.unit(kind)}"

    @property
    def instability(self) -> str | None:
        return UNSTABLE if is_unstable(self.design) else None

    def rate(self, utilization: float, group: str | None = None) -> Rating:
        """Of a check in `group`, or of a limit."""
        allowed = (self.outline if group is None else self.outline.groups[group]).max_utilization
        tolerance = 0 if self.continuous_only else self.outline.tolerance
        checked = group is None or self.design.groups[group].checked
        return Rating(utilization, allowed, tolerance, is_unstable(self.design), checked)

    def rate_member(self, name: str) -> Rating:
        member = self.design.members[name]
        return self.rate(member.utilization, member.group)

    def rate_check(self, check: CheckResult) -> Rating:
        return self.rate(check.utilization, self.design.members[check.member].group)

    def rate_joint(self, joint: TubeJoint, check: CheckResult) -> Rating:
        """A range of validity has no `max_utilization` and no tolerance."""
        if check in joint.ranges:
            return Rating(check.utilization)
        return self.rate(check.utilization, self.design.members[joint.chord[0]].group)

    def rate_limit(self, limit: LimitResult) -> Rating:
        return self.rate(limit.utilization) if limit.other is None else Rating(limit.utilization)

    @property
    def utilization(self) -> str:
        """The highest, written as it is beside its own check."""
        limits = (self.rate_limit(limit) for limit in self.design.limits if limit.other is None)
        ratings = [*map(self.rate_member, self.design.members), *limits, self.rate(self.design.utilization)]
        return str(max(ratings, key=lambda rating: rating.rounded))

    @property
    def unchecked_groups(self) -> list[str]:
        return [name for name, group in self.design.groups.items() if not group.checked]

    @property
    def failing_joints(self) -> list[str]:
        joints = self.design.tube_joints.items()
        return [node for node, joint in joints if self.rate_joint(joint, joint.governing).verdict == "fails"]

    @property
    def failing_members(self) -> list[str]:
        return [name for name in self.design.members if self.rate_member(name).verdict == "fails"]


def _outline(model: Model, design: Design) -> Outline:
    return solver.outline(model.moved(design.dimensions) if design.dimensions else model)
