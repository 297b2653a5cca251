"""What is drawn of a design's restraints, spans, haunches and buckling mode. Expected values are geometry."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.page.steps import label, member, press, region

PURLINS = {"top": {"spacing": 2}, "bottom": {"at": [4]}}


def portal(**changes):
    """Pinned, 10 m wide and 4 m high. Its beam is drawn as two members, and has a haunch at the left."""
    group = {"material": "steel", "sections": {"catalog": "en", "names": ["IPE400"]}}
    return {
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "materials": {"steel": {"grade": "S355"}},
        "nodes": {"A": [0, 0], "B": [0, 4], "M": [7, 4], "C": [10, 4], "D": [10, 0]},
        "supports": {"A": "pinned", "D": "pinned"},
        "groups": {"all": group},
        "members": {
            "AB": {"nodes": ["A", "B"], "group": "all"},
            "BM": {
                "nodes": ["B", "M"],
                "group": "all",
                "check": {"braces": PURLINS},
                "haunches": {"start": {"length": 1.4}},
            },
            "MC": {"nodes": ["M", "C"], "group": "all"},
            "DC": {"nodes": ["D", "C"], "group": "all"},
        },
        "load_cases": {"roof": {"uniform": [{"members": ["BM", "MC"], "wy": -8}]}},
        "code": {"name": "en-1993"},
        "limits": {"deflection": [{"members": ["BM"], "ratio": 200}]},
    } | changes


def strokes(page, style):
    """The points of each stroke of a style, in metres from node A."""
    path = region(page, "Drawing").locator(f".sheet path{style}")
    expect(path).to_be_attached()
    x, y = map(float, re.match(r"translate\((\S+) (\S+)\)", member(page, "AB").get_attribute("transform")).groups())
    scale = float(member(page, "AB").get_attribute("width")) / 4
    parts = path.get_attribute("d").split("M")[1:]
    return [
        (np.reshape(re.findall(r"[-\d.]+", part), (-1, 2)).astype(float) - [x, y]) / [scale, -scale] for part in parts
    ]


def test_haunches_restraints_spans_and_the_mode_are_where_they_belong(result_of):
    page = result_of(portal())
    assert strokes(page, ".haunch")[0] == pytest.approx(np.array([[0, 4], [0, 3.6], [1.4, 4]]), abs=0.02)

    press(page, "Restraints")
    crosses = np.array([each.mean(axis=0) for each in strokes(page, ".restraint.given")])
    assert {(round(x), bool(y > 4)) for x, y in crosses} == {(2, True), (4, True), (4, False), (6, True)}
    doubts = np.array([each[:-1].mean(axis=0) for each in strokes(page, ".doubt")])
    assert set(map(tuple, doubts.round().tolist())) == {(0, 0), (0, 4), (10, 4), (10, 0)}  # no `held` is given
    expect(label(page, "assumed")).to_be_visible()

    press(page, "Spans")
    page.get_by_label("Length", exact=True).select_option("deflection")
    expect(label(page, "10")).to_be_visible()  # one span, over both members
    assert strokes(page, ".dimension")[0][:, 0] == pytest.approx([0, 10], abs=0.15)

    press(page, "Draw the mode")
    expect(region(page, "Drawing")).to_contain_text("Buckling mode, at")
    left, right = (each for each in strokes(page, ".driving") if abs(each[0, 1]) < 0.01)
    sway = left[-1, 0]  # a sway mode: both heads move alike, and a pinned column leans most at its foot
    assert abs(sway) > 0.3 and right[-1, 0] - 10 == pytest.approx(sway, abs=0.02)
    assert left[6, 0] / sway > 0.55


def test_a_length_that_is_given_outright_is_not_drawn_between_points(result_of):
    page = result_of(portal(held=["B", "C"], code={"name": "en-1993", "Lb": 1.7}))
    press(page, "Restraints")
    expect(page.locator(".sheet path.given")).to_be_attached()
    expect(page.locator(".sheet path.doubt")).to_have_count(0)
    press(page, "Spans")
    expect(label(page, "(1.7)")).to_be_visible()
    expect(page.locator(".sheet path.dimension")).to_have_count(0)


def test_a_plastic_design_shows_its_hinges_and_its_collapse_factor(result_of):
    """A fixed-ended beam under a central load collapses at 8 Mp / L: here 8 × 1,800 / 240 = 60 kips."""
    section = {"name": "S", "A": 4000, "Ix": 4e5, "Sx": 44, "Zx": 50}  # with so much area that shear plays no part
    page = result_of(
        {
            "units": {"length": "in", "force": "kip", "mass": "lb"},
            "materials": {"steel": {"E": 29000, "Fy": 36, "density": 0.2836}},
            "nodes": {"A": [0, 0], "B": [240, 0]},
            "supports": {"A": "fixed", "B": "fixed"},
            "groups": {"beam": {"material": "steel", "sections": {"table": [section]}}},
            "members": {"AB": {"nodes": ["A", "B"], "group": "beam"}},
            "load_cases": {"P": {"point": [{"member": "AB", "at": 120, "fy": -23}]}},
            "code": {"name": "aisc-asd-1963", "braces": "continuous"},
            "analysis": {"plastic": True},
        }
    )
    expect(region(page, "Result")).to_contain_text("Collapse factor2.6P, which needs 1.85")
    press(page, "Collapse")
    left, middle, right = sorted(each[0].tolist() for each in strokes(page, ".plastic"))  # the beam counts as 4 long
    assert [*left, middle[0], *right] == pytest.approx([0, 0, 2, 4, 0], abs=0.01) and middle[1] < -0.1
