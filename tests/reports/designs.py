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


def continuous_beam():
    """The beam over two 6 m spans as one member. The middle support takes 10wL/8 = 150 kN, and M there is wL²/8.

    30 kN along it at B stretches the first span, and 10 kN back at C compresses the second.
    """
    problem = beam(nodes={"A": [0, 0], "B": [6, 0], "C": [12, 0]}, supports={"A": "pinned", "B": ["y"], "C": ["y"]})
    problem["members"]["AB"]["nodes"] = ["A", "B", "C"]
    problem["load_cases"]["floor"]["nodal"] = [{"node": "B", "fx": 30}, {"node": "C", "fx": -10}]
    return problem


def strut(**changes):
    """A pin-ended W10X49, 20 ft long, under 200 kip, with a brace at mid-height.

    In the plane it buckles at π²EI/L² = π² × 29,000 × 272 / 240² = 1,351.6 kip, so at a factor of 6.758, and L/rx is
    240 / 4.35 = 55.2. By AISC 360 Appendix 6.2.2 each point that holds it needs 0.01 P = 2 kip, and
    8 P / (0.75 Lbr) = 17.8 kip/in.
    """
    return {
        "name": "Strut",
        "units": {"length": "ft", "force": "kip", "mass": "lb"},
        "materials": {"steel": {"grade": "A992"}},
        "nodes": {"A": [0, 0], "B": [0, 20]},
        "supports": {"A": "pinned", "B": ["x"]},
        "groups": {"posts": {"material": "steel", "sections": {"catalog": "aisc", "names": ["W10X49"]}}},
        "members": {"post": {"nodes": ["A", "B"], "group": "posts", "check": {"braces": {"at": ["120 in"]}}}},
        "load_cases": {"roof": {"nodal": [{"node": "B", "fy": -200}]}},
        "combinations": {"factored": {"factors": {"roof": 1}}},
        "code": {"name": "aisc-360", "method": "lrfd"},
    } | changes


def hall():
    """A braced portal with every form of restraint and limit, and a girder that is joined at four nodes."""
    sections = {"catalog": "en", "families": ["IPE", "HEA"]}
    posts = sections | {"families": ["IPE", "HEA", "CHS1016"]}  # the thinnest of these tubes is out of the code's range
    deck = {"braces": {"top": "continuous", "bottom": {"at": ["2400 mm", 9]}}, "load_height": "top"}
    return {
        "name": "Hall",
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "materials": {"steel": {"grade": "S355"}},
        "nodes": {"A": [0, 0], "B": [0, 5], "C": [4, 5], "D": [8, 5], "E": [12, 5], "F": [12, 0]},
        "supports": {"A": "pinned", "F": "pinned"},
        "held": ["B", "E"],
        "groups": {
            "columns": {"material": "steel", "sections": posts, "check": {"braces": {"spacing": "1800 mm"}}},
            "girder": {"material": "steel", "sections": sections, "check": deck},
        },
        "members": {
            "left": {"nodes": ["A", "B"], "group": "columns"},
            "right": {"nodes": ["F", "E"], "group": "columns", "check": {"braces": 1, "Lx": "6000 mm"}},
            "girder": {"nodes": ["B", "C", "D", "E"], "group": "girder"},
        },
        "load_cases": {
            "dead": {"self_weight": True, "nodal": [{"node": "C", "fy": -60}, {"node": "D", "fy": -40}]},
        },
        "combinations": {
            "ULS": {"factors": {"dead": 1.35}, "use": "strength"},
            "SLS": {"factors": {"dead": 1}, "use": "service"},
        },
        "code": {"name": "en-1993"},
        "limits": {
            "deflection": [{"members": ["girder"], "ratio": 250}, {"nodes": ["B", "C", "D", "E"], "ratio": 300}],
            "slenderness": {},
            "critical_load_factor": {"min": 10},
        },
    }


def sagging_bar():
    """The strut laid level as a bar, so that its own 49 lb/ft bends it by wL²/8 = 2.45 kip-ft."""
    return strut(
        nodes={"A": [0, 0], "B": [20, 0]},
        supports={"A": "pinned", "B": ["y"]},
        members={"post": {"nodes": ["A", "B"], "group": "posts", "type": "truss"}},
        load_cases={"roof": {"self_weight": True}},
    )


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
        self._section, self._in_math = "", False
        self.feed(content.decode())
        self.text = {name: " ".join(" ".join(words).split()) for name, words in self._words.items()}

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name in ("href", "src")]
        if tag == "math":
            self._in_math = True
            self._words.setdefault(self._section, []).append("")
        if tag == "section":
            self._section = dict(attrs)["id"]

    def handle_endtag(self, tag):
        self._in_math &= tag != "math"

    def handle_data(self, data):
        if self._in_math:  # so that a symbol keeps its subscript
            self._words[self._section][-1] += data
            return
        self._words.setdefault(self._section, []).append(data)
        if self.tags[-1:] == ["text"] and data.strip():
            self.labels.append(data)
