"""What the modern codes share: they check I sections and tubes from their dimensions, against buckling lengths."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Ceilings, Check, Code, Demands, Usage, Value, Working
from leansteel.solver.sections.geometry import DIMENSIONS
from leansteel.solver.sections.table import Shape, Table

NOT_CHECKED = (
    "connections, splices, base plates and bolt holes in flanges",
    "web yielding, crippling and stiffeners at concentrated loads, and panel zones",
    "the strength and stiffness of the braces",
    "loads that act above the shear centre, which lower the lateral-torsional buckling strength",
    "warping stresses from torsion on I sections",
    "seismic design and detailing, fatigue, fire, brittle fracture, ponding and vibration",
)
# A force below this share of its resistance is not worth a warning.
NOTABLE = 0.05
TINY = 1e-300

Explain = Callable[[], tuple[str | Array, Mapping[str, Value]]]


class Strength(NamedTuple):
    """A design resistance. `explain` gives its clause and its intermediate values."""

    amount: Array
    explain: Explain


class Lengths(NamedTuple):
    """Buckling lengths: about the strong axis, about the weak axis, and in twist."""

    major: Array
    minor: Array
    twist: Array

    @classmethod
    def of(cls, member: Columns, Kx: Array) -> "Lengths":
        return cls(Kx * member.L, member.Ky * member.Lb, member.Kt * member.Lb)


def ratio(demand: Array, capacity: Array) -> Array:
    """Zero where nothing is demanded, so that a tie needs no bending strength. A NaN demand stays NaN."""
    return np.where(demand == 0, 0.0, demand / capacity)


def against(name: str, demand: Array, strength: Strength, kind: str) -> Check:
    """The check of one force against its resistance."""

    def working() -> Working:
        clause, values = strength.explain()
        return Working(clause, demand, strength.amount, kind, values)

    return Check(name, ratio(demand, strength.amount), working)


def equation(name: str, utilization: Array, applies: Array, explain: Explain) -> Check:
    """The check of an interaction equation against 1."""
    utilization = np.where(applies, utilization, 0.0)

    def working() -> Working:
        clause, values = explain()
        return Working(clause, utilization, 1.0, "", values)

    return Check(name, utilization, working)


def only(applies: Array, amount: Array, kind: str = "") -> Value:
    """An intermediate value, left out of the report where it does not apply or has no bound."""
    return Value(np.where(applies & np.isfinite(amount), amount, np.nan), kind)


def is_open(shape: Array) -> Array:
    return (shape == Shape.ROLLED_I) | (shape == Shape.WELDED_I)


def by_shape(shape: Array, i: Array | float, box: Array | float, tube: Array | float) -> Array:
    """One of three values for each section, or NaN where its shape is unknown."""
    return np.select([is_open(shape), shape == Shape.BOX, shape == Shape.ROUND], [i, box, tube], np.nan)


def resultant(section: Columns, major: Array, minor: Array) -> Array:
    """The force about the strong axis; but a round tube has no axes, and feels both components as one."""
    is_round = section.shape == Shape.ROUND
    return np.where(is_round, np.hypot(major, minor), major) if is_round.any() else major


def settled(value: Array) -> Array:
    """`value` without the round-off of a change of units, for comparing with a limit that it may equal."""
    return np.round(value, 9)


def gradient_factor(given: Array, cantilever: Array, computed: Array | float) -> Array:
    """Cb or C1: the group's own if it has one, 1 on a cantilever, and otherwise from the moment diagram."""
    return np.where(given > 0, given, np.where(cantilever, 1.0, computed))


def is_joined(forces: Demands, minor: bool = False) -> Array:
    """An end of the member carries moment."""
    start, *_, end = forces.member_moments(minor)
    greatest = forces.over_member(forces.moment_minor if minor else forces.moment)
    return np.maximum(np.abs(start), np.abs(end)) > 1e-9 * greatest


def bounded(*limits: Array) -> Ceilings:
    """Ceilings, with no bound where a resistance is unknown."""
    return Ceilings(*(np.where(np.isnan(limit), np.inf, limit) for limit in limits))


class LimitStateCode(Code):
    """A code that needs a shape and its dimensions for every member but a tie."""

    second_order = True

    def constants(self, usage: Usage) -> dict[str, float]:
        given = usage.parameters
        Ky = given.Ky or 1.0
        return {
            "Ky": Ky,
            "Kt": given.Kt or max(Ky, 1.0),
            "net_area": given.net_area or 1.0,
        }

    def missing(self, table: Table, usage: Usage) -> dict[str, Array]:
        no_strength = np.isnan(table["Fy"])
        # Where only some sections lack Fy they are too thick for the grade, which `out_of_range` reports.
        lacking = {"Fy": no_strength & no_strength.all()}
        if (usage.parameters.net_area or 1.0) < 1:
            lacking["Fu"] = np.isnan(table["Fu"]) & ~no_strength
        if usage.frame or usage.strut:
            unknown = table["shape"] == Shape.UNKNOWN
            lacking["shape"] = unknown
            for name in ("d", "bf", "tf", "tw", "t"):
                shapes = [shape for shape, names in DIMENSIONS.items() if name in names]
                needed = np.isin(table["shape"], shapes) | (unknown & (name == "d"))
                lacking[name] = needed & np.isnan(table[name])
        return {name: mask for name, mask in lacking.items() if mask.any()}

    def out_of_range(self, table: Table, usage: Usage) -> dict[str, Array]:
        reasons = {"they are thicker than their grade covers": np.isnan(table["Fy"])}
        if usage.frame and usage.space:
            reason = "Iy exceeds Ix, and lateral-torsional buckling is checked about x only (turn them with 'roll')"
            reasons[reason] = table["Iy"] > 1.01 * table["Ix"]
        with np.errstate(all="ignore"):
            reasons |= self._beyond_formulas(table, usage)
        return {reason: mask for reason, mask in reasons.items() if mask.any()}

    @abstractmethod
    def _beyond_formulas(self, table: Table, usage: Usage) -> dict[str, Array]:
        """The standard's own reasons for `out_of_range`."""

    def _member_cautions(
        self, section: Columns, member: Columns, forces: Demands, axial: Array, gradient: str
    ) -> dict[str, Array]:
        """The warnings that hold under either code.

        `axial` is the utilization in compression, and `gradient` names the code's moment gradient factor.
        """
        cautions = {}
        if self.setting.bending:
            start, *_, end = np.abs(forces.member_moments())
            tip = np.minimum(start, end)
            text = (
                "A moment at the free tip of a cantilever can halve its lateral-torsional buckling moment, which is "
                f"not allowed for. Unless the tip is held sideways and against twist, give {gradient} = 0.5 in"
            )
            matters = (tip > 0.25 * np.maximum(start, end)) & (tip > NOTABLE * section.Fy * section.Sx)
            assumed = (member.cantilever > 0) & (member.Lb > 0) & (getattr(member, gradient) == 0)
            cautions[text] = assumed & is_open(section.shape) & matters
        if self.setting.space:
            # Uniform torsion at the surface of the thickest plate, against the yield stress in shear.
            stress = forces.torsion * np.maximum(section.tf, section.tw) / section.J
            text = (
                "Only St Venant shear stress is checked for the torsion of an I section, not warping stresses or the "
                "effect of twist on bending and buckling. The torsion is large enough to matter in"
            )
            return cautions | {text: is_open(section.shape) & (stress > NOTABLE * 0.6 * section.Fy)}
        text = (
            "A cantilever in compression is taken as held at its tip against moving out of the plane. "
            "If the tip is free, give Ky = 2 or more in"
        )
        return cautions | {text: (member.cantilever > 0) & (member.Ky < 2) & (member.Lb > 0) & (axial > NOTABLE)}
