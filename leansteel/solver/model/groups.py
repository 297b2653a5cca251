"""Each group's candidates, fit for its members and its code, pooled into one table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from leansteel.solver.arrays import Array, Columns, starts_of
from leansteel.solver.codes.base import Code, Refusal, Usage
from leansteel.solver.errors import Fault, InvalidProblem, listed, pointer
from leansteel.solver.model.deepened import ProfileTables
from leansteel.solver.model.depths import extremes
from leansteel.solver.model.offers import Offer, make_offer, rates_of
from leansteel.solver.model.profiles import GroupSections, Profile
from leansteel.solver.model.references import RELATIONS
from leansteel.solver.problem.document import Problem
from leansteel.solver.problem.parameters import Parameters
from leansteel.solver.sections import Shape, Steel
from leansteel.solver.sections.curves import Curves, through


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    material: str
    steel: Steel
    usage: Usage
    constants: dict[str, float]
    offer: Offer
    checked: bool

    @property
    def parameters(self) -> Parameters:
        return self.usage.parameters


class Groups:
    """All the groups. A design is either a position in each one's table, or a log size on each one's curve."""

    def __init__(self, each: list[Group], fit: int = 0) -> None:
        """Each group follows the fit of this number, or its first if it has no more."""
        self.each, self.fit_count = each, max(len(group.offer.fits) for group in each)
        self._fits = [group.offer.fits[fit if fit < len(group.offer.fits) else 0] for group in each]
        self.ladders = [chosen.ladder for chosen in self._fits]
        self.names = [group.name for group in each]
        offers = list({id(group.offer): group.offer for group in each}.values())
        starts = dict(zip(map(id, offers), starts_of(np.array([len(offer.table) for offer in offers])), strict=True))
        self.first = np.array([starts[id(group.offer)] for group in each])
        self.count = np.array([len(group.offer.table) for group in each])
        self.columns = list(dict.fromkeys(name for offer in offers for name in offer.table.columns))
        self.pool = Columns(lambda name: np.concatenate([offer.table[name] for offer in offers]))
        self.by_inertia = np.array([group.offer.size == "Ix" for group in each])
        self.checked = np.array([group.checked for group in each])
        self.discrete = not any(group.offer.ranged for group in each)
        self._offers, self._number = offers, {name: number for number, name in enumerate(self.columns)}
        self._profile_tables = lru_cache(maxsize=4)(self._tabulate)

    def __len__(self) -> int:
        return len(self.each)

    @cached_property
    def curves(self) -> Curves:
        sizes = {fit: group.offer.size for fit, group in zip(self._fits, self.each, strict=True)}
        curves = {fit: through(fit.samples, size, self.columns) for fit, size in sizes.items()}
        return Curves([curves[fit] for fit in self._fits])

    def chosen(self, choice: Array) -> GroupSections:
        """The real sections at positions of shape (..., groups)."""
        places = self.first + choice
        return GroupSections(
            lambda name: getattr(self.pool, name).take(places),
            lambda profiles: self._profile_tables(profiles).chosen(places - self.first),
        )

    def sized(self, x: Array) -> GroupSections:
        """The sections on the curves at log sizes of shape (..., groups)."""
        column, x = self.curves.at(x), x.copy()
        return GroupSections(
            lambda name: column(self._number[name]) if name in self._number else np.full(x.shape, np.nan),
            lambda profiles: self._profile_tables(profiles).sized(x),
        )

    def _tabulate(self, profiles: tuple[Profile, ...]) -> ProfileTables:
        pairs = zip((group.offer for group in self.each), self._fits, strict=True)
        return ProfileTables(profiles, [(offer.table, fit.samples[0], offer.finish) for offer, fit in pairs])

    def sizes(self, sections: Columns) -> Array:
        return np.where(self.by_inertia, sections.Ix, sections.A)

    def log_sizes(self, choice: Array) -> Array:
        return np.log(self.sizes(self.chosen(choice)))

    def section_names(self, choice: Array) -> list[str]:
        return [group.offer.table.names[i] for group, i in zip(self.each, choice, strict=True)]

    def warnings(self) -> Iterator[str]:
        for offer in self._offers:
            yield from (f"Check the units of {self._names_of(offer)}, {doubt}" for doubt in offer.table.doubts[:3])
            if len(set(offer.table["gap"][offer.table["shape"] == Shape.DOUBLE_ANGLE].tolist())) > 1:
                yield (
                    f"The double angles of {self._names_of(offer)} have different gaps, and a wider one is stronger. "
                    "Offer only the gap that the gussets give, as the family '2L-gap-3/8' does."
                )
            if offer.parallel:
                yield (
                    f"In {self._names_of(offer)}, the flanges of {listed(offer.parallel)} are taken as parallel. "
                    "Tapered ones are up to a quarter weaker about y. Give each its 'slope' (0 if parallel), or 'Iy'."
                )

    def notes(self) -> Iterator[str]:
        for offer in self._offers:
            for reason, sections in offer.dropped.items():
                names = self._names_of(offer)
                yield f"Taken out of the candidates of {names}: {listed(sections)}, as {reason.rstrip('.')}."

    def _names_of(self, offer: Offer) -> str:
        return listed(group.name for group in self.each if group.offer is offer)


def compile_groups(problem: Problem, steels: Mapping[str, Steel], code: Code) -> Groups:
    """The groups that have members."""
    kinds: dict[str, set[str]] = {name: set() for name in problem.groups}
    upright = dict.fromkeys(problem.groups, 0)
    for member in problem.members.values():
        kinds[member.group].add(member.type)
        chord = np.subtract(problem.nodes[member.nodes[-1]], problem.nodes[member.nodes[0]])
        upright[member.group] += 1 if 2 * chord[-1] ** 2 > chord @ chord else -1
    faults = list(foreign_parameters(problem.code, code, "/code"))
    offers, depths = dict[tuple[object, ...], Offer](), extremes(problem)
    groups, some_checked = [], any(group.checked and kinds[name] for name, group in problem.groups.items())
    for name, group in problem.groups.items():
        faults += foreign_parameters(group.check, code, pointer("groups", name, "check"))
        if not kinds[name]:
            continue
        steel, own = steels[group.material], group.check.model_dump(exclude_none=True)
        parameters = overridden(problem.code, group.check)
        usage = Usage(parameters, steel.E, steel.G, problem.space, "frame" in kinds[name], "truss" in kinds[name])
        try:
            constants = code.constants(usage) if group.checked or not some_checked else {}
            key = (
                group.sections.model_dump_json(),
                group.material,
                usage,
                rates_of(problem, name),
                upright[name] > 0,
                group.checked,
                name if name in depths else None,
            )
            if key not in offers:
                offers[key] = make_offer(problem, name, steel, usage, code, upright[name] > 0, depths.get(name, ()))
            groups.append(Group(name, group.material, steel, usage, constants, offers[key], group.checked))
        except Refusal as refusal:
            place = pointer("groups", name, *(("check", refusal.parameter) if refusal.parameter in own else ()))
            if refusal.parameter and refusal.parameter not in own:
                place = pointer("code", refusal.parameter)
            faults.append(Fault(place, f"Group '{name}': {refusal}"))
        except InvalidProblem as error:
            faults += error.faults
    if not faults:
        faults += _relation_faults(problem, groups)
    if faults:
        raise InvalidProblem(list(dict.fromkeys(faults)))
    return Groups(groups)


def overridden(base: Parameters, own: Parameters) -> Parameters:
    values = {name: getattr(base, name) for name in Parameters.model_fields}
    values |= {name: value for name, value in own if value is not None}
    # A length and the factor that it replaces come as a pair: the nearer of the two to the member holds.
    for factor, length in (("Kx", "Lx"), ("Ky", "Ly"), ("Kt", "Lt")):
        if getattr(own, length) is None and getattr(own, factor) is not None:
            values[length] = None
        elif values[length] is not None:
            values[factor] = None
    return Parameters.model_construct(**values)


def foreign_parameters(given: Parameters, code: Code, place: str) -> Iterator[Fault]:
    taken = sorted(code.parameters | {"role"})
    for name, value in given:
        if value is not None and name != "name" and name not in taken:
            detail = f"The code '{code.name}' has no parameter '{name}'. It takes {', '.join(taken)}."
            yield Fault(place + pointer(name), detail)


def _relation_faults(problem: Problem, groups: list[Group]) -> Iterator[Fault]:
    tables = {group.name: group.offer.table for group in groups}
    for name, group in problem.groups.items():
        for relation, column in RELATIONS.items():
            for i, other in enumerate(getattr(group, relation)):
                for each in (name, other):
                    if each not in tables or np.isnan(tables[each][column]).any():
                        lack = f"sections without '{column}'" if each in tables else "no members"
                        yield Fault(pointer("groups", name, relation, i), f"Group '{each}' has {lack} to compare.")
