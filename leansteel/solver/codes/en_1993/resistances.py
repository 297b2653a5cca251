"""The design resistances of EN 1993-1-1 to one force at a time, and the class of a section under several."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Lateral, Lengths, Member, Value
from leansteel.solver.codes.en_1993 import buckling
from leansteel.solver.codes.en_1993.annex_b import blend
from leansteel.solver.codes.en_1993.classification import past
from leansteel.solver.codes.en_1993.others import is_other
from leansteel.solver.codes.limit_states import Strength, is_i, only
from leansteel.solver.sections.table import Shape

Explained = tuple[str | Array, Mapping[str, Value]]


class Behaviour(NamedTuple):
    """A bent section's class under an axial force, and the characteristic resistances of Table 6.7 that go with it."""

    elastic: Array  # 0 for classes 1 and 2, and 1 beyond
    slender: Array  # 1 for class 4
    N: Array
    My: Array

    @classmethod
    def under(cls, section: Columns, compression: Array, moment_minor: Array | None) -> "Behaviour":
        if moment_minor is not None and (box := section.shape == Shape.BOX).any():
            # A minor moment compresses one web of a box evenly, as this much axial force would.
            compression = compression + np.where(box, moment_minor * section.A / section.Sy, 0.0)
        elastic = np.maximum(past(compression, section.N_class_2), np.minimum(section.class_bending - 2, 1.0))
        slender = np.maximum(past(compression, section.N_class_3), section.class_bending - 3)
        N = section.Fy * section.A * blend(1.0, np.minimum(section.effective_share, 1.0), slender)
        return cls(elastic, slender, N, blend(section.My_Rk, section.My_el, elastic))

    def Mz(self, section: Columns) -> Array:
        return blend(section.Mz_Rk, section.Mz_el, self.elastic)

    def number(self) -> Value:
        """The class. Classes 1 and 2 have the same resistances, and are both given as 2."""
        return Value(2 + np.ceil(self.elastic) + np.ceil(self.slender))


class Column(NamedTuple):
    """Relative slendernesses and reduction factors, 6.3.1. `chi_z` allows for torsional buckling too."""

    lambda_y: Array
    lambda_z: Array
    chi_y: Array
    chi_z: Array


class Critical(NamedTuple):
    """Elastic critical forces. `twist` is NaN for a closed section."""

    y: Array
    z: Array
    twist: Array

    @classmethod
    def of(cls, section: Columns, member: Member, lengths: Lengths) -> "Critical":
        E, polar = member.E, (section.Ix + section.Iy) / section.A
        return cls(
            buckling.euler_force(E, section.Ix, lengths.major),
            buckling.euler_force(E, section.Iy, lengths.minor),
            buckling.torsional_force(E, member.G, section.J, section.Cw, polar, lengths.twist),
        )

    def column(self, section: Columns, N_Rk: Array) -> Column:
        """Eqs. 6.49 to 6.53."""
        lambda_y, lambda_z = np.sqrt(N_Rk / self.y), np.sqrt(N_Rk / self.z)
        sideways = np.fmax(lambda_z, np.sqrt(N_Rk / self.twist))  # 6.3.1.4(3) gives both the curve of the z axis
        chi_y, chi_z = buckling.reduction(lambda_y, section.alpha_y), buckling.reduction(sideways, section.alpha_z)
        return Column(lambda_y, lambda_z, chi_y, chi_z)


def in_tension(section: Columns, member: Member) -> Strength:
    """Eq. 6.6, and Eq. 6.7 for a section with holes."""
    plastic = section.A * section.Fy / member.gamma_M0
    net = np.where(member.net_area < 1, 0.9 * member.net_area * section.A * section.Fu / member.gamma_M2, np.inf)

    def explain() -> Explained:
        values = {
            "fy": Value(section.Fy, "stress"),
            "Npl,Rd": Value(plastic, "force"),
            "Nu,Rd": only(member.net_area < 1, net, "force"),
        }
        return np.where(net < plastic, "6.2.3, Eq. 6.7", "6.2.3, Eq. 6.6"), values

    return Strength(np.minimum(plastic, net), explain)


def squash_load(section: Columns) -> Array:
    """N_Rk, by the class in pure compression."""
    return section.Fy * section.A * np.minimum(section.effective_share, 1.0)


def in_compression(section: Columns, member: Member) -> Strength:
    """Eqs. 6.10 and 6.11."""
    N_Rk = squash_load(section)

    def explain() -> Explained:
        values = {"class": Value(section.class_compression), "Aeff": Value(N_Rk / section.Fy, "area")}
        return np.where(section.class_compression > 3, "6.2.4, Eq. 6.11", "6.2.4, Eq. 6.10"), values

    return Strength(N_Rk / member.gamma_M0, explain)


def in_buckling(section: Columns, member: Member, critical: Critical, column: Column) -> Strength:
    """Eqs. 6.47 and 6.48; `column` is that of the squash load."""
    N_Rd = squash_load(section) / member.gamma_M1

    def explain() -> Explained:
        sideways = np.where(critical.twist < critical.z, "6.3.1.4, torsional", "6.3.1, about z")
        values = {
            "class": Value(section.class_compression),
            "Aeff": only(section.class_compression > 3, squash_load(section) / section.Fy, "area"),
            "Ncr,y": Value(critical.y, "force"),
            "Ncr,z": only(critical.z > 0, critical.z, "force"),
            "Ncr,T": only(is_i(section.shape), critical.twist, "force"),
            "alpha_y": Value(section.alpha_y),
            "alpha_z": Value(section.alpha_z),
            **{name: Value(amount) for name, amount in column._asdict().items()},
            "Nb,y,Rd": Value(column.chi_y * N_Rd, "force"),
            "Nb,z,Rd": Value(column.chi_z * N_Rd, "force"),
        }
        return np.where(column.chi_z < column.chi_y, sideways, "6.3.1, about y"), values

    return Strength(np.minimum(column.chi_y, column.chi_z) * N_Rd, explain)


def in_bending(section: Columns, member: Member, minor: bool = False) -> Strength:
    """Eqs. 6.13 to 6.15, by the class in pure bending."""
    M_Rk = section.Mz_Rk if minor else section.My_Rk

    def explain() -> Explained:
        values = {"W": Value(M_Rk / section.Fy, "modulus"), "fy": Value(section.Fy, "stress")}
        return "6.2.5", values if minor else values | {"class": Value(section.class_bending)}

    return Strength(M_Rk / member.gamma_M0, explain)


def in_shear(section: Columns, member: Member, minor: bool = False) -> Strength:
    """Eq. 6.18."""
    Av = section.Av_y if minor else section.Av_z
    return Strength(
        Av * section.Fy / (3**0.5 * member.gamma_M0), lambda: ("6.2.6, Eq. 6.18", {"Av": Value(Av, "area")})
    )


def buckles_in_shear(section: Columns) -> Array:
    """Eq. 6.22."""
    return section.shear_buckling_ratio > 1


def web_in_shear(section: Columns, member: Member) -> Array:
    """Vbw,Rd: EN 1993-1-5, Eq. 5.2."""
    return section.chi_w * section.Aw * section.Fy / (3**0.5 * member.gamma_M1)


def with_shear_buckling(section: Columns, member: Member, plastic: Strength) -> Strength:
    """The lesser of Vpl,Rd and Vb,Rd, to which the flanges are taken to add nothing."""
    slender = buckles_in_shear(section)
    if not slender.any():
        return plastic
    Vb = np.where(slender, web_in_shear(section, member), np.inf)

    def explain() -> Explained:
        clause, values = plastic.explain()
        return np.where(Vb < plastic.amount, "EN 1993-1-5, 5.2", clause), {
            **values,
            "Vpl,Rd": only(slender, plastic.amount, "force"),
            "lambda_w": only(slender, section.lambda_w),
            "chi_w": only(slender, section.chi_w),
            "Vb,Rd": only(slender, Vb, "force"),
        }

    return Strength(np.minimum(plastic.amount, Vb), explain)


def in_torsion(section: Columns, member: Member) -> Strength:
    """Eq. 6.23, for St Venant torsion at first yield."""
    return Strength(
        section.T_Rk / member.gamma_M0, lambda: ("6.2.7, Eq. 6.23", {"T_Rk": Value(section.T_Rk, "moment")})
    )


def buckles_sideways(section: Columns, length: Array) -> Array:
    """Rods, round and square tubes, and members braced all along, do not: 6.3.2.1(2)."""
    shape = section.shape
    narrow = (shape == Shape.BOX) & (section.Iy < 0.99 * section.Ix)
    return (length > 0) & (is_i(shape) | narrow | (is_other(shape) & (shape != Shape.ROD)))


def critical_moment(section: Columns, member: Member, lateral: Lateral, wagner: Array | None = None) -> Array:
    """`wagner` is βx, signed for the side in compression."""
    uniform = buckling.critical_moment(member.E, member.G, section.Iy, section.J, section.Cw, lateral.length)
    if wagner is not None:
        uniform = buckling.with_wagner(uniform, buckling.euler_force(member.E, section.Iy, lateral.length), wagner)
    return lateral.C * uniform


def in_lateral_buckling(
    section: Columns, member: Member, My_Rk: Array, lateral: Lateral, best: bool = False, wagner: Array | None = None
) -> Strength:
    """Mb,Rd, Eq. 6.55. With `best`, f takes its least value, which gives a bound over every slenderness."""
    applies = buckles_sideways(section, lateral.length)

    def modulus() -> dict[str, Value]:
        return {"Wy": Value(My_Rk / section.Fy, "modulus")}

    if not applies.any():
        return Strength(My_Rk / member.gamma_M1, lambda: ("6.3.2.1", modulus() | {"chi_LT": Value(1.0)}))
    Mcr = critical_moment(section, member, lateral, wagner)
    elastic = Mcr / My_Rk  # 1/λ²
    slenderness = elastic**-0.5
    chi = plain = buckling.reduction(slenderness, section.alpha_LT, section.plateau_LT, section.beta_LT)
    box, f = section.shape == Shape.BOX, np.ones(1)
    if member.modified.any():
        modified = section.case_LT > (buckling.ROLLED + buckling.MODIFIED) / 2  # a fitted curve lies between cases
        f = np.where(modified, buckling.modification(0.8 if best else slenderness, lateral.gradient), 1.0)
        chi = np.minimum(chi, elastic) / f
    if box.any():  # 6.3.2.2(4): there is no need to check up to λ_LT,0² times Mcr
        chi = np.where(box, np.maximum(chi, member.lambda_LT0**2 * elastic), chi)
    chi = np.where(applies, np.minimum(np.minimum(chi, elastic), 1.0), 1.0)

    def explain() -> Explained:
        values = {
            **modulus(),
            "L": only(applies, lateral.length, "length"),
            "C1": only(applies, lateral.C),
            "Mcr": only(applies, Mcr, "moment"),
            "lambda_LT": only(applies, slenderness),
            "alpha_LT": only(applies, section.alpha_LT),
            "chi_LT_unmodified": only(applies & (f < 1), plain),
            "f": only(applies & (f < 1), f),
            "chi_LT": Value(chi),
        }
        return np.where(applies, np.where(section.case_LT > buckling.GENERAL, "6.3.2.3", "6.3.2.2"), "6.3.2.1"), values

    return Strength(chi * My_Rk / member.gamma_M1, explain)
