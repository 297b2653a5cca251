"""A problem's load cases and combinations in words, as they were entered."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from leansteel.app.reports import entered
from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import called, figure
from leansteel.solver.problem.loads import OPTIONS, AreaLoad

_AXES = {"global": "", "local": " in the panel's own axes", "projected": " on the projected area"}
_STANDARDS = {"asce7-22": "ASCE 7-22", "en-1990": "EN 1990"}


@dataclass(frozen=True)
class Combined:
    """A combination. `analyses` are the places in `Loads.bases` of the ways that it was analysed, counted from 1."""

    name: str
    factors: str
    use: str
    critical_load_factor: float | None
    analyses: list[int]
    stable: bool


class Loads:
    def __init__(self, handover: Handover) -> None:
        self._problem, self._outline, self._quantities = handover.problem, handover.outline, handover.quantities
        self._handover = handover
        self._responses = list((handover.design.response or {}).values())
        self._group_sizes = Counter(member.group for member in self._outline.members.values())

    def nature(self, case: str) -> str:
        """What generated combinations take it for."""
        given = self._problem.load_cases[case]
        words = [given.kind and given.kind.replace("_", " "), given.category and f"category {given.category.upper()}"]
        words += [given.alternative and f"alternative {given.alternative}", "reversible" * given.reversible]
        return ", ".join(filter(None, words))

    def of_case(self, case: str) -> Iterator[tuple[str, str]]:
        """Each distinct load, and what carries it. An area load is a pressure, and not its shares on the members."""
        panels, carriers = defaultdict(list), defaultdict[tuple[str, bool], list[str]](list)
        for area in self._problem.load_cases[case].area:
            panels[self._pressure(area)].append(self._panel(area))
        yield from ((text, "; ".join(own)) for text, own in panels.items())
        if self._problem.load_cases[case].self_weight:
            yield "self-weight", "every member"
        for load in entered.loads(self._handover, case):
            carriers[load.words, load.at_nodes].extend(load.carriers)
        for (text, at_nodes), names in carriers.items():
            yield text, _listed("node", names) if at_nodes else self._members(names)

    def generation(self) -> str | None:
        """The standard that combinations were generated to, with the options given."""
        if (options := self._problem.generate_combinations) is None:
            return None
        given = options.model_dump(include={"patterned_live", *OPTIONS[options.standard]}, exclude_unset=True)
        settings = (f"{name} = {_option(value)}" for name, value in given.items() if value is not None)
        return "; ".join([_STANDARDS.get(options.standard, options.standard), *settings])

    @cached_property
    def bases(self) -> list[str]:
        """Each distinct way in which a combination was analysed."""
        return list(dict.fromkeys(response.basis for response in self._responses))

    def combinations(self) -> Iterator[Combined]:
        analysed, number = defaultdict(list), {basis: i for i, basis in enumerate(self.bases, 1)}
        for response in self._responses:
            analysed[response.combination].append(response)
        for name, combination in self._outline.combinations.items():
            terms = " + ".join(
                f"{figure(factor)} × {called('case', case)}" for case, factor in combination.factors.items()
            )
            pattern = f"; live load in pattern {combination.pattern}" if combination.pattern else ""
            own = analysed[name]
            yield Combined(
                name,
                terms.replace("+ -", "− ") + pattern,
                combination.use.replace("both", "strength and service") + "; wind" * combination.wind,
                own[0].critical_load_factor if own else None,
                sorted({number[response.basis] for response in own}),
                all(response.stable for response in own),
            )

    def _pressure(self, load: AreaLoad) -> str:
        span = "spanning both ways" if load.span == "two-way" else f"spanning in {load.span}"
        pressure = entered.components("p", (load.px, load.py, load.pz), "pressure", self._quantities)
        return f"{pressure}{_AXES[load.axes]}, {span}"

    def _panel(self, load: AreaLoad) -> str:
        only = [_listed(noun, names) for noun, names in (("member", load.members), ("group", load.group)) if names]
        return f"panel {', '.join(load.nodes)}" + (f", carried only by {' and '.join(only)}" if only else "")

    def _members(self, names: list[str]) -> str:
        """By their groups, where they are all the members of those, each loaded once."""
        groups = Counter(self._outline.members[name].group for name in names)
        whole = len(set(names)) == len(names) and all(self._group_sizes[name] == n for name, n in groups.items())
        if whole and len(groups) < len(names):
            return f"every member of {_listed('group', list(groups))}"
        return _listed("member", names)


def _listed(noun: str, names: Sequence[str]) -> str:
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(names)}"


def _option(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} ({_option(each)})" for name, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_option, value))
    return figure(value) if isinstance(value, float) else str(value).lower()
