"""Numbers as an engineer reads them."""

import math
from dataclasses import dataclass
from typing import Literal

from leansteel.solver.evaluate.evaluator import ROUND_OFF
from leansteel.solver.results import Design, DisplayUnit
from leansteel.solver.sections.properties import KIND_OF

PROPERTY_KINDS = KIND_OF | {"rts": "length", "ho": "length", "Fy": "stress", "Fu": "stress"}
BANDS = (0.5, 0.75, 0.9)  # of utilization, where a drawing changes colour
_WORDS = {"passes": "OK", "tolerated": "over, within tolerance", "fails": "FAILS", "unknown": "not known"}
_WORDS |= {"unchecked": "not checked"}
_IN_ANY_SYSTEM = {"frequency": DisplayUnit(unit="Hz", factor=1), "rotation": DisplayUnit(unit="mrad", factor=1000)}

UNSTABLE = (
    "The structure is unstable. A combination under which it does not stand has no forces, so the utilizations leave "
    "it out, and no member or limit is known to pass."
)


def is_unstable(design: Design) -> bool:
    return design.governing is not None and design.governing.check == "unstable"


def figure(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, without trailing zeros."""
    if value == 0 or not 1e-4 <= abs(value) < 1e12:
        return f"{value + 0.0:.{digits}g}"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def called(noun: str, name: str) -> str:
    """A name, after its noun if it is a bare number, as those of imported models are."""
    return f"{noun} {name}" if name.partition(" (")[0].isdigit() else name


def rounded_down(factor: float) -> float:
    """A critical load factor or a frequency to three digits, so that one just too low never reads as enough."""
    if factor <= 0:
        return 0.0
    places = 2 - math.floor(math.log10(factor))
    return float(round(math.floor(factor * (1 + ROUND_OFF) * 10**places) / 10**places, places))


class Quantities:
    """Converts from a problem's units. A pure number has no `kind`."""

    def __init__(self, units: dict[str, DisplayUnit]) -> None:
        stiffness, span = units["stiffness"], units["span"]
        spread = DisplayUnit(unit=f"{stiffness.unit} per {span.unit}", factor=stiffness.factor / span.factor)
        self.units = units | {"stiffness per length": spread} | _IN_ANY_SYSTEM

    def unit(self, kind: str | None) -> str:
        return self.units[kind].unit if kind in self.units else ""

    def value(self, amount: float, kind: str | None) -> float:
        return amount * self.units[kind].factor if kind in self.units else amount

    def number(self, amount: float, kind: str | None = None, digits: int = 4) -> str:
        return figure(self.value(amount, kind), digits)

    def text(self, amount: float, kind: str | None = None, digits: int = 4) -> str:
        return f"{self.number(amount, kind, digits)}\u00a0{self.unit(kind)}".rstrip("\u00a0")

    def heading(self, title: str, kind: str | None) -> str:
        return f"{title} ({self.unit(kind)})" if kind else title


@dataclass(frozen=True)
class Rating:
    """A utilization against what it is allowed.

    One that is `partial` leaves out a combination, so it cannot pass. One that is not `checked` has no meaning.
    """

    utilization: float
    allowed: float = 1.0
    tolerance: float = 0.0
    partial: bool = False
    checked: bool = True

    @property
    def verdict(self) -> Literal["passes", "tolerated", "fails", "unknown", "unchecked"]:
        if not self.checked:
            return "unchecked"
        ratio = self.utilization / self.allowed / (1 + ROUND_OFF)
        if ratio > 1 + self.tolerance:
            return "fails"
        return "unknown" if self.partial else "passes" if ratio <= 1 else "tolerated"

    @property
    def words(self) -> str:
        return _WORDS[self.verdict]

    @property
    def rounded(self) -> float:
        """To three places: upwards when it is over, so that it never reads as passing."""
        over = self.utilization > self.allowed * (1 + ROUND_OFF)
        return math.ceil(self.utilization * 1000) / 1000 if over else round(self.utilization, 3)

    @property
    def band(self) -> str:
        """Its class in a drawing."""
        return f"band-{sum(self.utilization > edge for edge in BANDS)}" if self.verdict == "passes" else self.verdict

    def __str__(self) -> str:
        return f"{self.rounded:.3f}" if self.utilization < 1000 else f"{self.utilization:.3g}"
