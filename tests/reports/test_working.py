"""Formulas with their numbers substituted, and the axes that they are written in."""

import random

import pytest
from pytest import approx

from leansteel.app.reports import report
from leansteel.app.reports.working import Working
from leansteel.app.reports.working.formulas import parse
from leansteel.app.reports.working.steps import SHEETS
from tests.reports import mathml
from tests.reports.designs import Report, beam, checked, made, strut
from tests.reports.mathml import assert_reproduced
from tests.service.harness import example

EUROPEAN = ["IPE300", "HEA200", "SHS120x120x5", "RHS200x100x8", "CHS168.3x6.3", "UPN200", "L100x100x10"]
AMERICAN = ["W12X26", "W10X49", "HSS6X6X1/4", "HSS6.000X0.250", "C10X20", "WT7X15", "L4X4X1/2", "2L4X4X1/4X3/8"]
CODES = {
    "en-1993": {"name": "en-1993"},
    "uk": {"name": "en-1993", "annex": "uk", "ltb": "rolled-modified"},
    "lrfd": {"name": "aisc-360", "method": "lrfd"},
    "asd": {"name": "aisc-360", "method": "asd"},
}


def rack(code, space, seed):
    """Two posts of each section, under seeded forces: one is pushed and bent, and the other is pulled and bent."""
    chance, european = random.Random(seed), code["name"] == "en-1993"
    names = [name for name in (EUROPEAN if european else AMERICAN) if space or name[0] != "L"]
    problem = {
        "units": {"length": "m", "force": "kN", "mass": "kg"} if european else strut()["units"],
        "materials": {"steel": {"grade": "S355" if european else "A572-50"}},
        "code": code,
        "load_cases": {"all": {"nodal": (nodal := []), "uniform": (uniform := [])}},
        "combinations": {"factored": {"factors": {"all": 1}, "use": "strength"}},
    } | {part: {} for part in ("nodes", "supports", "groups", "members")}
    for i, (section, sense) in enumerate((section, sense) for section in names for sense in (-1, 1)):
        foot, head, name, up = f"foot {i}", f"head {i}", f"post {i}", "fz" if space else "fy"
        problem["nodes"] |= {foot: [i, *[0] * space, 0], head: [i, *[0] * space, f"{chance.uniform(1.5, 4):.2f} m"]}
        problem["supports"] |= (
            {foot: ["x", "y", "z", "rz"], head: ["x", "y"]} if space else {foot: "pinned", head: ["x"]}
        )
        sections = {"catalog": "en" if european else "aisc", "names": [section]}
        problem["groups"][name] = {"material": "steel", "sections": sections, "check": {"net_area": 0.8}}
        problem["members"][name] = {"nodes": [foot, head], "group": name}
        nodal.append(
            {"node": head, up: f"{sense * chance.uniform(20, 90):.1f} kN"} | ({"mz": "0.1 kN*m"} if space else {})
        )
        uniform.append(
            {"member": name, "wx": f"{chance.uniform(1, 5):.2f} kN/m"} | ({"wy": "0.4 kN/m"} if space else {})
        )
    return problem


@pytest.fixture(scope="module", params=[(code, space) for code in CODES for space in (False, True)], ids=str)
def posts(request):
    code, space = request.param
    return checked(rack(CODES[code], space, seed=f"{code} {space}"))


def test_the_printed_numbers_give_the_printed_results(posts, monkeypatch):
    monkeypatch.setattr(report, "FULL_WORKING_GROUPS", 99)
    monkeypatch.setattr(report, "WORTH_WORKING", 0)
    assert_reproduced(report.render(posts), at_least=10 * len(posts.design.members))


def test_the_formulas_of_every_check_reach_its_utilization(posts):
    checks = [check for member in posts.design.members.values() for check in member.checks]
    assert [(each.member, each.check, each.clause) for each in checks if not Working(posts, each).is_complete] == []


@pytest.mark.parametrize(
    ("problem", "sections"),
    [(beam(), {"beam": "weak"}), (example("report-portal"), {"columns": "10WF25", "beam": "24WF76"})],
    ids=["allowable stress", "1963"],
)
def test_the_older_codes_are_worked_too(problem, sections):
    handover = checked(problem, **sections)
    assert all(Working(handover, group.governing).is_complete for group in handover.design.groups.values())
    assert_reproduced(report.render(handover), at_least=4)


def test_a_strut_is_worked_as_by_hand():
    """W10X49: Fe = π² × 29,000 / 55.2² = 94.0 ksi in the plane, which governs. Pn = Fn × 14.4 in², and φ is 0.9."""
    handover = checked(strut())
    [check] = [each for each in handover.design.members["post"].checks if each.check == "compression"]
    html = "".join(
        str(report._templates.get_template("parts.html").module.step(line)) for line in Working(handover, check).lines
    )
    Fe, Fn, Pn, Pc, used = (result for _, result, _ in mathml.steps(html))
    ksi, kip = mathml.UNITS["ksi"], mathml.UNITS["kip"]
    assert (Fe / ksi, Fn / ksi) == approx((94.0, 0.658 ** (50 / 94.0) * 50), 3e-3)
    assert (Pn / kip, Pc / kip, used) == approx((576.3, 518.7, 200 / 518.7), 3e-3)


def test_a_formula_that_does_not_give_the_stored_value_is_not_printed():
    handover = checked(strut())
    [check] = [each for each in handover.design.members["post"].checks if each.check == "compression"]
    altered = check.model_copy(update={"values": check.values | {"Fe": 1.01 * check.values["Fe"]}})
    assert len(Working(handover, altered).lines) == 3 and "Fe" in Working(handover, altered).other_values
    assert Working(handover, check.model_copy(update={"utilization": 0.1})).lines == []


def test_every_formula_can_be_read():
    ways = [way for sheets in SHEETS.values() for sheet in sheets.values() for way in sheet.ways]
    formulas = [parse(text) for way in ways for text in way.rpartition(": ")[2].split("; ")]
    assert all(each.target and each.target not in each.symbols for each in formulas)
    assert all(isinstance(each.value(dict.fromkeys(each.symbols, 0.3)), float | int) for each in formulas)


def test_a_eurocode_report_calls_the_strong_axis_y_throughout():
    """IPE300, from the mills' tables: 8,356 cm⁴ about the strong axis and 604 cm⁴ about the weak."""
    problem = strut(units=beam()["units"], code={"name": "en-1993"}, nodes={"A": [0, 0], "B": [0, 6]})
    problem["groups"]["posts"] |= {"sections": {"catalog": "en", "names": ["IPE300"]}, "check": {"Kx": 1.2}}
    handover = checked(problem)
    text = Report(made("report", handover)).text
    assert "Iy = 8,356 cm⁴" in text["checks"] and "Iz = 603.8 cm⁴" in text["checks"]
    assert "Ncr,y=π2EIyLcr,y2" in text["checks"] and "Lcr,y/L = 1.2" in text["inputs"]
    everything = " ".join(text.values()).split()
    assert {"Ix", "Sx", "Zx", "rx", "Lx", "Ly", "Kx", "Cw"}.isdisjoint(everything)
    american = Report(made("report", checked(strut()))).text
    assert "Ix = 272 in⁴" in american["checks"] and "strong axis is x–x" in american["basis"]
