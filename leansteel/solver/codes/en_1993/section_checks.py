"""The checks of EN 1993-1-1, 6.2 that bending brings, each with the stretch's own forces."""

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.codes.base import Check, Demands, Member, Value, Working
from leansteel.solver.codes.en_1993 import cross_section, plates, resistances
from leansteel.solver.codes.en_1993.annex_b import blend
from leansteel.solver.codes.en_1993.classification import past
from leansteel.solver.codes.en_1993.merging import either
from leansteel.solver.codes.en_1993.resistances import Behaviour, Explained
from leansteel.solver.codes.limit_states import TINY, Strength, against, equation, is_i, only, ratio, resultant
from leansteel.solver.sections.table import Shape

LEAST_LEFT = 1e-6  # of a resistance that shear has all but used up


def section_checks(section: Columns, member: Member, forces: Demands, space: bool) -> list[Check]:
    bending = against("bending", forces.moment, resistances.in_bending(section, member), "moment")
    Vz = resistances.in_shear(section, member)
    Vb = resistances.with_shear_buckling(section, member, Vz)
    if not space:
        shear = against("shear", forces.shear, Vb, "force")
        vz = shear.utilization if Vb is Vz else ratio(forces.shear, Vz.amount)
        return [bending, shear, _with_slender_web(_combined(section, member, forces, vz), section, member, forces)]
    minor = against("minor bending", forces.moment_minor, resistances.in_bending(section, member, minor=True), "moment")
    torsion = against("torsion", forces.torsion, resistances.in_torsion(section, member), "moment")
    t, Vy = torsion.utilization, resistances.in_shear(section, member, minor=True)
    left = cross_section.shear_left_by_torsion(t, is_i(section.shape))
    V = resultant(section, forces.shear, forces.shear_minor)
    shear, vz = shear_check("shear", section, V, Vb, t, left)
    across, vy = shear_check("minor shear", section, forces.shear_minor, Vy, t, left)
    combined = _combined(section, member, forces, vz if Vb is Vz else vz * Vb.amount / Vz.amount, vy, t)
    return [bending, shear, _with_slender_web(combined, section, member, forces, left), minor, across, torsion]


def shear_check(name: str, section: Columns, V: Array, plastic: Strength, t: Array, left: Array) -> tuple[Check, Array]:
    """The check of shear with torsion, and V_Ed / V_pl,T,Rd."""
    v = ratio(V, plastic.amount)

    def working() -> Working:
        clause, values = plastic.explain()
        values = {"Vpl,Rd": Value(plastic.amount, "force"), **values, "T_Ed/T_Rd": only(t > 0, t)}
        return Working(np.where(t > 0, "6.2.7, Eq. 6.25", clause), V, left * plastic.amount, "force", values)

    utilization = cross_section.shear_with_torsion(v, t, is_i(section.shape))
    return Check(name, utilization, working), v / (left + TINY)


def _combined(
    section: Columns, member: Member, forces: Demands, vz: Array, vy: Array | None = None, t: Array | None = None
) -> Check:
    """Axial force, bending and shear together: 6.2.8 to 6.2.10. `vy` and `t` are None in a plane model."""
    Mz = None if vy is None else forces.moment_minor
    behaviour = Behaviour.under(section, forces.compression, Mz)
    gamma, N_pl = member.gamma_M0, section.A * section.Fy
    n = gamma * np.maximum(forces.tension / N_pl, forces.compression / behaviour.N)
    my = gamma * forces.moment / behaviour.My
    mz = None if Mz is None else gamma * Mz / behaviour.Mz(section)
    ay, az = np.minimum(section.a_y, 0.5), None if Mz is None else np.minimum(section.a_z, 0.5)
    sheared = (vz > 0.5).any() or (vy is not None and (vy > 0.5).any())
    left_N, left_My, left_Mz = _left_by_shear(section, vz, vy) if sheared else (np.ones(1),) * 3
    if sheared:
        n, my, ay = n / left_N, my / left_My, np.maximum(1 - (1 - ay) / left_N, 0.0)
        if mz is not None and az is not None:
            mz, az = mz / left_Mz, np.maximum(1 - (1 - az) / left_N, 0.0)
    utilization = _plastic(section, n, my, mz, ay, az)
    if behaviour.elastic.any():  # Eqs. 6.42 and 6.44
        flexure = my if mz is None else np.where(section.shape == Shape.ROUND, np.hypot(my, mz), my + mz)
        utilization = blend(utilization, n + flexure, behaviour.elastic)
    if sheared:  # this keeps the value 1 where it is, and the rest bounded as a resistance vanishes
        utilization = blend(
            1.0, utilization, np.minimum(left_N, left_My if mz is None else np.minimum(left_My, left_Mz))
        )
    if t is not None:  # the yield criterion of 6.2.1(5)
        utilization = np.hypot(utilization, t)

    def explain() -> Explained:
        plastic, held = behaviour.elastic < 1, np.minimum(n, 1.0)
        tube, tube_share = section.shape == Shape.ROUND, cross_section.tube_moment_share(held)
        My_Rd = behaviour.My * left_My / gamma
        values = {
            "class": behaviour.number(),
            "N_Ed": Value(np.maximum(forces.tension, forces.compression), "force"),
            "n": Value(n),
            "My,Ed": Value(forces.moment, "moment"),
            "My,Rd": Value(My_Rd, "moment"),
            "a": only(plastic, ay),
            "MN,y,Rd": only(
                plastic, My_Rd * np.where(tube, tube_share, cross_section.linear_moment_share(held, ay)), "moment"
            ),
            "rho": only(vz > 0.5, cross_section.shear_reduction(vz)),
        }
        if Mz is not None and az is not None and vy is not None and t is not None:
            Mz_Rd, flanged = behaviour.Mz(section) * left_Mz / gamma, is_i(section.shape)
            share = np.where(
                flanged, cross_section.flange_moment_share(held, az), cross_section.linear_moment_share(held, az)
            )
            alpha, beta = cross_section.biaxial_exponents(held, flanged)
            values |= {
                "Mz,Ed": Value(Mz, "moment"),
                "Mz,Rd": Value(Mz_Rd, "moment"),
                "MN,z,Rd": only(plastic, Mz_Rd * np.where(tube, tube_share, share), "moment"),
                "a_f": only(plastic & (section.shape == Shape.BOX), az),
                "alpha": only(plastic & ~tube, alpha),
                "beta": only(plastic & ~tube, beta),
                "rho_minor": only(vy > 0.5, cross_section.shear_reduction(vy)),
                "T_Ed/T_Rd": only(t > 0, t),
            }
        clause = np.where(plastic, "6.2.9.1", np.where(behaviour.slender > 0, "6.2.9.3", "6.2.9.2"))
        return np.char.add(clause, np.where(left_N < 1, " with 6.2.8 and 6.2.10", "")), values

    return equation("combined section forces", utilization, member.bends, explain)


def _with_slender_web(
    combined: Check, section: Columns, member: Member, forces: Demands, left: Array | None = None
) -> Check:
    """The worse of `combined` and EN 1993-1-5, 7.1. `left` is the share of the shear resistance that torsion leaves."""
    slender = resistances.buckles_in_shear(section)
    if not slender.any():
        return combined
    gamma, Vbw = member.gamma_M0, resistances.web_in_shear(section, member)
    v = forces.shear / (Vbw if left is None else Vbw * left + TINY)
    N, area = np.maximum(forces.tension, forces.compression), section.Af + section.Aw
    m = gamma * forces.moment / section.Mpl_Rk
    if left is not None:
        m = m + gamma * forces.moment_minor / section.Mz_Rk
    n, flanges = gamma * N / (area * section.Fy), section.Mf_Rk / section.Mpl_Rk
    utilization = plates.bending_with_shear(n, m, v, flanges, section.Af / area)
    # 7.1(4) and (5): a web that is all in compression gets no help from the flanges.
    unaided = np.maximum(combined.utilization + cross_section.shear_reduction(v), utilization)
    utilization = blend(utilization, unaided, past(gamma * forces.compression, section.Aw * section.Fy))

    def explain() -> Explained:
        return "EN 1993-1-5, 7.1", {
            "N_Ed": Value(N, "force"),
            "My,Ed": Value(forces.moment, "moment"),
            "V_Ed": Value(forces.shear, "force"),
            "Mpl,Rd": Value(section.Mpl_Rk / gamma, "moment"),
            "Mf,Rd": Value(section.Mf_Rk / gamma, "moment"),
            "Vbw,Rd": Value(Vbw, "force"),
            "eta_1": Value(m),
            "eta_3": Value(np.minimum(v, 1 / LEAST_LEFT)),
        }

    check = equation(combined.name, past(v, np.array(0.5)) * utilization, slender & member.bends, explain)
    return either(check.utilization > combined.utilization, check, combined)


def _plastic(section: Columns, n: Array, my: Array, mz: Array | None, ay: Array, az: Array | None) -> Array:
    """6.2.9.1."""
    if mz is None or az is None:
        utilization = cross_section.linear_utilization(n, my, ay)
    else:
        utilization = cross_section.biaxial_utilization(n, my, mz, ay, az, is_i(section.shape))
    if (tube := section.shape == Shape.ROUND).any():
        utilization = np.where(
            tube, cross_section.tube_utilization(n, my if mz is None else np.hypot(my, mz)), utilization
        )
    return utilization


def _left_by_shear(section: Columns, vz: Array, vy: Array | None) -> tuple[Array, Array, Array]:
    """The shares of the resistances to N, My and Mz that remain when each shear area yields at (1 - ρ)·fy."""
    tube, flanged = section.shape == Shape.ROUND, is_i(section.shape)
    webs = cross_section.shear_reduction(vz)
    # A tube has had both shears as one.
    flanges = 0.0 if vy is None else np.where(tube, 0.0, cross_section.shear_reduction(vy))
    area, major = np.where(tube, 1.0, section.Av_z / section.A), np.minimum(section.web_moment_share, 1.0)
    lost_N = webs * area + (0.0 if vy is None else flanges * section.Av_y / section.A)
    lost_My = webs * major + flanges * (1 - major)
    # About z the web of an I carries next to nothing, while the webs of a box carry most.
    minor = np.where(flanged, section.d * section.tw**2, 2 * area * section.A * section.bf) / (4 * section.Zy)
    minor = np.where(tube, 1.0, np.minimum(minor, 1.0))
    lost_Mz = webs * minor + flanges * (1 - minor)
    left_N, left_My, left_Mz = (np.maximum(1 - lost, LEAST_LEFT) for lost in (lost_N, lost_My, lost_Mz))
    return left_N, left_My, left_Mz
