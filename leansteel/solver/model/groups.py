"""Each group's candidates, fit for its members and its code, pooled into one table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leansteel.solver.arrays import Array, Columns, starts_of
from leansteel.solver.codes.base import Code, Refusal, Usage
from leansteel.solver.errors import Fault, InvalidProblem, invalid, listed, nearest, pointer
from leansteel.solver.model.references import RELATIONS
from leansteel.solver.problem.document import Problem
from leansteel.solver.problem.parameters import Parameters
from leansteel.solver.problem.sections import Rates, Sections
from leansteel.solver.sections import Steel, Table, candidates
from leansteel.solver.sections.curves import Curves, efficient_sections, fitted, published, through

_SHORT_TABLE = 60


@dataclass(frozen=True, eq=False)
class Offer:
    """Candidates, cheapest first, with `rate`: the objective for each unit of length. Groups may share one."""

    table: Table
    size: str  # the property that stands for a section in the continuous problem
    samples: list[Table]  # sections along its continuous curve
    ladder: Array  # positions in order of size, as in the report's tables: a long catalogue's efficient ones only
    ranged: bool  # any size between the table's two is allowed
    dropped: dict[str, tuple[str, ...]]  # by reason, the sections that the code does not cover


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    material: str
    steel: Steel
    parameters: Parameters
    constants: dict[str, float]
    offer: Offer


class Groups:
    """All the groups. A design is either a position in each one's table, or a log size on each one's curve."""

    def __init__(self, each: list[Group]) -> None:
        self.each = each
        self.names = [group.name for group in each]
        offers = list({id(group.offer): group.offer for group in each}.values())
        starts = dict(zip(map(id, offers), starts_of(np.array([len(offer.table) for offer in offers])), strict=True))
        self.first = np.array([starts[id(group.offer)] for group in each])
        self.count = np.array([len(group.offer.table) for group in each])
        self.columns = list(dict.fromkeys(name for offer in offers for name in offer.table.columns))
        self.pool = Columns(lambda name: np.concatenate([offer.table[name] for offer in offers]))
        self.by_inertia = np.array([group.offer.size == "Ix" for group in each])
        self.discrete = not any(group.offer.ranged for group in each)
        self._offers, self._number = offers, {name: number for number, name in enumerate(self.columns)}

    def __len__(self) -> int:
        return len(self.each)

    @cached_property
    def curves(self) -> Curves:
        curves = {id(offer): through(offer.samples, offer.size, self.columns) for offer in self._offers}
        return Curves([curves[id(group.offer)] for group in self.each])

    def chosen(self, choice: Array) -> Columns:
        """The real sections at positions of shape (..., groups)."""
        return self.pool.take(self.first + choice)

    def sized(self, x: Array) -> Columns:
        """The sections on the curves at log sizes of shape (..., groups)."""
        column = self.curves.at(x)
        return Columns(lambda name: column(self._number[name]) if name in self._number else np.full(x.shape, np.nan))

    def sizes(self, sections: Columns) -> Array:
        return np.where(self.by_inertia, sections.Ix, sections.A)

    def section_names(self, choice: Array) -> list[str]:
        return [group.offer.table.names[i] for group, i in zip(self.each, choice, strict=True)]

    def warnings(self) -> Iterator[str]:
        for offer in self._offers:
            if offer.dropped or offer.table.doubts:
                names = listed(group.name for group in self.each if group.offer is offer)
                for reason, sections in offer.dropped.items():
                    yield f"Taken out of the candidates of {names}: {listed(sections)}, as {reason.rstrip('.')}."
                yield from (f"Check the units of {names}, {doubt}" for doubt in offer.table.doubts[:3])


def compile_groups(problem: Problem, steels: Mapping[str, Steel], code: Code) -> Groups:
    """The groups that have members."""
    kinds: dict[str, set[str]] = {name: set() for name in problem.groups}
    upright = dict.fromkeys(problem.groups, 0)
    for member in problem.members.values():
        kinds[member.group].add(member.type)
        chord = np.subtract(*(problem.nodes[node] for node in member.nodes))
        upright[member.group] += 1 if 2 * chord[-1] ** 2 > chord @ chord else -1
    faults = list(_foreign_parameters(problem.code, code, "/code"))
    inherited = {name: getattr(problem.code, name) for name in Parameters.model_fields}
    offers: dict[tuple[object, ...], Offer] = {}
    groups = []
    for name, group in problem.groups.items():
        faults += _foreign_parameters(group.check, code, pointer("groups", name, "check"))
        if not kinds[name]:
            continue
        steel, own = steels[group.material], group.check.model_dump(exclude_none=True)
        parameters = Parameters.model_construct(**inherited | own)
        usage = Usage(parameters, steel.E, steel.G, problem.space, "frame" in kinds[name], "truss" in kinds[name])
        try:
            constants = code.constants(usage)
            key = (group.sections.model_dump_json(), group.material, usage, _rates(problem, name), upright[name] > 0)
            if key not in offers:
                offers[key] = _offer(problem, name, steel, usage, code, upright[name] > 0)
            groups.append(Group(name, group.material, steel, parameters, constants, offers[key]))
        except Refusal as refusal:
            place = pointer("groups", name, *(("check", refusal.parameter) if refusal.parameter in own else ()))
            if refusal.parameter and refusal.parameter not in own:
                place = pointer("code", refusal.parameter)
            faults.append(Fault(place, f"Group '{name}': {refusal}"))
        except InvalidProblem as error:
            faults += error.faults
    faults += _relation_faults(problem, groups) if not faults else ()
    if faults:
        raise InvalidProblem(list(dict.fromkeys(faults)))
    return Groups(groups)


def _foreign_parameters(given: Parameters, code: Code, place: str) -> Iterator[Fault]:
    taken = sorted(code.parameters | {"role"})
    for name, value in given:
        if value is not None and name != "name" and name not in taken:
            advice = nearest(name, taken) or f" It takes {', '.join(taken)}."
            yield Fault(place + pointer(name), f"The code '{code.name}' has no parameter '{name}'.{advice}")


def _relation_faults(problem: Problem, groups: list[Group]) -> Iterator[Fault]:
    tables = {group.name: group.offer.table for group in groups}
    for name, group in problem.groups.items():
        for relation, column in RELATIONS.items():
            for i, other in enumerate(getattr(group, relation)):
                for each in (name, other):
                    if each not in tables or np.isnan(tables[each][column]).any():
                        lack = f"sections without '{column}'" if each in tables else "no members"
                        yield Fault(pointer("groups", name, relation, i), f"Group '{each}' has {lack} to compare.")


def _rates(problem: Problem, name: str) -> tuple[float | None, float | None]:
    """For each unit of mass and of surface: the group's, or else its material's."""
    if problem.objective == "weight":
        return 1.0, None
    group = problem.groups[name]
    own, base = (getattr(part, problem.objective) or Rates() for part in (group, problem.materials[group.material]))
    return (
        base.per_mass if own.per_mass is None else own.per_mass,
        base.per_surface if own.per_surface is None else own.per_surface,
    )


def _rate(problem: Problem, name: str, table: Table) -> Array:
    per_mass, per_surface = _rates(problem, name)
    rate = table["weight"] * (np.nan if per_mass is None and not per_surface else per_mass or 0.0)
    if problem.objective == "cost":
        rate = np.where(np.isnan(table["price"]), rate, table["price"])
    if per_surface:
        if np.isnan(table["perimeter"]).any():
            detail = "A rate per surface needs each section's 'perimeter', or its shape and dimensions."
            raise invalid(pointer("groups", name, "sections"), detail)
        rate = rate + per_surface * table["perimeter"]
    if not (rate > 0).all():
        wanted = f'"{problem.objective}": {{"per_mass": …}}'
        raise invalid(pointer("groups", name), f"The objective needs a rate: give this group or its material {wanted}.")
    return rate


def _offer(problem: Problem, name: str, steel: Steel, usage: Usage, code: Code, upright: bool) -> Offer:
    spec, place, units = problem.groups[name].sections, pointer("groups", name, "sections"), code.setting.units
    try:
        table = candidates(spec, steel, units)
    except InvalidProblem as error:
        raise error.under(place) from None
    needed = ["Ix", *["Iy", "J"] * usage.space] * usage.frame
    lacking = {column: np.isnan(table[column]) for column in needed} | code.missing(table, usage)
    if faults := list(_lacks(problem, name, spec, table, lacking, code)):
        raise InvalidProblem(faults)
    outside = {reason: mask for reason, mask in code.out_of_range(table, usage).items() if mask.any()}
    dropped = {reason: table.take(np.flatnonzero(mask)).names for reason, mask in outside.items()}
    table = table.take(np.flatnonzero(~np.any([np.zeros(len(table), dtype=bool), *outside.values()], axis=0)))
    if not len(table):
        reasons = " ".join(f"{listed(names)}: {reason.rstrip('.')}." for reason, names in dropped.items())
        raise invalid(place, f"The code '{code.name}' covers none of these sections. {reasons}")

    def finished(sections: Table) -> Table:
        return sections.plus({**code.derive(sections, usage), "rate": _rate(problem, name, sections)})

    table = finished(table)
    table = table.take(np.argsort(table["rate"], kind="stable"))
    size = "Ix" if usage.frame else "A"
    efficient = efficient_sections(_merit(table, usage, code, upright))
    pieces = published(spec.catalog, table, size, units)
    samples = [finished(piece) for piece in pieces] if pieces else [fitted(table, size, efficient)]
    rungs = np.arange(len(table)) if len(table) <= _SHORT_TABLE else np.union1d(efficient, table[size].argmax())
    ladder = rungs[np.argsort(table[size][rungs], kind="stable")]
    return Offer(table, size, samples, ladder, spec.area_range is not None and len(table) > 1, dropped)


def _merit(table: Table, usage: Usage, code: Code, upright: bool) -> Array:
    """What makes one section better than another of the same cost, for this kind of member."""
    buckles = "braces" in code.parameters
    if not usage.frame:
        return table["r"] ** 2 if usage.strut and buckles else table["A"]
    sideways = usage.space or (buckles and usage.parameters.braces != "continuous")
    return np.sqrt(table["Ix"] * table["Iy"]) if upright and sideways else table["Ix"]


def _lacks(
    problem: Problem, name: str, spec: Sections, table: Table, lacking: dict[str, Array], code: Code
) -> Iterator[Fault]:
    lacking = {column: mask for column, mask in lacking.items() if mask.any()}
    material = problem.groups[name].material
    for column in {"Fy", "Fu"} & lacking.keys():
        del lacking[column]
        yield Fault(pointer("materials", material), f"The code '{code.name}' needs '{column}' or a 'grade'.")
    need = f"which the members of group '{name}' need under '{code.name}'"
    if spec.table is None and lacking:
        given = f"The catalogue '{spec.catalog}' lacks" if spec.catalog else "Bare areas (meant for truss bars) lack"
        yield Fault(pointer("groups", name, "sections"), f"{given} {', '.join(lacking)}, {need}.")
    elif spec.table is not None and lacking:
        position = {section: i for i, section in enumerate(table.names)}
        for i, section in enumerate(spec.table):
            if absent := [column for column, mask in lacking.items() if mask[position[section.name]]]:
                detail = f"Section '{section.name}' lacks {', '.join(absent)}, {need}."
                yield Fault(pointer("groups", name, "sections", "table", i), detail)
