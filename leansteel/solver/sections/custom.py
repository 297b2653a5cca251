"""A caller's own table of sections: completed where that is exact, refused where it cannot be right."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import Fault, InvalidProblem, pointer
from leansteel.solver.problem.sections import TableSection
from leansteel.solver.sections import geometry
from leansteel.solver.sections.properties import SHAPES, as_columns, fill, fill_identities
from leansteel.solver.sections.table import Shape, Table

# How far a property may stray from what the others give. These catch a wrong unit or a slipped digit, and let
# through rounded tables, tapered flanges, and fillets or corners that the caller did not describe.
ROUNDING = 1.1
OUTLINE = 1.3
TORSION = 2.0


def own_table(sections: Sequence[TableSection], density: float) -> Table:
    """Raises `InvalidProblem`, with pointers into `/table`."""
    rows = [_given(section) for section in sections]
    _refuse([*_duplicates(sections), *(fault for i, row in enumerate(rows) for fault in _impossible(i, row))])
    columns, drawn = as_columns(rows), as_columns(_from_dimensions(row) for row in rows)
    given = dict(columns)
    fill_identities(columns)
    for name in ("A", "Ix", "Iy", "Zx", "Zy", "J", "Cw", "C", "k", "perimeter"):
        fill(columns, name, drawn[name])
        fill_identities(columns)
    fill(columns, "A", columns["weight"] / density)
    fill_identities(columns)
    faults = [
        _fault(i, "A", "Give the area 'A', or a 'shape' with its dimensions.")
        for i in np.flatnonzero(np.isnan(columns["A"]))
    ]
    # A section without a shape may be an idealized one, rigid or weightless on purpose, so it is only flagged.
    odd = list(_contradictions(columns, given, drawn, density))
    _refuse([*faults, *(fault for i, fault in odd if sections[i].shape)])
    doubts = tuple(f"section '{sections[i].name}': {fault.detail}" for i, fault in odd)
    return Table(tuple(section.name for section in sections), columns, doubts)


def _given(section: TableSection) -> dict[str, float]:
    row = section.model_dump(exclude={"name", "shape"}, exclude_none=True)
    row["shape"] = SHAPES[section.shape] if section.shape else Shape.UNKNOWN
    if section.shape == "round" and "d" in row:
        row.setdefault("bf", row["d"])
    return row


def _from_dimensions(row: Mapping[str, float]) -> dict[str, float]:
    shape = Shape(int(row["shape"]))
    if shape == Shape.UNKNOWN or not all(name in row for name in geometry.DIMENSIONS[shape]):
        return {}
    if shape == Shape.ROUND:
        return geometry.tube(row["d"], row["t"])
    if shape == Shape.BOX:
        return geometry.box(row["d"], row["bf"], row["t"])
    k = row.get("k", row["tf"])  # no fillet is the safe side of every formula that uses one
    radius = k - row["tf"] if shape == Shape.ROLLED_I else 0.0
    return geometry.i_section(row["d"], row["bf"], row["tf"], row["tw"], radius) | {"k": k}


def _duplicates(sections: Sequence[TableSection]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for i, section in enumerate(sections):
        if first.setdefault(section.name, i) != i:
            yield _fault(i, "name", f"'{section.name}' is already the name of entry {first[section.name]}.")


def _impossible(i: int, row: Mapping[str, float]) -> Iterator[Fault]:
    # A comparison with a dimension that was not given is false.
    d, bf, tf, tw, k, t = (row.get(name, np.nan) for name in ("d", "bf", "tf", "tw", "k", "t"))
    is_i = row["shape"] in (Shape.ROLLED_I, Shape.WELDED_I)
    is_box, is_round = row["shape"] == Shape.BOX, row["shape"] == Shape.ROUND
    hollow = "A hollow section has one wall thickness, 't'."
    rules = [
        ("tf", 2 * tf >= d or (is_i and tf >= bf), "The flange thickness must be below half of 'd', and below 'bf'."),
        ("tw", tw >= bf or (is_i and tw >= d - 2 * tf), "The web thickness must be below 'bf' and the web's height."),
        ("k", k < tf or 2 * k >= d, "'k' must lie between 'tf' and half of 'd'."),
        ("k", tw + 2 * (k - tf) >= bf, "The fillets reach past the edges of the flange."),
        ("t", is_round and 2 * t > d, "The wall is thicker than half the diameter."),
        ("t", is_box and (4 * t >= d or 4 * t >= bf), "The wall of a box must be below a quarter of each side."),
        ("bf", is_round and abs(bf - d) > 1e-9 * d, "A round section is as wide as it is deep: give 'd' alone."),
        ("t", is_i and not isnan(t), "An I section has the thicknesses 'tf' and 'tw', not 't'."),
        ("tf", (is_box or is_round) and not isnan(tf), hollow),
        ("tw", (is_box or is_round) and not isnan(tw), hollow),
    ]
    return (_fault(i, name, detail) for name, broken, detail in rules if broken)


def _contradictions(
    columns: Mapping[str, Array], given: Mapping[str, Array], drawn: Mapping[str, Array], density: float
) -> Iterator[tuple[int, Fault]]:
    """At most one fault for each section, at a property that the caller gave."""
    A, symmetric = columns["A"], np.where(columns["shape"] == Shape.UNKNOWN, np.nan, 1.0)
    outline = "what the dimensions give"
    # Each rule is a property, its expected value, the factors by which it may be below and above, and the reason.
    rules: list[tuple[str, Array, float, float, str]] = [
        *((name, drawn[name], OUTLINE, OUTLINE, outline) for name in ("A", "Ix", "Iy", "Zx", "Zy")),
        *((name, drawn[name], np.inf, TORSION, outline) for name in ("J", "Cw", "C")),
    ]
    for axis, across in (("x", "d"), ("y", "bf")):
        I, S, Z, r = (stem + axis for stem in "ISZr")
        elastic = 2 * columns[I] / columns[across]
        rules += [
            (r, np.sqrt(drawn[I] / drawn["A"]), OUTLINE, ROUNDING, outline),
            (S, 2 * drawn[I] / columns[across], OUTLINE, OUTLINE, outline),
            (r, np.sqrt(columns[I] / A), ROUNDING, ROUNDING, f"√({I}/A)"),
            (S, elastic * symmetric, ROUNDING, ROUNDING, f"2·{I}/{across}"),
            (S, elastic, np.inf, OUTLINE, f"2·{I}/{across}"),  # the depth of a shapeless section may be nominal
            (Z, columns[S], 1.0, np.inf, f"the elastic modulus {S}"),
            # The mean distance from an axis is no more than the root mean square distance.
            (Z, A * columns[r], np.inf, ROUNDING, f"A·{r}, which no section exceeds"),
            (S, A * columns[r], np.inf, ROUNDING, f"A·{r}, which no section exceeds"),
            (I, A * columns[across] ** 2 / 4, np.inf, ROUNDING, f"A·{across}²/4, which no section exceeds"),
            ("r", columns[r], np.inf, ROUNDING, f"{r}, though it is the least radius"),
        ]
    rules.append(("weight", density * A, 2.0, 2.0, "density × A (a bare 'weight' is per unit of 'length')"))
    blamed = np.zeros(len(A), dtype=bool)
    for name, expected, below, above, reason in rules:
        value = given[name]
        wrong = ((value < expected / below) | (value > expected * above)) & ~blamed
        blamed |= wrong
        for i in np.flatnonzero(wrong):
            yield int(i), _fault(i, name, f"{name} = {value[i]:.4g} does not fit with {expected[i]:.4g}: {reason}.")


def _fault(i: int | np.integer, name: str, detail: str) -> Fault:
    return Fault(pointer("table", int(i), name), detail)


def _refuse(faults: Sequence[Fault]) -> None:
    if faults:
        raise InvalidProblem(faults)
