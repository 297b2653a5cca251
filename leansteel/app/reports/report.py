"""The calculation report: one HTML file that needs nothing else."""

import base64
import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from leansteel.app.reports import (
    behaviour_drawings,
    building,
    collapse,
    convergence,
    drawings,
    joints,
    lighter,
    limits,
    load_drawings,
    movements,
    plans,
    reactions,
    reliance,
    schedules,
    today,
    tube_joints,
)
from leansteel.app.reports.handover import REVIEW, Handover
from leansteel.app.reports.inputs import Inputs
from leansteel.app.reports.loads import Loads
from leansteel.app.reports.quantities import BANDS, PROPERTY_KINDS, Rating, called, figure, rounded_down
from leansteel.app.reports.table import Table
from leansteel.app.reports.working import Working
from leansteel.solver.results import CheckResult

_FOLDER = Path(__file__).parent
_STYLE = (_FOLDER / "templates" / "report.css").read_text(encoding="utf-8")
STYLE_SOURCE = f"'sha256-{base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()}'"
POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}; img-src data:; base-uri 'none'; form-action 'none'"

# For the page: what the clauses that are one equation add up, in the symbols of a check's `values`.
# Terms in square brackets are those of the weak axis, which a plane model leaves out.
EQUATIONS_FILE = _FOLDER / "equations.json"
MOST_CASE_ROWS = 400
MOST_REACTION_ROWS = 120
MOST_RESTRAINT_ROWS = 300
MOST_ROTATION_ROWS = 24
FULL_WORKING_GROUPS = 12  # with more groups than this, only each one's highest checks show their working
HIGHEST = 3
WORTH_WORKING = 0.1  # a lesser check that is under this utilization has its values listed, and no formulas

_templates = Environment(
    loader=FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"figure": figure, "rounded_down": rounded_down, "place": limits.place}
_templates.filters |= {"breach": limits.breach, "limit_label": limits.limit_label, "rating": Rating}
_templates.globals["called"] = called
_templates.tests["rating"] = lambda value: isinstance(value, Rating)


def render(handover: Handover) -> str:
    combined, by_case = reactions.by_combination(handover), reactions.by_case(handover)
    enveloped = len(combined.rows) > MOST_REACTION_ROWS or len(handover.stable) > schedules.MOST_ANALYSES
    if cases_cut := len(by_case.rows) > MOST_CASE_ROWS:
        by_case = replace(by_case, rows=[row for row in by_case.rows if row[0] == reactions.TOTAL])
    planes, planes_left = plans.views(handover)
    rotations = movements.end_rotations(handover.design)
    by_group = len(rotations) > MOST_ROTATION_ROWS
    return _templates.get_template("report.html").render(
        handover=handover,
        problem=handover.problem,
        outline=handover.outline,
        design=handover.design,
        continuous=handover.continuous,
        q=handover.quantities,
        inputs=Inputs(handover),
        loads=Loads(handover),
        joints=joints,
        today=today,
        tube_joints=tube_joints,
        building=building,
        collapse=collapse,
        lighter=lighter,
        movements=movements,
        rotations=movements.greatest_by_group(handover.design, rotations) if by_group else rotations,
        rotations_by_group=by_group,
        drawings=drawings,
        load_drawings=load_drawings,
        schedules=schedules,
        reliance=reliance,
        most_restraints=MOST_RESTRAINT_ROWS,
        behaviour_drawings=behaviour_drawings,
        planes=planes,
        planes_left=planes_left,
        by_case=by_case,
        case_remarks=list(reactions.case_remarks(handover)),
        cases_cut=cases_cut,
        reactions=reactions.envelope(handover) if enveloped else combined,
        enveloped=enveloped,
        places=_places,
        chart=convergence.chart(handover.trace, handover.design.objective.value),
        chart_frame=convergence,
        notation=handover.notation,
        worked=partial(_worked, handover),
        properties=partial(_properties, handover),
        property_kinds=PROPERTY_KINDS,
        bands=BANDS,
        review=REVIEW,
        date=datetime.now(UTC).date().isoformat(),
        policy=POLICY,
        style=Markup(_STYLE),
    )


def _worked(handover: Handover, checks: Sequence[CheckResult]) -> list[Working | None]:
    """For each of a member's checks, highest first, its working if that is to be shown."""
    few = len(handover.design.groups) <= FULL_WORKING_GROUPS
    code = handover.model.code

    def brief(check: CheckResult) -> bool:  # but those of buckling give the resistances that combined checks use
        return check.utilization < WORTH_WORKING and check.check not in (code.strut_check, code.beam_check)

    rest = (Working(handover, check, brief(check)) if few else None for check in checks[HIGHEST:])
    return [*(Working(handover, check) for check in checks[:HIGHEST]), *rest]


def _properties(handover: Handover, group: str) -> dict[str, float]:
    """Without those that its checks have no use for."""
    unused: tuple[str, ...] = () if handover.problem.analysis.shear_deformation else ("Av", "Av_minor")
    unused += ("rts", "ho", "k") if handover.notation.eurocode else ()
    return {name: value for name, value in handover.design.groups[group].properties.items() if name not in unused}


def _places(table: Table) -> int:
    """The decimals that give its largest number five digits."""
    largest = max((abs(cell) for row in table.rows for cell in row if isinstance(cell, float)), default=0.0)
    return max(0, 4 - math.floor(math.log10(largest or 1.0)))
