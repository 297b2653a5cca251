"""The form in which a code's formulas are listed."""

from collections.abc import Sequence
from typing import NamedTuple

RESULT = "utilization"


class Sheet(NamedTuple):
    """The formulas that one kind of check may have used, from its inputs to its `utilization`.

    Each of `ways` is a formula, after any others that it needs, with "; " between. For each value the first way that
    gives it is the one shown. A way that begins "H1-1a: " is tried only if the check's clause has that text.
    """

    ways: Sequence[str]
    demand: str = ""  # the symbols of these two, if it compares one with the other
    capacity: str = ""


def against(demand: str, capacity: str, *ways: str) -> Sheet:
    return Sheet([*ways, f"{RESULT} = {{{demand}}} / {{{capacity}}}"], demand, capacity)


WARPING = Sheet(
    [
        "{stress ratio} = ({axial stress} + {bending stress} + {warping stress}) / {design stress}",
        "utilization = max({stress ratio}, {buckling ratio})",
        "utilization = {warping stress} / (0.05 * {design stress})",
    ]
)
