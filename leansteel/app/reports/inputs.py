"""A problem's materials, groups, members and limits in words, for the report."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from leansteel.app.reports import joints
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import figure
from leansteel.app.reports.reliance import named
from leansteel.solver.model.limits import RECOMMENDED_SLENDERNESS
from leansteel.solver.problem.document import (
    AnyLimit,
    CriticalLoadLimit,
    DeflectionLimit,
    DisplacementLimit,
    FrequencyLimit,
    Group,
    Limit,
    SlendernessLimit,
)
from leansteel.solver.problem.joints import Connected
from leansteel.solver.problem.parameters import Parameters
from leansteel.solver.problem.sections import Material

_MOST_NAMED = 8
_KINDS = {
    **dict.fromkeys(("tension", "compression", "Fb", "Ft", "E", "G", "Fy", "Fu"), "stress"),
    **dict.fromkeys(("min_depth", "max_depth", "min_width", "max_width", "min_thickness"), "length"),
    **dict.fromkeys(("Lx", "Ly", "Lt", "Lb", "spacing", "at"), "span"),
    **dict.fromkeys(("hole", "pitch", "weld_length", "connectors"), "length"),
    "density": "density",
    "alpha": "expansion",
    "per_mass": "rate per mass",
    "per_surface": "rate per area",
}


class Inputs:
    def __init__(self, handover: Handover) -> None:
        self._problem, self._outline, self._quantities = handover.problem, handover.outline, handover.quantities
        self._outdated = handover.outdated is not None
        self._notation, self._parameters = handover.notation, handover.model.parameters.each

    def settings(self, part: BaseModel, *left_out: str) -> list[str]:
        """The fields that the problem gives."""
        given = part.model_dump(exclude_unset=True, exclude_none=True, exclude=set(left_out))
        return [self._setting(name, value) for name, value in given.items()]

    def materials(self) -> Iterator[tuple[str, list[str]]]:
        for name, steel in {group.material: group.steel for group in self._outline.groups.values()}.items():
            material = self._problem.materials[name]
            grade = [f"grade {material.grade}"] if material.grade else []
            yield name, [*grade, *(self._setting(*entry) for entry in steel.items()), *self._rates(material)]

    def candidates(self, name: str) -> str:
        sections, offered = self._problem.groups[name].sections, self._outline.groups[name]
        low, high = (self._quantities.text(size, "area") for size in offered.size_range)
        count = len(offered.candidates)
        if not offered.checked:
            return f"fixed: {self.current(name) or offered.candidates[0]}; analysed, and not checked"
        if sections.area_range:
            return f"any area from {low} to {high}"
        if sections.areas:
            return f"{count} areas, from {low} to {high}" if count > 1 else f"fixed: {low}"
        if count == 1:
            return f"fixed: {offered.candidates[0]}"
        source = f"catalogue {sections.catalog}" if sections.catalog else "the problem's own table"
        return "; ".join([f"{count} from {source}", *self.settings(sections, "catalog", "table", "names")])

    def rules(self, name: str, member: str | None = None) -> list[str]:
        """Those of a group, or as they stand for one of its members."""
        group = self._problem.groups[name]
        overrides = Parameters() if member is None else self._problem.members[member].check
        inherited = self.settings(group.check, *overrides.model_dump(exclude_none=True))
        apart = ("material", "sections", "current", "checked", "check", "cost", "carbon", *Connected.model_fields)
        own = self.settings(group, *apart)
        return [*inherited, *self.settings(overrides), *own, *self._rates(group)]

    def member_checks(self) -> list[tuple[str, list[str]]]:
        """Each distinct `check` that members have of their own, and those members."""
        sharing = defaultdict(list)
        for name, member in self._problem.members.items():
            if member.check.model_fields_set and (given := self.settings(member.check)):
                sharing["; ".join(given)].append(name)
        return list(sharing.items())

    def stated_lengths(self) -> list[tuple[str, str]]:
        """Buckling lengths that are given as shorter than their members, and so count on braces; and those members."""
        sharing = defaultdict(list)
        for (name, member), given in zip(self._outline.members.items(), self._parameters, strict=True):
            lengths = given.model_dump(include={"Lx", "Ly", "Lt", "Lb"}, exclude_none=True)
            short = [self._setting(*each) for each in lengths.items() if each[1] < member.length * (1 - 1e-9)]
            if short and self._outline.groups[member.group].checked:
                sharing[", ".join(short)].append(name)
        return [(text, f"member{'s' * (len(own) > 1)} {named(own, _MOST_NAMED)}") for text, own in sharing.items()]

    def limits(self) -> Iterator[tuple[str, str, str]]:
        """What each one asks, of what, and under which combinations."""
        for _, _, limit in self._problem.limits.entries():
            rule, places = self._limit(limit)
            under = "every strength combination"
            if isinstance(limit, FrequencyLimit):
                masses = (f"{figure(factor)} × {case}" for case, factor in (limit.mass or {}).items())
                under = f"the mass of {' + '.join(masses) or 'the steel alone'}"
            elif isinstance(limit, Limit):
                under = ", ".join(limit.combinations or ["every service combination"])
            yield rule, places if isinstance(places, str) else ", ".join(places), under

    def connection(self, name: str) -> str:
        member = self._problem.members[name]
        return "; ".join([member.type, *joints.connection(member, self._quantities, self._notation)])

    def defaults(self, name: str) -> list[str]:
        """How a group's members are joined, where they do not say themselves."""
        group = self._problem.groups[name]
        return [group.type] * (group.type != "frame") + joints.connection(group, self._quantities, self._notation)

    def current(self, name: str) -> str:
        """As entered, but for a bare area, which gains its unit."""
        group = self._problem.groups[name]
        if isinstance(group.current_name, str | None):
            return group.current_name or ""
        by_area = group.sections.areas or group.sections.area_range
        return self._quantities.text(group.current_name, "area") if by_area else f"{group.current_name:g}"

    def path(self, name: str) -> list[str]:
        """All of a member's nodes, in order."""
        return list(self._problem.members[name].nodes)

    def _limit(self, limit: AnyLimit) -> tuple[str, str | list[str]]:
        if isinstance(limit, CriticalLoadLimit):
            return f"critical load factor ≥ {figure(limit.min)}", "the structure"
        if isinstance(limit, SlendernessLimit):
            given = (limit.compression, limit.tension)
            ratios = zip(given if any(given) else RECOMMENDED_SLENDERNESS, ("compression", "tension"), strict=True)
            bounds = ", ".join(f"{figure(ratio)} in {sense}" for ratio, sense in ratios if ratio)
            return f"slenderness ≤ {bounds}", limit.members
        if isinstance(limit, DisplacementLimit):
            along = f" along {', '.join(limit.directions)}" if limit.directions else ""
            return f"displacement{along} ≤ {self._quantities.text(limit.max, 'length')}", limit.nodes
        if isinstance(limit, DeflectionLimit):
            # The first release measured each member by itself.
            rule = f"deflection ≤ {'length' if self._outdated else 'span'} / {figure(limit.ratio)}"
            nodes = f"nodes {', '.join(limit.nodes or ())}, from the line through the first and the last"
            return rule, limit.members or nodes
        if isinstance(limit, FrequencyLimit):
            bound = f" ≥ {figure(limit.min)} Hz" if limit.min else ", reported and not limited"
            return f"lowest {'vertical ' * (limit.direction == 'vertical')}natural frequency{bound}", "the structure"
        return f"drift ≤ height / {figure(limit.ratio)}", limit.members or "each storey"

    def _rates(self, part: Material | Group) -> list[str]:
        rates = (("cost", part.cost), ("carbon", part.carbon))
        return [f"{name} {text}" for name, own in rates if own for text in self.settings(own)]

    def _setting(self, name: str, value: object) -> str:
        return f"{self._notation.name(name)} = {self._value(name, value)}"

    def _value(self, name: str, value: object) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int | float):
            return self._quantities.text(value, _KINDS.get(name))
        if isinstance(value, list | tuple):
            return ", ".join(self._value(name, each) for each in value)
        return self._braces(value) if isinstance(value, dict) else str(value)

    def _braces(self, given: dict[str, Any]) -> str:
        """Such as "top flange every 1.8 m, bottom flange at 2.4 m, 9 m"."""
        if "spacing" in given:
            return f"every {self._value('spacing', given['spacing'])}"
        if "at" in given:
            return f"at {self._value('at', given['at'])}" if given["at"] else "none"
        return ", ".join(f"{side} flange {self._value(side, given.get(side) or 'none')}" for side in ("top", "bottom"))
