"""A reader who works out printed formulas by hand. It shares nothing with the code that set them."""

import math
import re
from xml.etree import ElementTree

# In newtons and metres. The pound and the inch are those of the agreement of 1959.
KIP, INCH = 4448.2216152605, 0.0254
UNITS = {"kN": 1e3, "kNm": 1e3, "MPa": 1e6, "mm": 1e-3, "kip": KIP, "kip-ft": 12 * KIP * INCH, "ksi": KIP / INCH**2}
for _unit, _size in (("cm", 0.01), ("in", INCH)):
    UNITS |= {_unit + mark: _size**power for mark, power in (("", 1), ("²", 2), ("³", 3), ("⁴", 4), ("⁶", 6))}
_SIGNS = {"×": "*", "−": "-", ";": ",", "=": ""}


def steps(html):
    """Each line's numbers worked out, its printed result, and the worth of one in that result's last place."""
    for line in re.findall(r'<div class="step">.*?</div>', html, re.S):
        parts = {part.get("class"): part for part in ElementTree.fromstring(line)}
        if "numbers" in parts:
            printed, unit = parts["result"].findtext(".//mn"), parts["result"].findtext(".//mtext", "").strip()
            last_place = 10.0 ** -len(printed.partition(".")[2]) * UNITS.get(unit, 1)
            yield _worked(parts["numbers"]), _worked(parts["result"]), last_place


def assert_reproduced(html, at_least):
    found = list(steps(html))
    assert len(found) >= at_least
    wrong = [step for step in found if not abs(step[0] - step[1]) <= step[2] * (1 + 1e-9)]
    assert not wrong, wrong


def _worked(element):
    return eval(_python(element), {"sqrt": math.sqrt, "π": math.pi})


def _python(element):
    inner, text = [_python(child) for child in element], (element.text or "").strip()
    match element.tag:
        case "mn":
            return text.replace(",", "").replace("−", "-")
        case "mtext":
            return f"*{UNITS[text]!r}"
        case "mo" | "mi":
            return _SIGNS.get(text, text)
        case "mfrac":
            return f"(({inner[0]})/({inner[1]}))"
        case "msup":  # with no brackets but those that are printed
            return f"{inner[0]}**({inner[1]})"
        case "msqrt":
            return f"sqrt({''.join(inner)})"
    return "".join(inner)
