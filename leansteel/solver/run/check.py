"""Check a design that the caller chose."""

import time
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from leansteel.solver.arrays import Columns
from leansteel.solver.errors import Fault, InvalidProblem, pointer
from leansteel.solver.evaluate.audit import Audit, Auditor
from leansteel.solver.model import Model, by_direct_analysis, with_candidates
from leansteel.solver.model.current import only
from leansteel.solver.model.groups import Group
from leansteel.solver.model.profiles import GroupSections
from leansteel.solver.model.references import unknown
from leansteel.solver.plastic import describe_plastic
from leansteel.solver.present.design import describe
from leansteel.solver.results import Design
from leansteel.solver.run.applicability import outside_method
from leansteel.solver.run.numerics import numerics
from leansteel.solver.sections import Table, find
from leansteel.solver.sections.hints import section_hint
from leansteel.solver.sections.names import number_name


@numerics()
def check(
    model: Model, design: Mapping[str, str | float], dimensions: Mapping[str, float | str] | None = None
) -> Design:
    """Analyse and check `design`: a section name, or an area, for each group that has a choice and no `current`."""
    began = time.monotonic()
    if dimensions:
        model = _moved(model, dimensions)
    whole, names, warning = audited(model, design)
    result = (describe_plastic if model.problem.analysis.plastic else describe)(
        whole.evaluator, whole.evaluation, names
    )
    result.warnings += [warning] if warning else []
    result.seconds = time.monotonic() - began
    return result


def audited(model: Model, design: Mapping[str, str | float]) -> tuple[Audit, list[str], str | None]:
    """The design under every state, the names of its sections, and a warning if it needed another method."""
    model, design = _admitting(model, design)
    sections, names = _sections(model, design)
    if warning := outside_method(model, sections):
        model = by_direct_analysis(model)
        sections, names = _sections(model, design)
    auditor = Auditor(model.with_reserve([]))
    return auditor.in_full(auditor.of(sections, model.problem.solver.tolerance)), names, warning


def _admitting(model: Model, design: Mapping[str, str | float]) -> tuple[Model, dict[str, str | float]]:
    """The design with its `current` sections filled in, and a model in which each of its sections is a candidate."""
    problem, filled, outsiders = model.problem, dict(design), {}
    for group in model.groups.each:
        spec, name = problem.groups[group.name], group.name
        if name not in design and isinstance(spec.current, str | float):
            filled[name] = spec.current
        elif name not in design or not spec.sections.catalog:
            continue
        if (
            group.offer.ranged
            or (spec._own_current and name not in design)
            or find(group.offer.table, filled[name]) is None
        ):
            with suppress(ValueError):  # `_sections` reports it, with any other faults
                outsiders[name] = only(problem, name, filled[name])
                del filled[name]
    try:
        return with_candidates(model, outsiders) if outsiders else model, filled
    except InvalidProblem as error:
        places = {pointer("groups", name, "sections"): pointer("design", name) for name in outsiders}
        raise InvalidProblem(
            [Fault(places.get(each.pointer, "/design"), each.detail) for each in error.faults]
        ) from None


def _moved(model: Model, dimensions: Mapping[str, float | str]) -> Model:
    values, faults, declared = dict(model.dimensions), [], model.problem.dimensions
    for name, given in dimensions.items():
        try:
            if name not in declared:
                raise ValueError(unknown(name, declared, "dimension") if declared else "The problem has no dimensions.")
            value = model.problem.units.system.read(given, "length") if isinstance(given, str) else given
            low, high = declared[name].min, declared[name].max
            if not low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high):
                raise ValueError(f"Must be from {low:g} to {high:g}.")
            values[name] = float(value)
        except ValueError as error:
            faults.append(Fault(pointer("dimensions", name), str(error)))
    try:
        if not faults:
            return model.moved(values)
    except InvalidProblem as error:
        raise type(error)([Fault("/dimensions", f"At these values: {f.detail}") for f in error.faults]) from None
    raise InvalidProblem(faults)


def _sections(model: Model, design: Mapping[str, str | float]) -> tuple[Columns, list[str]]:
    groups = model.groups
    strangers = [name for name in design if name not in model.problem.groups]
    faults = [Fault(pointer("design", name), unknown(name, groups.names, "group")) for name in strangers[:50]]
    choice, sizes, names = np.zeros(len(groups), dtype=int), groups.curves.low.copy(), []
    for g, group in enumerate(groups.each):
        try:
            if group.offer.ranged:
                area = _area(model, group, design.get(group.name))
                sizes[g], name = np.log(area), number_name(area)
            else:
                choice[g] = _position(model, group, design.get(group.name))
                name = group.offer.table.names[choice[g]]
            names.append(name)
        except ValueError as error:
            faults.append(Fault(pointer("design", group.name), str(error)))
    if faults:
        raise InvalidProblem(faults)
    ranged = np.array([group.offer.ranged for group in groups.each])
    real, between = groups.chosen(choice[None]), groups.sized(sizes[None])
    return GroupSections(lambda n: np.where(ranged, getattr(between, n), getattr(real, n)), real.profiled), names


def _area(model: Model, group: Group, given: str | float | None) -> float:
    low, high = group.offer.table["A"].min(), group.offer.table["A"].max()
    area = model.problem.units.system.read(given, "area") if isinstance(given, str) else given
    if area is None or not low * (1 - 1e-9) <= area <= high * (1 + 1e-9):
        raise ValueError(f"Group '{group.name}' needs an area from {low:g} to {high:g}.")
    return float(area)


def _position(model: Model, group: Group, given: str | float | None) -> int:
    table = group.offer.table
    if given is None:
        if len(table) > 1:
            raise ValueError(f"Group '{group.name}' has {len(table)} candidates, and no 'current'. Name one.")
        return 0
    if isinstance(given, str) and model.problem.groups[group.name].sections.areas:
        with suppress(ValueError):  # an area may be written with its unit
            given = model.problem.units.system.read(given, "area")
    if (position := find(table, given)) is not None:
        return position
    for reason, names in group.offer.dropped.items():
        if find(Table(names, {}), given) is not None:
            raise ValueError(f"'{given}' is among the sections that this code cannot check, as {reason.rstrip('.')}.")
    if catalog := model.problem.groups[group.name].sections.catalog:
        raise ValueError(f"There is no section '{str(given)[:60]}'.{section_hint(str(given), catalog)}")
    raise ValueError(unknown(str(given), table.names, f"section among the candidates of '{group.name}' called"))
