"""The rules of Part 2 of the 1963 AISC Specification.

Each is there twice: as a utilization, which decides whether a design passes, and as planes for the linear programs.
"""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Value
from leansteel.solver.sections import Shape

LOAD_FACTOR, WITH_WIND = 1.85, 1.40  # Section 2.1
SHAPE_FACTOR = 1.12  # Z/S where a table has no Zx: the usual figure for rolled beams
WEB_SHARE = 0.3  # of the area, where a table has no web: a little under what economical beams have
MOST_SLENDER, SWAY_SLENDERNESS, MOST_AXIAL = 120, 70, 0.6  # Section 2.3, and its Formula 20
HINGE_GAIN = 1.18  # Formula 21
SHEAR_YIELD = 0.55  # of Fy, on the web: Section 2.4
FLANGE_LIMIT = 8.5 * 1.03  # Section 2.6, with its 3 % for rolled shapes
WEB_LIMIT, STOCKY_WEB = 70, 43  # Formula 25
BRACE_SPACING = 35  # times ry: the least of Formula 26
A7, A36, MODULUS = 33, 36, 29_000  # ksi: the column formulas are for the first, and the limits on plates for the second
# A beam's thrust is slight within these shares of its squash load and of its Euler load. The first is Section 2.3's.
# Below the second, bowing adds about 4 % to a moment.
SLIGHT_OF_SQUASH, SLIGHT_OF_EULER = 0.15, 0.04
_CHORDS = np.linspace(0, MOST_AXIAL, 5)  # P/Py between which Formula 23 is taken as straight, at a loss of 0.4 %
_NEXT_TO_NOTHING = 1e-3  # P/Py allowed in a program, where a rule allows none
_SHAPES = (Shape.UNKNOWN, Shape.ROLLED_I, Shape.WELDED_I)

COMPRESSION, TENSION, MOMENT, SHEAR = range(4)  # a span's greatest axial forces, and an element's others
HINGE_PLANES, TENSION_PLANE, SHEAR_PLANE = 3, 2, 5  # the first planes are those of the hinge alone
SINGLE_CURVATURE_PLANES = slice(7, None)


class Case(IntEnum):
    """What a linear program assumes of a span in compression."""

    OPEN = 0  # only what holds in every case
    SINGLE_CURVATURE = 1  # Formula 23
    SLIGHT_THRUST = 2
    SAGS_AT_START = 3  # double curvature, one way or the other
    HOGS_AT_START = 4


class Rule(NamedTuple):
    check: str
    clause: str
    utilization: Array
    values: dict[str, Value]
    demand: Array | None = None
    capacity: Array | None = None
    kind: str = ""


@dataclass(frozen=True, eq=False)
class Placing:
    """What the rules need to know of each element, besides its section."""

    group: Array
    length: Array  # between the points that hold it in the plane
    E: Array
    ksi: Array  # one ksi, in the problem's units
    net_area: Array
    axial: Array  # the rules for columns apply: its role is not `beam`
    column: Array  # ... and it is upright
    sways: Array  # ... and Formula 20 applies
    allowed: Array  # utilization

    def take(self, elements: Array) -> "Placing":
        return Placing(*(getattr(self, each.name)[elements] for each in fields(self)))


def plastic_modulus(section: Columns) -> Array:
    return np.where(np.isnan(section.Zx), SHAPE_FACTOR * section.Sx, section.Zx)


def plate_rules(section: Columns, ksi: Array | float) -> list[Rule]:
    """What a section must meet wherever it is. A plate whose size is not known meets them."""
    flange, web = section.bf / (2 * section.tf), section.d / section.tw
    # The limits fall for steels that are stronger than Section 2.2's: to 7.2 and 59 at 50 ksi.
    weaker = np.minimum(A36 * ksi / section.Fy, 1.0)
    most_flange, most_web = FLANGE_LIMIT * weaker**0.6, WEB_LIMIT * np.sqrt(weaker)
    return [
        Rule("shape", "2.3, which is for I sections", 2.0 * ~np.isin(section.shape, _SHAPES), {}),
        Rule("flange", "2.6", np.nan_to_num(flange / most_flange), {}, flange, most_flange),
        Rule("web", "2.6 (25)", np.nan_to_num(web / most_web), {}, web, most_web),
    ]


class Strengths:
    """Of elements with these sections, which have shape (..., groups). Arrays have shape (..., elements)."""

    def __init__(self, sections: Columns, placing: Placing) -> None:
        self.section = section = sections.take(placing.group)
        self.placing = placing
        self.Mp, self.Py = plastic_modulus(section) * section.Fy, section.A * section.Fy
        self.Pt = placing.net_area * self.Py
        web = np.where(np.isnan(section.d * section.tw), section.Av, section.d * section.tw)
        self.Vp = SHEAR_YIELD * section.Fy * np.where(np.isnan(web), WEB_SHARE * section.A, web)
        self.slenderness = placing.length / section.rx
        self.euler = np.pi**2 * placing.E * section.A / self.slenderness**2
        self.slight = np.minimum(SLIGHT_OF_SQUASH * self.Py, SLIGHT_OF_EULER * self.euler)
        self.stocky = placing.axial & (self.slenderness <= MOST_SLENDER)  # Formulas 22 and 23 reach no further

    @cached_property
    def _coefficients(self) -> tuple[Array, Array, Array, Array]:
        """B, G, K and J, by the cubics that the Specification's tables come from (Galambos and Ketter 1959)."""
        placing = self.placing
        strain = self.section.Fy / np.minimum(placing.E, MODULUS * placing.ksi)
        s = np.minimum(self.slenderness, MOST_SLENDER) * np.sqrt(strain * MODULUS / A7)
        return (
            1.133 + s / 3080 + s**2 / 185_000,
            1.11 + s / 190 - s**2 / 9000 + s**3 / 720_000,
            0.420 + s / 70 - s**2 / 29_000 + s**3 / 1_160_000,
            0.770 - s / 60 + s**2 / 8700 - s**3 / 606_000,
        )

    @cached_property
    def _web_load(self) -> Array:
        """The compression at which the web reaches the limit of Formula 25."""
        section = self.section
        web = section.d / section.tw * np.sqrt(np.maximum(section.Fy / (A36 * self.placing.ksi), 1.0))
        return np.where(web > STOCKY_WEB, np.maximum((WEB_LIMIT - web) / 100, _NEXT_TO_NOTHING), np.inf) * self.Py

    @property
    def strut(self) -> Array:
        """The most compression that it may attract."""
        return np.where(self.placing.axial, np.minimum(MOST_AXIAL * self.Py, self.euler), np.inf)

    def proportions(self) -> list[Rule]:
        """The rules that no force enters. They are met or broken, with no margin to keep."""
        placing, slenderness = self.placing, self.slenderness
        most = np.where(placing.sways, SWAY_SLENDERNESS, MOST_SLENDER) + 0 * slenderness
        slender = Rule("slenderness", "2.3", placing.column * slenderness / most, {}, slenderness, most)
        return [*plate_rules(self.section, placing.ksi), slender]

    def single_curvature(self, P: Array, M: Array) -> Array:
        """Formula 23, as the factor by which both forces must be divided to meet it."""
        (_, _, K, J), p = self._coefficients, P / self.Py
        linear = M / self.Mp + K * p
        return (linear + np.sqrt(np.maximum(linear**2 + 4 * J * p**2, 0.0))) / 2

    def rules(self, forces: Array, exempt: Array) -> list[Rule]:
        """`forces` is (4, elements). Those `exempt` from Formula 23 are in double curvature, or have slight thrust."""
        (P, T, M, V), placing, (B, G, K, J) = forces, self.placing, self._coefficients
        m, p, bent = M / self.Mp, P / self.Py, {"M": Value(M, "moment"), "Mp": Value(self.Mp, "moment")}
        pushed = {"P": Value(P, "force"), "Py": Value(self.Py, "force"), "l/r": Value(self.slenderness)}
        pulled = {"T": Value(T, "force"), "Py": Value(self.Pt, "force")}
        compressed = p > 1e-9
        most = np.where(self.stocky, MOST_AXIAL * self.Py, self.slight)
        single = np.where(self.stocky & compressed & ~exempt, self.single_curvature(P, M), 0.0)
        return [
            Rule("bending", "2.1", m, {"Z": Value(plastic_modulus(self.section), "modulus")}, M, self.Mp, "moment"),
            Rule("compression", "2.3 (21)", compressed * (m / HINGE_GAIN + p), bent | pushed),
            Rule("tension", "2.3 (21)", (T / self.Pt > 1e-9) * (m / HINGE_GAIN + T / self.Pt), bent | pulled),
            Rule(
                "column",
                "2.3 (22)",
                self.stocky * compressed * (m + G * p) / B,
                bent | pushed | {"B": Value(B), "G": Value(G)},
            ),
            Rule("single_curvature", "2.3 (23)", single, bent | pushed | {"K": Value(K), "J": Value(J)}),
            Rule("axial_load", "2.3", placing.axial * P / most, pushed, P, most, "force"),
            Rule("sway", "2.3 (20)", placing.sways * (2 * p + self.slenderness / SWAY_SLENDERNESS), pushed),
            Rule("web_buckling", "2.6 (25)", P / self._web_load, {}, P, self._web_load, "force"),
            Rule("shear", "2.4", V / self.Vp, {}, V, self.Vp, "force"),
        ]

    def planes(self, case: Array, near: Array) -> Array:
        """(planes, 4 forces, ..., elements): the forces are within the rules if no plane gives over 1.

        Where Formula 23 is convex, it is replaced by its tangent at the compression `near`, which lies within it.
        """
        placing, (B, G, K, J), none = self.placing, self._coefficients, np.zeros_like(self.Mp)
        m, p = 1 / self.Mp, 1 / self.Py
        swaying = np.maximum((1 - self.slenderness / SWAY_SLENDERNESS / placing.allowed) / 2, _NEXT_TO_NOTHING)
        most = np.where(placing.sways, swaying, np.where(placing.axial, MOST_AXIAL, 1.0)) * self.Py
        slight = (case == Case.SLIGHT_THRUST) | (placing.axial & ~self.stocky)
        found = [
            (none, none, m, none),
            (p, none, m / HINGE_GAIN, none),
            (none, 1 / self.Pt, m / HINGE_GAIN, none),
            (self.stocky * G / B * p, none, self.stocky * m / B, none),
            (1 / np.minimum(most, self._web_load), none, none, none),
            (none, none, none, 1 / self.Vp),
            (slight / self.slight * np.maximum(placing.allowed, 1.0), none, none, none),
        ]
        single = self.stocky & (case == Case.SINGLE_CURVATURE)
        root = 2 / (K + np.sqrt(np.maximum(K**2 + 4 * J, 0.0)))
        touch = np.minimum(near * p / placing.allowed, np.minimum(root, MOST_AXIAL))
        for ends in pairwise(_CHORDS):
            a, b = (np.where(J < 0, touch, end) for end in ends)
            scale = single / np.maximum(1 + J * a * b, _NEXT_TO_NOTHING)
            found.append((scale * (K + J * (a + b)) * p, none, scale * m, none))
        return np.array(found) / placing.allowed
