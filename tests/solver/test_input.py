"""Bad input is refused at its place, and input that is only spelt differently means the same."""

import json
import random

import pytest

from leansteel.solver import Infeasible, InvalidProblem, TooLarge, UnreadableText, check, prepare, read_json, solve
from tests.solver.documents import SECTION, beam, checked, published

PORTAL = {"columns": "18WF55", "beam": "18WF50"}


def changed(document, pointer, value):
    *path, last = (int(part) if part.isdigit() else part for part in pointer.split("/")[1:])
    parent = document
    for part in path:
        parent = parent[part] if isinstance(parent, list) else parent.setdefault(part, {})
    parent[last] = value
    return document


def faults(action, *arguments):
    with pytest.raises(InvalidProblem) as raised:
        action(*arguments)
    return {fault.pointer: fault.detail for fault in raised.value.faults}


@pytest.mark.parametrize(
    ("pointer", "value", "below", "words"),
    [
        ("/members/AB/group", "colums", "", "'columns'"),
        ("/members/AB/nodes/1", "Z", "", "no node 'Z'"),
        ("/members/AB/nodes", ["A", "A"], "", "zero length"),
        ("/members/AB/type", "cable", "", "tension-only"),
        ("/members/AB/roll", 90, "", "plane model"),
        ("/materials/steel/E", 0, "", "greater than zero"),
        ("/materials/steel/E", "200 kN", "", "not a unit of stress"),
        ("/materials/steel/E", True, "", "number"),
        ("/materials/steel/E", "29,000 ksi", "", "decimal point"),
        ("/materials/steel/density", "78.5 kN/m^3", "", "mass per volume"),
        ("/units/length", "furlong", "", "Unknown unit"),
        ("/nodes/B", [0, 180, 0], "", "3 coordinates"),
        ("/nodes/B/1", 1e300, "", "no larger"),
        ("/supports/Z", "fixed", "", "no node"),
        ("/supports/A", "roller", "", "'pinned', or a list"),
        ("/groups/beam/material", "iron", "", "no material"),
        ("/groups/beam/sections", {"areas": [1, 2]}, "", "Ix"),
        ("/groups/beam/sections", {"catalog": "aisc", "areas": [1]}, "", "exactly one"),
        ("/groups/beam/sections", {"table": [{"name": "S", "A": 1, "Ix": 9}]}, "/table/0", "lacks Sx"),
        ("/groups/beam/sections/catalog", "aisc-1964", "", "Did you mean"),
        ("/groups/beam/check/Kx", 2, "", "no parameter 'Kx'"),
        ("/groups/beam/no_deeper_than", ["columns"], "/0", "without 'd'"),
        ("/load_cases/gravity/point/0/at", 400, "", "off member 'BC'"),
        ("/load_cases/gravity/point/0/fz", 1, "", "plane model"),
        ("/load_cases/gravity/point/0/fyy", 1, "", "'fy'"),
        ("/load_cases/gravity/uniform", [{"member": "BC", "wy": 1, "from": 9, "to": 3}], "/0/to", "up to"),
        ("/load_cases/gravity/temperature", [{"member": "BC", "change": 9}], "/0", "alpha"),
        ("/load_cases/gravity/settlement", [{"node": "B", "y": 1}], "/0/y", "no support"),
        ("/combinations/all", {"factors": {"wind": 1}}, "/factors/wind", "no load case"),
        ("/limits/drift", [{"members": ["BC"], "ratio": 300}], "/0/members/0", "horizontal"),
        ("/limits/displacement", [{"nodes": "all", "max": 1, "combinations": ["x"]}], "/0/combinations/0", "no comb"),
        ("/solver/start/beam", -1, "", "greater than zero"),
        ("/solver/tolerance", 5, "", "less than"),
        ("/nodes", {str(i): [i, 0] for i in range(20_001)}, "", "limit of 20,000"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("/") else "",
)
def test_a_fault_is_named_by_its_place(pointer, value, below, words):
    assert words in faults(prepare, changed(published("report-portal"), pointer, value))[pointer + below]


def test_every_fault_of_a_stage_is_reported():
    document = changed(changed(published("report-portal"), "/members/AB/group", "x"), "/supports/Z", "fixed")
    assert set(faults(prepare, document)) == {"/members/AB/group", "/supports/Z"}


def test_what_cannot_be_checked_is_refused():
    unbraced = published("report-two-story")
    del unbraced["code"]["braces"]
    assert "braced out of plane" in faults(prepare, unbraced)["/code/braces"]
    across = changed(published("report-truss"), "/load_cases/left/uniform", [{"member": "top", "wy": -1}])
    assert "across its length" in faults(prepare, across)["/load_cases/left/uniform/0"]
    unserved = changed(
        published("report-two-story-sway"), "/combinations", {"g": {"factors": {"gravity": 1}, "use": "strength"}}
    )
    assert "nothing would check" in faults(prepare, unserved)["/limits/displacement/0"]


def test_a_design_must_name_a_candidate_for_each_free_group():
    found = faults(check, prepare(published("report-portal")), {"column": "18WF55", "beam": "18WF51"})
    assert set(found) == {"/design/column", "/design/columns", "/design/beam"}


@pytest.mark.parametrize(
    ("text", "pointer", "words"),
    [
        ('{\n  "a": 1,\n}', "", "line 3, column 1"),
        ('{"a": [NaN]}', "/a/0", "finite"),
        ('{"a": 1e999}', "/a", "finite"),
        ('{"a": 1' + "0" * 5000 + "}", "/a", "finite"),
        ('{"a/b": {"c": 1, "c": 2}}', "/a~1b/c", "twice"),
        ('{"a": "\\ud800"}', "/a", "surrogate"),
        ("[" * 65 + "]" * 65, "/0" * 64, "64 levels"),
        ("[" * 100_000, "", "64 levels"),
    ],
    ids=range(8),
)
def test_bad_json_is_refused_at_its_place(text, pointer, words):
    assert words in faults(read_json, text.encode())[pointer]


def test_size_and_encoding_have_their_own_errors():
    with pytest.raises(TooLarge):
        read_json(b" " * (16 * 2**20 + 1))
    with pytest.raises(UnreadableText):
        read_json(b'{"a": "\x81"}')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_every_encoding_reads_alike(encoding):
    document = {"name": "Träger – 5 °C"}
    assert read_json(json.dumps(document, ensure_ascii=False).encode(encoding)) == document


def test_letter_case_does_not_matter():
    loud = json.loads(json.dumps(published("report-portal")).upper().replace("FALSE", "false"))
    design = checked(loud, {"COLUMNS": "18wf55", "BEAM": "18 WF 50"})
    assert design.utilization == checked(published("report-portal"), PORTAL).utilization


@pytest.mark.parametrize(("length", "force", "mass"), [("mm", "N", "t"), ("ft", "lb", "lb"), ("cm", "MN", "g")])
def test_results_do_not_depend_on_the_units(length, force, mass):
    section = {key: f"{SECTION[key]} m^{power}" for key, power in (("A", 2), ("Ix", 4), ("Sx", 3))} | {"name": "S"}
    loads = {"self_weight": True, "point": [{"member": "AB", "at": "2 m", "fy": "-9 kN", "fx": "-400 kN"}]}
    document = beam("6 m", loads, section=section, analysis={"second_order": True})
    document["materials"] = {"steel": {"E": "200 GPa", "density": "7850 kg/m³"}}
    document["code"] |= {"tension": "235 MPa", "compression": "235 N/mm2"}
    other = checked(document | {"units": {"length": length, "force": force, "mass": mass}})
    assert other.utilization == pytest.approx(checked(document).utilization, rel=1e-9)


def _places(value, pointer=""):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [pointer] * bool(pointer) + [place for key, item in items for place in _places(item, f"{pointer}/{key}")]


@pytest.mark.parametrize("name", ["portal-shed", "report-two-story-sway", "report-truss", "roof-truss-depth"])
def test_no_mutation_of_an_example_ends_in_anything_but_an_answer(name):
    chance, outcomes = random.Random(name), set()
    values = [None, True, 0, -1, 1e-20, 1e20, 0.5, 3, "", "x", "A", "sway", "all", [], [0], {}, {"x": 1}]
    for _ in range(120):
        document = published(name) | {"solver": {"time_limit": 0.02}}
        changed(document, chance.choice(_places(document)), chance.choice(values))
        try:
            design = solve(prepare(document)).available
            outcomes.add("passes" if design.passes and "NaN" not in design.model_dump_json() else "wrong")
        except (InvalidProblem, Infeasible) as error:
            outcomes.add(type(error).__name__)
    assert {"passes", "InvalidProblem"} <= outcomes and "wrong" not in outcomes


def test_areas_may_be_named_with_a_unit_and_a_slip_in_theirs_is_flagged():
    document = published("truss-10-list")
    in_inches, in_mm = (checked(document, dict.fromkeys(document["groups"], area)) for area in (30, "19354.8 mm^2"))
    assert in_mm.weight == in_inches.weight
    document["groups"]["G1"]["sections"]["areas"] = [2e5, 3e5]
    assert any("'G1' is thicker" in warning for warning in prepare(document).warnings)
