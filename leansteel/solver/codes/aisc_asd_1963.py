"""The 1963 AISC Specification, as far as Brown and Ang (1965, Eqs. 54 to 60) apply it."""

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Ceilings, Check, Code, Demands, Member, Refusal, Usage, Value, Working
from leansteel.solver.codes.limit_states import lacks_symmetry
from leansteel.solver.sections.table import Shape, Table

WIND_INCREASE = 4 / 3  # Section 1.5.6
SMALL_AXIAL = 0.15  # fa/Fa up to which moments are not amplified (Section 1.6.1)
REDISTRIBUTED = 0.9  # Section 1.5.1.4.1
MOST_SLENDER = 200  # Section 1.8.4


def allowable_compression(slenderness: Array, Fy: Array, E: Array) -> Array:
    """Fa, by Formulas 1 and 2 of Section 1.5.1.3."""
    share = slenderness / np.sqrt(2 * np.pi**2 * E / Fy)  # KL/r over Cc
    inelastic = (1 - share**2 / 2) * Fy / (5 / 3 + 3 / 8 * share - share**3 / 8)
    return np.where(share <= 1, inelastic, euler_stress(slenderness, E))


def euler_stress(slenderness: Array, E: Array) -> Array:
    """F'e, which the Specification prints as 149,000 ksi / (KL/r)² for E = 29,000 ksi."""
    return 12 * np.pi**2 / 23 * E / slenderness**2


def interaction(axial: Array, bending: Array, Cm: Array, euler: Array) -> Array:
    """Formulas 6 and 7a of Section 1.6.1, from fa/Fa, fb/Fb and fa/F'e."""
    # Past F'e the member has failed on fa/Fa alone, so any large amplification serves.
    return axial + np.where(axial <= SMALL_AXIAL, bending, Cm * bending / np.maximum(1 - euler, 0.01))


class AiscAsd1963(Code):
    name = "aisc-asd-1963"
    parameters = frozenset({"Fb", "Ft", "Cm", "Kx", "Lx", "net_area", "redistribution", "braces"})
    not_checked = (
        "Shear",
        "Local buckling: sections are taken as compact",
        "Lateral-torsional and weak-axis buckling of frame members, which are taken as braced",
        "Connections, fatigue and fire",
    )

    @property
    def title(self) -> str:
        return "AISC Specification of 1963 (superseded), as applied by Brown and Ang"

    def constants(self, usage: Usage) -> dict[str, float]:
        given = usage.parameters
        if usage.frame and usage.space:
            raise Refusal("The code 'aisc-asd-1963' checks frame members in plane models only. Use 'aisc-360'.")
        if usage.frame and given.braces != "continuous":
            raise Refusal(
                "The code 'aisc-asd-1963' covers only frame members that are braced out of plane. "
                'Set "braces": "continuous" if they are, or use \'aisc-360\'.',
                "braces",
            )
        return {
            "Fb": given.Fb or np.nan,
            "Ft": given.Ft or np.nan,
            "Cm": given.Cm or 0.85,
            "net_area": given.net_area or 1.0,
            "redistribution": float(bool(given.redistribution)),
        }

    def missing(self, table: Table, usage: Usage) -> dict[str, Array]:
        lacking = {name: np.isnan(table[name]) for name in ["Fy", *["Sx", "rx"] * usage.frame]}
        if usage.strut:
            lacking["r"] = np.isnan(self.derive(table, usage)["r_strut"])
        return lacking

    def out_of_range(self, table: Table, usage: Usage) -> dict[str, Array]:
        reason = "they are not doubly symmetric, and 'aisc-asd-1963' does not check how they twist (use 'aisc-360')"
        return {reason: lacks_symmetry(table["shape"])} if usage.frame or usage.strut else {}

    def derive(self, table: Table, usage: Usage) -> dict[str, Array]:
        braced = usage.parameters.braces == "continuous"
        return {"r_strut": np.where(np.isnan(table["r"]) & braced, table["rx"], table["r"])}

    def checks(self, section: Columns, member: Member, forces: Demands) -> list[Check]:
        increase, Fb, Ft = _allowables(section, member)
        slenderness = _slenderness(section, member, forces.Kx)
        Fa = increase * allowable_compression(slenderness, section.Fy, member.E)
        fa = forces.over_span(forces.compression) / section.A
        ft = forces.tension / (member.net_area * section.A)
        axial = np.where(fa > 0, fa / Fa, 0.0)
        bending, fb, strut, Fe = np.zeros(1), np.zeros(1), axial, np.full(1, np.nan)
        if self.setting.bending:
            fb = np.where(member.frame, _design_moment(member, forces) / section.Sx, 0.0)
            bending, Fe = fb / Fb, increase * euler_stress(slenderness, member.E)
            strut = np.where(fa > 0, interaction(axial, bending, member.Cm, fa / Fe), 0.0)
        stresses = {"fb": Value(np.where(member.frame, fb, np.nan), "stress"), "Fb": Value(Fb, "stress")}
        stresses = stresses if self.setting.bending else {}

        def buckling() -> Working:
            values = {"KL/r": Value(slenderness), "fa": Value(fa, "stress"), "Fa": Value(Fa, "stress")}
            amplified = member.frame & (axial > SMALL_AXIAL)
            values |= {"F'e": Value(np.where(amplified, Fe, np.nan), "stress"), **stresses}
            clause = np.where(member.frame, np.where(amplified, "1.6.1 (7a)", "1.6.1 (6)"), "1.5.1.3")
            return Working(clause, strut, 1.0, "", values)

        tied = np.where(ft > 0, ft / Ft + bending, 0.0)
        pulled = {"ft": Value(ft, "stress"), "Ft": Value(Ft, "stress"), **stresses}
        checks = [
            Check("compression", strut, buckling),
            Check("tension", tied, lambda: Working(np.where(member.frame, "1.6.2", "1.5.1.1"), tied, 1.0, "", pulled)),
        ]
        if self.setting.bending:
            yielding = np.where(member.frame & (fa > 0), fa / Ft + bending, 0.0)  # Ft stands for 0.6 Fy
            pushed = {"fa": Value(fa, "stress"), "Ft": Value(Ft, "stress"), **stresses}
            checks.append(Check("bending", bending, lambda: Working("1.5.1.4", fb, Fb, "stress")))
            checks.append(Check("yield", yielding, lambda: Working("1.6.1 (7b)", yielding, 1.0, "", pushed)))
        return checks

    def ceilings(self, section: Columns, member: Member) -> Ceilings:
        increase, Fb, Ft = _allowables(section, member)
        Fa = increase * allowable_compression(_slenderness(section, member, member.least_Kx), section.Fy, member.E)
        moment = Fb * section.Sx / np.where((member.redistribution > 0) & ~member.wind, REDISTRIBUTED, 1.0)
        return Ceilings(Ft * member.net_area * section.A, np.nan_to_num(Fa) * section.A, moment, np.zeros(1))

    def cautions(self, section: Columns, member: Member, forces: Demands) -> dict[str, Array]:
        slender = (forces.compression > 0) & (_slenderness(section, member, forces.Kx) > MOST_SLENDER)
        whole = (lacks_symmetry(section.shape) | (section.shape == Shape.ROD)) & ~member.net_area_given
        return {
            f"KL/r is over the {MOST_SLENDER} that Section 1.8.4 allows in compression, in": slender,
            "The whole area is counted in tension, with nothing off for holes, threads or a leg that is not joined. "
            "Give 'net_area' in": whole & (forces.tension > 0),
        }


def _allowables(section: Columns, member: Member) -> tuple[Array, Array, Array]:
    increase = np.where(member.wind, WIND_INCREASE, 1.0)
    Fb = np.where(np.isnan(member.Fb), 0.66 * section.Fy, member.Fb)
    return increase, increase * Fb, increase * np.where(np.isnan(member.Ft), 0.6 * section.Fy, member.Ft)


def _slenderness(section: Columns, member: Member, Kx: Array) -> Array:
    return Kx * member.Lx / np.where(member.frame, section.rx, section.r_strut)


def _design_moment(member: Member, forces: Demands) -> Array:
    """The nine-tenths rule (Eq. 55): a tenth comes off the end moments, and their mean tenth goes onto the span's."""
    applies = (member.redistribution > 0) & ~member.wind & ~member.cantilever
    if not applies.any():
        return forces.moment
    start, _, middle, _, end = forces.span_moments()
    low, high = forces.moment_range
    # The member may be drawn either way round: its span moment is on the side that the loads bend it to.
    bow = middle - (start + end) / 2
    span, support = np.where(bow < 0, -low, high), np.where(bow < 0, high, -low)
    shed = (1 - REDISTRIBUTED) * (np.abs(start) + np.abs(end)) / 2
    # Relief is for moments at the ends. One within the member that exceeds them gets none.
    inner = support > np.maximum(np.abs(start), np.abs(end)) * (1 + 1e-4)
    loaded = np.maximum(span + shed, np.where(inner, 1.0, REDISTRIBUTED) * support)
    plain = np.where(member.upright, REDISTRIBUTED, 1.0) * forces.moment  # a column shares its beams' relief
    return np.where(applies, np.where(member.loaded, loaded, plain), forces.moment)
