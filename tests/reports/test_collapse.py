"""A plastic design in the report and the workbook."""

from pytest import approx

from leansteel.app.reports import collapse, reactions
from leansteel.app.reports.working import Working
from tests.reports.designs import Report, checked, made, sheet_rows, strut, workbook
from tests.reports.mathml import assert_reproduced


def test_a_beam_with_fixed_ends_collapses_on_three_hinges():
    """A W12X26 of A36 has Mp = 36 × 37.2 / 12 = 111.6 kip-ft. Over 20 ft, 16 Mp / wL² is 2.232 at 2 kip/ft."""
    problem = strut(
        materials={"steel": {"grade": "A36"}},
        nodes={"A": [0, 0], "B": [20, 0]},
        supports={"A": "fixed", "B": ["y", "rz"]},
        groups={"beams": {"material": "steel", "sections": {"catalog": "aisc", "names": ["W12X26"]}}},
        members={"AB": {"nodes": ["A", "B"], "group": "beams"}},
        load_cases={"roof": {"uniform": [{"member": "AB", "wy": -2}]}},
        code={"name": "aisc-asd-1963", "braces": "continuous"},
        analysis={"plastic": True},
    )
    handover = checked(problem)
    html, book = made("report", handover), workbook(made("schedule.xlsx", handover))
    text = Report(html).text
    assert "2.23 under factored, where 1.85 is asked for" in text["summary"] and "plastic hinge" in text["collapse"]
    hinges = sorted((row["At (ft)"], row["M (kip-ft)"]) for row in sheet_rows(book["Hinges"]))
    assert [value for hinge in hinges for value in hinge] == approx([0, -111.6, 10, 111.6, 20, -111.6], abs=0.1)
    sketch = collapse.drawing(handover, handover.design.mechanism)
    lowest = max(float(path.split()[-1]) for path in sketch.paths["plastic"])
    assert lowest == approx(sketch.nodes["A"][1] + sketch.reach, abs=0.1)  # the sheet's y is down
    held = {row[1]: row[4] for row in reactions.envelope(handover).rows if row[0] == "A"}
    assert held == approx({"all": 20, "ultimate": 1.85 * 20}) and not reactions.departures(handover)
    assert all(Working(handover, check).is_complete for check in handover.design.members["AB"].checks[:1])
    assert_reproduced(html.decode(), at_least=2)
