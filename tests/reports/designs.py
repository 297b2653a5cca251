"""Small problems whose results are known in closed form, and readers for what is handed over."""

import csv
import io
from html.parser import HTMLParser

from openpyxl import load_workbook

from leansteel import solver
from leansteel.app.reports.files import FORMATS
from leansteel.app.reports.handover import Handover

MARKUP, FORMULA = '<script>alert("x")</script>', "=1+1"


def beam(units=None, **changes):
    """6 m, simply supported, under 20 kN/m: R = wL/2 = 60 kN, M = wL²/8 = 90 kNm, and M/S = 150 MPa in `strong`."""
    table = [
        {"name": "weak", "A": "30 cm^2", "Ix": "4000 cm^4", "Sx": "300 cm^3", "weight": "25 kg/m"},
        {"name": "strong", "A": "50 cm^2", "Ix": "9000 cm^4", "Sx": "600 cm^3", "weight": "40 kg/m"},
    ]
    return {
        "name": "Beam",
        "units": units or {"length": "m", "force": "kN", "mass": "kg"},
        "materials": {"steel": {"E": "200 GPa", "density": "7850 kg/m^3"}},
        "nodes": {"A": [0, 0], "B": ["6 m", 0]},
        "supports": {"A": "pinned", "B": ["y"]},
        "groups": {"beam": {"material": "steel", "sections": {"table": table}}},
        "members": {"AB": {"nodes": ["A", "B"], "group": "beam"}},
        "load_cases": {"floor": {"uniform": [{"member": "AB", "wy": "-20 kN/m"}]}},
        "code": stresses("200 MPa"),
        "limits": {"deflection": [{"members": "all", "ratio": 100}]},
    } | changes


def buckled():
    """The beam beside a post. `weak` buckles at π²EI/L² = 2,193 kN, and the post carries nothing."""
    problem = beam(load_cases={"thrust": {"nodal": [{"node": "B", "fx": -2500}]}}, analysis={"second_order": True})
    problem["nodes"]["C"], problem["supports"]["C"] = [0, -3], "pinned"
    problem["groups"]["post"] = {"material": "steel", "sections": {"areas": ["452 mm^2"]}}
    problem["members"]["CA"] = {"nodes": ["C", "A"], "group": "post", "type": "truss"}
    return problem | {"code": stresses("600 MPa")}


def stresses(allowed):
    return {"name": "allowable-stress", "tension": allowed, "compression": allowed}


def named(name):
    """The beam, with `name` for everything that a caller can name."""
    problem = beam(name=name, description=name)
    group = problem["groups"]["beam"] | {"material": name}
    group["sections"]["table"][1]["name"] = name
    return problem | {
        "materials": {name: problem["materials"]["steel"]},
        "nodes": {name: [0, 0], "B": [6, 0]},
        "supports": {name: "pinned", "B": ["y"]},
        "groups": {name: group},
        "members": {name: {"nodes": [name, "B"], "group": name}},
        "load_cases": {name: {"uniform": [{"member": name, "wy": -20}]}},
    }


def checked(problem, **sections):
    model = solver.prepare(problem)
    return Handover.of_check(model, solver.check(model, sections))


def solved(problem):
    model, trace = solver.prepare(problem), []
    solution = solver.solve(model, lambda step: bool(step and trace.append(step)))
    return Handover.of_solution(model, solution, trace)


def made(kind, handover):
    return FORMATS[kind].write(handover)


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def workbook(content):
    return load_workbook(io.BytesIO(content))


def sheet_rows(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


class Report(HTMLParser):
    """`text` holds the words of each section by its id, and `labels` those of the drawings."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.addresses, self.labels, self._words = [], [], [], {}
        self._section = ""
        self.feed(content.decode())
        self.text = {name: " ".join(" ".join(words).split()) for name, words in self._words.items()}

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name in ("href", "src")]
        if tag == "section":
            self._section = dict(attrs)["id"]

    def handle_data(self, data):
        self._words.setdefault(self._section, []).append(data)
        if self.tags[-1:] == ["text"] and data.strip():
            self.labels.append(data)
