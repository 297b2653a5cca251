"""What a plastic design takes for granted, and what it leaves to the engineer."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import listed
from leansteel.solver.plastic import part2
from leansteel.solver.plastic.assessment import Assessment
from leansteel.solver.results import Design

TITLE = "AISC Specification of 1963 (superseded), Part 2: plastic design"
NOT_CHECKED = (
    "Lateral-torsional and weak-axis buckling (Section 2.8 and Formula 24): members are taken as braced",
    "Web crippling, and the stiffeners that a load at a hinge needs (Section 2.5)",
    "Connections and their webs, which must develop the plastic moments (Sections 2.4 and 2.7)",
    "Alternating plasticity and incremental collapse under repeated loads, fatigue and fire",
)
_OF_ELASTIC_DESIGN = ("First-order elastic analysis", "Axial force is left out", "The role 'beam' leaves out")
_UNUSED = ("Fb", "Ft", "Cm", "Kx", "redistribution")
_SHORTFALL = 0.15  # the greatest in benchmarks/plastic_frames.py


def assumptions(found: Assessment, elastic: list[str]) -> Iterator[str]:
    """`elastic` are those of the elastic analysis."""
    model, placing = found.frame.model, found.frame.placing
    yield (
        f"Rigid-plastic analysis on centre lines. The combinations are working loads, and are multiplied by "
        f"{part2.LOAD_FACTOR:.2f}, or by {part2.WITH_WIND:.2f} if marked 'wind'. Hinges may form anywhere."
    )
    yield "Limits and critical loads come from a first-order elastic analysis at the working loads."
    yield "Supports carry whatever the hinges bring to them: see the reactions at the ultimate loads."
    yield from (each for each in elastic if not each.startswith(_OF_ELASTIC_DESIGN))
    if not placing.axial.all():
        beams = _members(found, ~placing.axial)
        yield f"The column formulas, but for Formula 21, are not applied to {beams} (role: beam)."
    if unused := [name for name in _UNUSED if any(getattr(each, name) for each in model.parameters.each)]:
        yield f"Part 2 has no use for {listed(unused)}: it takes each column at its own length."
    if (stated := np.array([each.Lx is not None for each in model.parameters.each])[model.lines.member]).any():
        yield f"The column formulas use the 'Lx' given for {_members(found, stated)}. What holds them is not checked."
    if model.plain_loading.imposed:
        yield "Settlement and temperature do not change a collapse load. They enter the elastic checks."


def warnings(found: Assessment, design: Design, thrust: Array) -> Iterator[str]:
    """`design` has the elastic response and warnings. `thrust` is each element's greatest at the ultimate loads."""
    yield from (each for each in design.warnings if not each.startswith(_OF_ELASTIC_DESIGN))
    if found.frame.sways:
        yield _sway(found)
    yield _bracing(found)
    yield from _of_sections(found)
    yield from _of_loads(found)
    frame, strengths = found.frame, found.strengths
    if (pushed := ~frame.placing.axial & (thrust > strengths.slight)).any():
        yield (
            f"Thrust is more than slight in {_members(found, pushed)}, whose bowing is not counted. "
            "Take away 'role: beam', unless a slab carries that force."
        )
    strongest = dict(zip(frame.model.lines.names, strengths.Mp.tolist(), strict=True))
    responses = (each.members.items() for each in (design.response or {}).values())
    if early := [name for each in responses for name, own in each if max(map(abs, own.M)) > strongest[name]]:
        yield (
            f"Hinges form under the working loads in {listed(early)}. Deflections are then greater than the elastic "
            "ones that are given and limited here, and loads that repeat may add to them."
        )


def _members(found: Assessment, elements: Array) -> str:
    return listed(found.frame.model.lines.names[i] for i in np.flatnonzero(elements))


def _sway(found: Assessment) -> str:
    softness = found.elastic.softness.max()
    critical = (
        f" Here the elastic critical load is {1 / softness:.1f} times the ultimate load." if softness > 0.01 else ""
    )
    return (
        "This frame can sway, and each hinge lets it sway further. Part 2 leaves the moments that this adds (P-Δ) to "
        f"strain hardening. Without that, frames that pass have collapsed in analysis up to {_SHORTFALL:.0%} below "
        f"their ultimate loads.{critical} Confirm the design by a second-order plastic analysis, or keep a margin "
        "with 'max_utilization'."
    )


def _bracing(found: Assessment) -> str:
    problem, ry = found.frame.model.problem, found.strengths.section.ry
    known = np.isfinite(ry).all()
    least = f" ({part2.BRACE_SPACING * ry.min():.3g} {problem.units.length} in the narrowest section)" * bool(known)
    return (
        "A hinge can turn only if its compression flange is held, and at a knee or over a support that is the inner or "
        f"lower one. Brace both flanges at every hinge, and again within {part2.BRACE_SPACING} ry{least} on each side "
        "or as Section 2.8 allows. Hinges may form before collapse wherever the moment peaks."
    )


def _of_sections(found: Assessment) -> Iterator[str]:
    section, frame = found.strengths.section, found.frame

    def groups(elements: Array) -> str:
        return listed(frame.model.groups.names[g] for g in frame.placing.group[elements])

    if (lacking := np.isnan(section.Zx)).any():
        yield (
            f"The sections of {groups(lacking)} have no plastic modulus, so a shape factor of {part2.SHAPE_FACTOR} is "
            "used: Zx is taken as that times Sx."
        )
    if (lacking := np.isnan(section.bf / section.tf * section.d / section.tw)).any():
        yield (
            f"The sections of {groups(lacking)} have no plate sizes, so local buckling (Section 2.6) is not checked. "
            "They are taken as I sections that are compact enough to hinge, which some light beams are not."
        )
    if (lacking := np.isnan(section.d * section.tw) & np.isnan(section.Av)).any():
        yield f"For shear, the webs of {groups(lacking)} are taken as {part2.WEB_SHARE:.0%} of their areas."
    if (strong := section.Fy > part2.A36 * frame.placing.ksi * (1 + 1e-2)).any():
        yield (
            f"The steel of {groups(strong)} is stronger than the {part2.A36} ksi that Section 2.2 admits. The column "
            "formulas and the limits on plates are scaled for it, which is outside the Specification."
        )


def _of_loads(found: Assessment) -> Iterator[str]:
    problem = found.frame.model.problem
    strong = {each.combination: problem.all_combinations[each.combination] for each in found.frame.ultimates}
    if all(each.wind for each in strong.values()):
        yield (
            f"Every strength combination is marked 'wind', so nothing is checked at {part2.LOAD_FACTOR}. "
            "Add one for the gravity loads alone."
        )
    if factored := [name for name, each in strong.items() if max(map(abs, each.factors.values()), default=0) > 1]:
        yield f"The factors in {listed(factored)} are over 1, and Part 2's load factors multiply them again."
