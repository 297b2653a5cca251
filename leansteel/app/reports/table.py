"""A table of values, in the units that engineers read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.quantities import Rating

Cell = str | float | Rating | None
Column = str | tuple[str, str]  # a title, with the kind of its quantity if it has one

_ONE_SCALE = (("force", "moment"), ("length",))  # since a whole column of one may be nothing but round-off
_NOISE = 1e-10  # of the largest value of its kind in a table: what is left of a zero after round-off


@dataclass(frozen=True)
class Table:
    name: str
    headings: list[str]
    rows: list[list[Cell]]


def converted(handover: Handover, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> Table:
    """Converts each column of quantities, and names its unit in its heading."""
    quantities, cells = handover.quantities, [list(row) for row in rows]
    kinds = {i: column[1] for i, column in enumerate(columns) if isinstance(column, tuple)}
    noise: dict[int, float] = {}
    for shared in _ONE_SCALE:
        own = [i for i, kind in kinds.items() if kind in shared]
        largest = max((abs(cell) for row in cells for i in own if isinstance(cell := row[i], float)), default=0)
        noise |= dict.fromkeys(own, _NOISE * largest)
    for i, kind in kinds.items():
        least = noise.get(i, 0.0)
        for row in cells:
            if isinstance(cell := row[i], float):
                row[i] = quantities.value(cell, kind) if abs(cell) > least else 0.0
    headings = [column if isinstance(column, str) else quantities.heading(*column) for column in columns]
    return Table(name, headings, cells)
