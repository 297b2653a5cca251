"""A problem compiled once, for any number of designs to be analysed against it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.loading import Loading
from leansteel.solver.analysis.mechanisms import swaying
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array, sum_by
from leansteel.solver.codes import CODES
from leansteel.solver.codes.base import Code, Refusal, Rules, Setting
from leansteel.solver.errors import MAX_FAULTS, Fault, InvalidProblem, invalid, listed, pointer
from leansteel.solver.model import diagnoses
from leansteel.solver.model.geometry import Layout
from leansteel.solver.model.groups import Groups, compile_groups
from leansteel.solver.model.limits import Limit, Relation, compile_limits, compile_relations
from leansteel.solver.model.loads import MAX_LOAD_TERMS, LoadCases, compile_loads
from leansteel.solver.model.references import reference_faults
from leansteel.solver.model.states import State, combine, plan_states
from leansteel.solver.model.sway import Sway, is_column
from leansteel.solver.problem.document import Problem
from leansteel.solver.sections import Steel, resolve_material

MAX_CASES = 400_000  # members, or nodes, times load cases or load states
MAX_STRETCHES = 4_000_000  # stretches, and load points passed on the way to each, times load states
MAX_FACTOR_ENTRIES = 400_000_000  # in the factored matrices of one analysis: 3.2 GB


@dataclass(frozen=True, eq=False)
class Model:
    layout: Layout
    groups: Groups
    group: Array  # each member's
    code: Code
    dimensions: dict[str, float]
    assembly: Assembly
    cases: LoadCases
    states: list[State]
    loading: Loading
    stretches: Stretches
    sway: Sway | None
    limits: list[Limit]
    relations: list[Relation]
    start: Array | None  # log sizes

    @property
    def problem(self) -> Problem:
        return self.layout.problem

    @property
    def structure(self) -> Structure:
        return self.assembly.structure

    @cached_property
    def grouping(self) -> sparse.csr_array:
        """(groups, m): sums over each group's members."""
        members = np.arange(len(self.group))
        return sparse.csr_array((np.ones(len(members)), (self.group, members)), shape=(len(self.groups), len(members)))

    @cached_property
    def group_lengths(self) -> Array:
        return self.grouping @ self.structure.lengths

    @cached_property
    def member_columns(self) -> dict[str, Array]:
        """What `Code.checks` is told of each member: (m,), or (S, m) where it depends on the load state."""
        structure, each, loading = self.structure, self.groups.each, self.loading
        columns = {name: np.array([group.constants[name] for group in each]) for name in each[0].constants}
        given = [group.parameters for group in each]
        columns["least_Kx"] = np.array([p.Kx if isinstance(p.Kx, float) else 1.0 for p in given])
        columns["axial"] = np.array([p.role != "beam" for p in given])
        columns["Lb"] = np.array([0.0 if p.braces == "continuous" else 1 / ((p.braces or 0) + 1) for p in given])
        columns = {name: values[self.group] for name, values in columns.items()}
        tips = (self.layout.degree == 1) & ~self.layout.supports.any(axis=1)
        onsets = sum_by(loading.onsets.member, np.abs(loading.onsets.amounts[:, 1:]).sum(axis=(0, 1)), len(self.group))
        own_weight = np.abs(loading.gravity @ structure.axes[:, 1].T) > 1e-9 * np.abs(loading.gravity).max()
        if self.code.second_order:
            columns["sways"], columns["sways_minor"] = swaying(structure)
        return columns | {
            "E": structure.E,
            "G": structure.G,
            "L": structure.lengths,
            "Lb": columns["Lb"] * structure.lengths,
            "frame": structure.frame,
            "upright": is_column(structure),
            "cantilever": tips[structure.ends].any(axis=1),
            "wind": np.array([[state.wind] for state in self.states]).repeat(len(self.group), axis=1),
            "loaded": loading.uniform[1:].any(axis=0) | (onsets > 0) | own_weight,
        }

    @cached_property
    def warnings(self) -> list[str]:
        return list(_warnings(self))

    def moved(self, dimensions: Mapping[str, float]) -> "Model":
        """The same problem at other values of its dimensions. Raises `InvalidProblem` if that geometry is unsound."""
        return _place(self.layout, self.groups, self.code.setting, dimensions)

    def by_direct_analysis(self) -> "Model":
        """The same problem under the rules that its code allows for any structure."""
        spec = self.code.setting.spec.model_copy(update={"stability": "direct"})
        setting = replace(self.code.setting, spec=spec)
        groups = compile_groups(self.problem, _steels(self.problem), _code(setting))
        return _place(self.layout, groups, setting, self.dimensions)


def build(problem: Problem) -> Model:
    """Raises `InvalidProblem`, with every fault of the first stage that finds any."""
    faults = list(islice(reference_faults(problem), MAX_FAULTS))
    try:
        steels = _steels(problem)
    except InvalidProblem as error:
        faults += error.faults
    if faults:
        raise InvalidProblem(faults)
    layout = Layout(problem)
    _require_within(layout, len(problem.load_cases), "/load_cases")
    _require_within(layout, len(problem.combinations), "/combinations")
    second_order = problem.analysis.second_order
    used = {member.group for member in problem.members.values()}
    setting = Setting(
        spec=problem.code,
        units=problem.units.system,
        space=problem.space,
        bending=any(member.type == "frame" for member in problem.members.values()),
        second_order=CODES[problem.code.name].second_order if second_order is None else second_order,
        sway=any((problem.groups[name].check.Kx or problem.code.Kx) == "sway" for name in used),
        height=0.0,
    )
    dimensions = {
        name: min(max(layout.drawn_value(dimension), dimension.min), dimension.max)
        for name, dimension in problem.dimensions.items()
    }
    return _place(layout, compile_groups(problem, steels, _code(setting)), setting, dimensions)


def _code(setting: Setting) -> Code:
    try:
        return CODES[setting.spec.name](setting)
    except Refusal as refusal:
        raise invalid(pointer("code", refusal.parameter or "name"), str(refusal)) from None


def _steels(problem: Problem) -> dict[str, Steel]:
    steels, faults = {}, []
    for name, material in problem.materials.items():
        try:
            steels[name] = resolve_material(material, problem.units.system)
        except InvalidProblem as error:
            faults += error.under(pointer("materials", name)).faults
    if faults:
        raise InvalidProblem(faults)
    return steels


def _require_within(layout: Layout, states: int, place: str) -> None:
    if (size := max(len(layout.members), len(layout.nodes)) * states) > MAX_CASES:
        raise invalid(place, f"Members (or nodes) times analyses is {size:,}, over the limit of {MAX_CASES:,}.")


def _place(layout: Layout, groups: Groups, setting: Setting, dimensions: Mapping[str, float]) -> Model:
    """Everything that depends on where the nodes are."""
    problem, number = layout.problem, {name: index for index, name in enumerate(groups.names)}
    group = np.array([number[member.group] for member in problem.members.values()])
    E, G, alpha = np.array([(g.steel.E, g.steel.G, g.steel.alpha) for g in groups.each], dtype=float)[group].T
    structure = layout.structure(dimensions, E, G, setting.second_order)
    code = _code(replace(setting, height=float(np.ptp(structure.coordinates[layout.degree > 0, structure.up]))))
    cases = compile_loads(layout, structure, alpha)
    along = cases.uniform[0].astype(bool).any(axis=0)
    along[cases.onsets.member[cases.onsets.amounts[:, 0].any(axis=(0, 1))]] = True
    if setting.second_order and (along & structure.frame).any():
        structure = replace(structure, varying=True)
    states = plan_states(problem, structure, cases, code.rules if setting.second_order else Rules())
    _require_within(layout, len(states), "/combinations")
    if len(cases.onsets) * len(states) > MAX_LOAD_TERMS:
        raise invalid("/combinations", f"Load points times analyses is over the limit of {MAX_LOAD_TERMS:,}.")
    loading = combine(problem, structure, cases, states)
    segments = np.array([b + 1 if isinstance(b := g.parameters.braces, int) else 1 for g in groups.each])[group]
    # At second order a cubic only approximates the moment along a stretch, so an unbraced member gets shorter ones.
    stretches = Stretches(structure, loading, segments, np.where(setting.second_order & (segments == 1), 8, 4))
    if (len(stretches.member) + stretches.onsets_passed.sum() // 4) * len(states) > MAX_STRETCHES:
        raise invalid("/members", "There are too many braces and load points for this many members and combinations.")
    limits = compile_limits(layout, structure, states)
    assembly = Assembly(structure)
    if assembly.entries * (len(states) if structure.nonlinear else 1) > MAX_FACTOR_ENTRIES:
        raise invalid("/members", "The stiffness matrices of this structure, one for each analysis, exceed 3 GB.")
    diagnoses.require_stable(layout, assembly, cases.nodal)
    charted = np.array([g.parameters.Kx == "sway" for g in groups.each])[group]
    sway = Sway(layout, structure, charted) if charted.any() and structure.planes else None
    return Model(
        layout=layout,
        groups=groups,
        group=group,
        code=code,
        dimensions=dict(dimensions),
        assembly=assembly,
        cases=cases,
        states=states,
        loading=loading,
        stretches=stretches,
        sway=sway if sway and len(sway.members) else None,
        limits=limits,
        relations=compile_relations(layout, groups.names),
        start=_start(problem, groups),
    )


def _start(problem: Problem, groups: Groups) -> Array | None:
    """The caller's start, brought within the range of the candidates. A group left out starts at its largest."""
    if problem.solver.start is None:
        return None
    start, faults = groups.curves.high.copy(), []
    for index, group in enumerate(groups.each):
        if (size := problem.solver.start.get(group.name)) is not None:
            try:
                kind = "inertia" if group.offer.size == "Ix" else "area"
                size = problem.units.system.read(size, kind) if isinstance(size, str) else size
                if not 0 < size < np.inf:
                    raise ValueError("Must be greater than zero.")
                start[index] = np.log(size)
            except ValueError as error:
                faults.append(Fault(pointer("solver", "start", group.name), str(error)))
    if faults:
        raise InvalidProblem(faults)
    return np.clip(start, groups.curves.low, groups.curves.high)


def _warnings(model: Model) -> Iterator[str]:
    problem, layout, structure, code = model.problem, model.layout, model.structure, model.code
    for name, steel in {group.material: group.steel for group in model.groups.each}.items():
        yield from diagnoses.material_warnings(name, steel, code.setting.units)
    yield from diagnoses.layout_warnings(layout, structure)
    yield from model.groups.warnings()
    mean_lengths = model.group_lengths / np.bincount(model.group)
    if stout := [
        g.name for g, L in zip(model.groups.each, mean_lengths, strict=True) if g.offer.table["A"].min() > L**2
    ]:
        yield f"Every section of {listed(stout)} is thicker than its members are long. Check the unit of the areas."
    if empty := sorted(problem.groups.keys() - model.groups.names):
        yield f"These groups have no members, and are left out: {listed(empty)}."
    combined = {name for each in problem.all_combinations.values() for name in each.factors}
    if idle := [name for name in problem.load_cases if name not in combined]:
        yield f"No combination includes these load cases, so they are not applied: {listed(idle)}."
    if not any(state.strength for state in model.states):
        yield "No combination is used for strength, so no member is checked against the code."
    if not (model.loading.nodal.any() or model.loading.spread.any() or model.loading.imposed):
        yield "The structure carries no load."
    if code.second_order and not structure.second_order:
        yield (
            "Second-order analysis is off, and with it notional loads and stiffness reductions. "
            f"'{code.name}' requires them, so this is not a complete design to the code."
        )
    if not problem.analysis.axial_deformation and model.loading.imposed:
        yield "With axial deformation neglected, a temperature change or settlement can give far too large forces."
    columns = model.member_columns
    if ignored := [layout.members[i] for i in np.flatnonzero(~columns["axial"] & ~structure.frame)]:
        yield f"The role 'beam' leaves axial force out, so these bars are not checked at all: {listed(ignored)}."
    if "braces" in code.parameters:
        split = [layout.nodes[i] for i in np.flatnonzero(diagnoses.through_nodes(layout, structure))]
        if split:
            yield (
                "Buckling lengths are taken to end at every node, yet only a member and its continuation meet at "
                f"{listed(split)}. Unless they are braced there, use one member or raise Kx and Ky."
            )
        if tips := [layout.members[i] for i in np.flatnonzero(columns["cantilever"] & (columns["Lb"] > 0))]:
            yield f"These members have a free tip, so check that Kx, Ky and braces suit a cantilever: {listed(tips)}."
