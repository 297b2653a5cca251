"""A problem compiled once, for any number of designs to be analysed against it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.stretches import Stretches
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array
from leansteel.solver.codes import CODES
from leansteel.solver.codes.base import Code, Refusal, Rules, Setting
from leansteel.solver.combinations import with_generated, with_patterns
from leansteel.solver.errors import MAX_FAULTS, Fault, InvalidProblem, invalid, pointer
from leansteel.solver.model import diagnoses
from leansteel.solver.model.braces import cuts, place_braces, unbraced_shares
from leansteel.solver.model.chords import Chords
from leansteel.solver.model.current import with_current_sections
from leansteel.solver.model.depths import depth_faults
from leansteel.solver.model.geometry import Layout
from leansteel.solver.model.groups import Groups, compile_groups
from leansteel.solver.model.holds import Holds
from leansteel.solver.model.joint_faults import joint_faults
from leansteel.solver.model.limits import Limits, compile_relations
from leansteel.solver.model.lines import Lines, trace_lines
from leansteel.solver.model.loads import MAX_LOAD_TERMS, LoadCases, axial_forces_vary, compile_loads
from leansteel.solver.model.masses import masses_of
from leansteel.solver.model.model import Model
from leansteel.solver.model.panels import Panels
from leansteel.solver.model.parameters import MemberParameters
from leansteel.solver.model.patterns import Patterns
from leansteel.solver.model.profiles import Profiles, with_stations
from leansteel.solver.model.references import reference_faults
from leansteel.solver.model.same_shape import same_shape_faults
from leansteel.solver.model.spans import Given, Offered, Spans
from leansteel.solver.model.states import combine, floor_nodes, loads_at_nodes, plan_states
from leansteel.solver.model.suited_curves import with_suited_curves
from leansteel.solver.model.supports import ties
from leansteel.solver.model.sway import Sway
from leansteel.solver.model.tube_joint_faces import faces_of
from leansteel.solver.problem.document import MAX_COUNTS, Problem
from leansteel.solver.problem.joints import Connected, StiffnessFactors
from leansteel.solver.problem.sections import Sections
from leansteel.solver.problem.tube_joints import TubeJoints
from leansteel.solver.sections import Steel, resolve_material

# Neglecting axial deformation multiplies EA by this. Its error is under 1e-5 of the axial effect, and round-off
# stays near 1e-8.
RIGID = 1e5
_AS_IT_IS = StiffnessFactors()
MAX_CASES = 400_000  # members, or nodes, times load cases or load states
MAX_STRETCHES = 4_000_000  # stretches, and load points passed on the way to each, times load states
MAX_FACTOR_ENTRIES = 400_000_000  # in one factored matrix: 3.2 GB


def by_direct_analysis(model: Model) -> Model:
    """The same problem under the rules that its code allows for any structure."""
    spec = model.code.setting.spec.model_copy(update={"stability": "direct"})
    setting = replace(model.code.setting, spec=spec)
    groups = compile_groups(model.problem, _steels(model.problem), _code(setting))
    return with_suited_curves(place(model.layout, groups, setting, model.dimensions))


def with_candidates(model: Model, candidates: Mapping[str, Sections]) -> Model:
    """The same problem with other candidates for some groups. Raises `InvalidProblem`."""
    groups = {
        name: model.problem.groups[name].model_copy(update={"sections": each}) for name, each in candidates.items()
    }
    solver = model.problem.solver.model_copy(update={"start": None})
    problem = model.problem.model_copy(update={"groups": model.problem.groups | groups, "solver": solver})
    setting = model.code.setting
    return place(Layout(problem), compile_groups(problem, _steels(problem), _code(setting)), setting, model.dimensions)


def build(problem: Problem) -> Model:
    """Raises `InvalidProblem`, with every fault of the first stage that finds any."""
    problem = with_generated(_with_group_defaults(problem))
    faults = list(islice(reference_faults(problem), MAX_FAULTS))
    try:
        steels = _steels(problem)
    except InvalidProblem as error:
        faults += error.faults
    if faults:
        raise InvalidProblem(faults)
    problem = with_current_sections(problem)
    layout = Layout(problem)
    if (pieces := sum(len(member.nodes) - 1 for member in problem.members.values())) > MAX_COUNTS["members"]:
        raise invalid(
            "/members", f"Cut at their nodes, these are {pieces:,}: over the limit of {MAX_COUNTS['members']:,}."
        )
    if faults := list(islice(depth_faults(problem), MAX_FAULTS)) or list(islice(joint_faults(layout), MAX_FAULTS)):
        raise InvalidProblem(faults)
    if len(layout.pieces) > MAX_COUNTS["members"]:
        detail = f"With the steps of haunches and tapers, these are over the limit of {MAX_COUNTS['members']:,}."
        raise invalid("/members", detail)
    _require_within(layout, len(problem.load_cases), "/load_cases")
    _require_within(layout, len(problem.combinations), "/combinations")
    second_order = problem.analysis.second_order
    weighs = CODES[problem.code.name].lateral and any(case.self_weight for case in problem.load_cases.values())
    setting = Setting(
        spec=problem.code,
        units=problem.units.system,
        space=problem.space,
        bending=bool((layout.types == "frame").any() or (weighs and (layout.types == "truss").any())),
        second_order=CODES[problem.code.name].second_order if second_order is None else second_order,
        sway=any(
            (member.check.Kx or problem.groups[member.group].check.Kx or problem.code.Kx) == "sway"
            for member in problem.members.values()
        ),
        height=0.0,
    )
    dimensions = {
        name: min(max(layout.drawn_value(dimension), dimension.min), dimension.max)
        for name, dimension in problem.dimensions.items()
    }
    model = place(layout, compile_groups(problem, steels, _code(setting)), setting, dimensions)
    if problem.generate_combinations and problem.generate_combinations.patterned_live:
        model = place(
            Layout(with_patterns(problem, Patterns(model.holds).telling())), model.groups, setting, dimensions
        )
    if faults := list(same_shape_faults(model.problem, model.groups)):
        raise InvalidProblem(faults)
    return with_suited_curves(model)


def _with_group_defaults(problem: Problem) -> Problem:
    """Each member is joined as its group says, unless it says otherwise."""
    defaults = {
        name: {field: getattr(group, field) for field in group.model_fields_set & Connected.model_fields.keys()}
        for name, group in problem.groups.items()
    }
    if not any(defaults.values()):
        return problem
    members = {
        name: member.model_copy(
            update={
                key: each for key, each in defaults.get(member.group, {}).items() if key not in member.model_fields_set
            }
        )
        for name, member in problem.members.items()
    }
    return problem.model_copy(update={"members": members})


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
    if (size := max(len(layout.pieces), len(layout.nodes)) * states) > MAX_CASES:
        raise invalid(place, f"Members (or nodes) times analyses is {size:,}, over the limit of {MAX_CASES:,}.")


def _require_memory(assembly: Assembly) -> None:
    if assembly.entries > MAX_FACTOR_ENTRIES:
        raise invalid("/members", "The factored stiffness matrix of this structure exceeds 3 GB.")


def _with_patterns(cases: LoadCases, holds: Holds) -> LoadCases:
    problem = holds.lines.layout.problem
    if wanted := list(dict.fromkeys(each.pattern for each in problem.combinations.values() if each.pattern)):
        patterns, live = Patterns(holds), [name for name, case in problem.load_cases.items() if case.kind == "live"]
        _require_within(holds.lines.layout, len(wanted) * len(live), "/combinations")
        for pattern in wanted:
            cases = cases.with_pattern(pattern, live, *patterns.shares(pattern))
    return cases


def place(layout: Layout, groups: Groups, setting: Setting, dimensions: Mapping[str, float]) -> Model:
    """Everything that depends on where the nodes are."""
    layout = layout.at(dimensions)
    problem, coordinates = layout.problem, layout.coordinates(dimensions)
    code = _code(replace(setting, height=float(np.ptp(coordinates[layout.degree > 0, 1 + problem.space]))))
    lines, number = trace_lines(layout, coordinates, code.lateral), {name: i for i, name in enumerate(groups.names)}
    group = np.array([number[member.group] for member in problem.members.values()])[lines.member]
    parameters = MemberParameters(problem, groups, code)
    braces, given = place_braces(lines, parameters.each), Given.of(lines, parameters.each)
    E, G, alpha = np.array([(g.steel.E, g.steel.G, g.steel.alpha) for g in groups.each], dtype=float)[group].T
    structure = _structure(lines, code, E, G, unbraced_shares(lines, braces, given.Ly))

    cases = compile_loads(lines, structure, alpha)
    if setting.second_order and axial_forces_vary(structure, cases):
        structure = replace(structure, varying=True)
    assembly = Assembly(structure)
    _require_memory(assembly)
    holds = Holds(lines, diagnoses.require_stable(lines, assembly, loads_at_nodes(structure, cases)))
    cases = _with_patterns(cases, holds)
    states, opposed = plan_states(problem, structure, cases, code.rules if setting.second_order else Rules())
    _require_within(layout, len(states), "/combinations")
    if len(cases.onsets) * len(states) > MAX_LOAD_TERMS:
        raise invalid("/combinations", f"Load points times analyses is over the limit of {MAX_LOAD_TERMS:,}.")
    loading = combine(problem, structure, cases, states)
    places = cuts(lines, braces, structure.frame, setting.second_order)
    stretches = with_stations(lines, Stretches(structure, loading, *places), *places)
    if (len(stretches) + stretches.onsets_passed.sum() // 4) * len(states) > MAX_STRETCHES:
        raise invalid("/members", "There are too many braces and load points for this many members and combinations.")

    loaded = cases.uniform.any(axis=(0, 1)) | np.isin(np.arange(len(lines)), cases.onsets.element)
    spans = Spans(
        holds=holds,
        braces=braces,
        stretches=stretches,
        given=given,
        group=group,
        profiles=Profiles.of(lines, stretches, group, len(groups)),
        offered=Offered.of(groups, group),
        loaded=loaded,
        loaded_nodes=np.abs(cases.nodal).reshape(len(cases.nodal), -1, 6).max(axis=(0, 2)) > 0,
        measured=code.buckles or bool(parameters.constants["euler"].any() or problem.limits.slenderness),
        lateral=code.lateral,
        neighbours_help=code.neighbours_help,
    )
    charted = np.array([each.Kx == "sway" for each in parameters.each])[lines.member]
    sway = Sway(holds, charted) if charted.any() and structure.planes else None
    welded = TubeJoints() if problem.tube_joints is True else problem.tube_joints
    return Model(
        lines=lines,
        groups=groups,
        group=group,
        parameters=parameters,
        code=code,
        dimensions=dict(dimensions),
        assembly=holds.assembly,
        cases=cases,
        states=states,
        opposed=opposed,
        loading=loading,
        stretches=stretches,
        panels=Panels(spans),
        chords=Chords(holds, floor_nodes(structure, cases)),
        sway=sway if sway and len(sway.elements) else None,
        limits=Limits(holds, states, groups, group),
        relations=compile_relations(layout, groups.names),
        start=_start(problem, groups),
        masses=masses_of(problem.limits.frequency, spans, cases) if problem.limits.frequency else None,
        tube_joints=faces_of(spans, group, groups, code, welded) if welded else None,
    )


def _structure(lines: Lines, code: Code, E: Array, G: Array, unbraced: Array) -> Structure:
    layout, problem = lines.layout, lines.layout.problem
    kind = layout.types[lines.member]
    sloping = np.abs(lines.axes[:, 0, 1 + problem.space]) < 1 - 1e-9
    weighs = code.lateral and any(case.self_weight for case in problem.load_cases.values())
    given = [member.stiffness or _AS_IT_IS for member in problem.members.values()]
    factors = np.array([(each.A, each.Ix, each.Iy, each.J) for each in given], dtype=float)[lines.member].T
    tied = ties(layout.ground, layout.floor, lines.coordinates, layout.degree > 0)
    idle = (layout.degree == 0)[:, None] & (True if tied is None else ~tied.in_floor)
    in_play = np.array([True, True, *[problem.space] * 3, True])
    return Structure(
        space=problem.space,
        second_order=code.setting.second_order,
        coordinates=lines.coordinates,
        restrained=layout.ground.fixed | idle,
        ends=lines.ends,
        axes=lines.axes,
        frame=kind == "frame",
        tension_only=kind == "tension-only",
        released=lines.released,
        E=E,
        G=G,
        axial_factor=np.where((kind == "frame") & (not problem.analysis.axial_deformation), RIGID, factors[0]),
        run_ends=lines.run_ends,
        unbraced=unbraced,
        sagging=(kind == "truss") & sloping & weighs,
        spinning=np.zeros((len(layout.nodes), 3), dtype=bool),
        springs=layout.ground.springs(in_play, float(E.max() * lines.lengths.mean())),
        ties=tied,
        offsets=lines.offsets if lines.offsets.any() else None,
        end_flexibility=lines.flexibility if lines.flexibility.any() else None,
        factors=factors[1:] if (factors[1:] != 1).any() else None,
        shear=problem.analysis.shear_deformation,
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
