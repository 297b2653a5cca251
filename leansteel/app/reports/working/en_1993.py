"""The formulas of EN 1993-1-1. Section properties have the names that results give them: `Ix` is printed as Iy."""

from collections.abc import Iterator

from leansteel.app.reports.working.sheet import WARPING, Sheet, against

_AREAS = ("A", "Aeff")
_TWIST = "{T_Ed/T_Rd}"
_MY, _MZ = "{My,Ed} / {My,Rd}", "{Mz,Ed} / {Mz,Rd}"
_NY, _NZ = "N_Ed / {Nb,y,Rd}", "N_Ed / {Nb,z,Rd}"


def _reduction(chi: str, axis: str, slenderness: str, alpha: str) -> str:
    """Eqs. 6.49 and 6.56."""
    return (
        f"Phi_{axis} = 0.5 * (1 + {alpha} * ({slenderness} - 0.2) + {slenderness}**2); "
        f"{chi} = 1 / (Phi_{axis} + sqrt(Phi_{axis}**2 - {slenderness}**2))"
    )


def _rolled(chi: str, cap: str = "{}") -> str:
    """Eq. 6.57."""
    curve = "1 / (Phi_LT + sqrt(Phi_LT**2 - beta_LT * lambda_LT**2))"
    return (
        "6.3.2.3: Phi_LT = 0.5 * (1 + alpha_LT * (lambda_LT - lambda_LT0) + beta_LT * lambda_LT**2); "
        f"{chi} = {cap.format(curve)}"
    )


def _buckling() -> Iterator[str]:
    yield "{Ncr,y} = pi**2 * E * Ix / Lx**2"
    yield "{Ncr,y} = pi**2 * E * A * ry_leg**2 / max(Lx, Ly)**2"
    yield from (f"{{Ncr,z}} = pi**2 * E * Iy / {length}**2" for length in ("Ly", "Lx"))
    yield "{Ncr,T} = A / (Ix + Iy) * (G * J + pi**2 * E * Cw / Lt**2)"
    for area in _AREAS:
        yield from (f"lambda_{axis} = sqrt({area} * Fy / {{Ncr,{axis}}})" for axis in "yz")
        yield f"lambda_T = sqrt({area} * Fy / {{Ncr,TF}})"
    yield from ("{lambda_eff,y} = 0.5 + 0.7 * lambda_y", "{lambda_eff,v} = 0.35 + 0.7 * lambda_z")
    yield from (_reduction(f"chi_{axis}", axis, f"lambda_{axis}", f"alpha_{axis}") for axis in "yz")
    torsional = _reduction("chi_z", "T", "lambda_T", "alpha_z")
    yield from (torsional, *(f"lambda_T = sqrt({area} * Fy / {{Ncr,T}}); {torsional}" for area in _AREAS))
    yield "BB.1.2: " + _reduction("chi", "y", "{lambda_eff,y}", "alpha_y")
    yield "BB.1.2: " + _reduction("chi", "v", "{lambda_eff,v}", "alpha_z")
    yield "chi = min(chi_y, chi_z)"
    yield from (
        f"{{Nb,Rd}} = {chi} * {area} * Fy / gamma_M1" for chi in ("chi", "min(chi_y, chi_z)") for area in _AREAS
    )


def _shear() -> Sheet:
    ways = [
        "{Vpl,Rd} = Av * Fy / (sqrt(3) * gamma_M0)",
        "{Vc,Rd} = {Vpl,Rd}",
        "{Vc,Rd} = Av * Fy / (sqrt(3) * gamma_M0)",
        "{Vc,Rd} = min({Vpl,Rd}, {Vb,Rd})",
        "utilization = V_Ed / {Vc,Rd}",
        # Eqs. 6.26 and 6.28, rearranged to grow in proportion to the load.
        f"utilization = {_TWIST} / 2.5 + sqrt(({_TWIST} / 2.5)**2 + (V_Ed / {{Vpl,Rd}})**2)",
        f"utilization = V_Ed / {{Vpl,Rd}} + {_TWIST}",
    ]
    return Sheet(ways, "V_Ed", "Vc,Rd")


def _section_sums() -> Iterator[tuple[str, str]]:
    """6.2.1(7) and 6.2.9: each sum, after the formulas that it needs."""
    for moments in (f"{_MY} + {_MZ}", _MY, f"sqrt(({_MY})**2 + ({_MZ})**2)"):
        yield from (("", f"n + {moments}"), ("", f"n + {moments} + {{lost to shear}}"))
    yield "6.2.9.1: ", f"max({_MY}, n + (1 - 0.5 * a) * ({_MY}))"
    for moment in (_MY, f"sqrt(({_MY})**2 + ({_MZ})**2)"):  # a round tube
        yield f"6.2.9.1: m = {moment}; Sigma = m + n**1.7; ", "max(Sigma**(Sigma / (m + 1.7 * n**1.7)), m, n)"
    # Σ is Eq. 6.41. Both moments are raised by k, until the worse of them alone is as severe as the pair.
    both = (
        "6.2.9.1: u_y = {My,Ed} / {MN,y,Rd}; u_z = {Mz,Ed} / {MN,z,Rd}; Sigma = u_y**alpha + u_z**beta; "
        "k = max(Sigma**(Sigma / (alpha * u_y**alpha + beta * u_z**beta)) / max(u_y, u_z), 1); "
    )
    yield f"{both}m_y = k * ({_MY}); ", "max(m_y, n + (1 - 0.5 * a) * m_y)"
    minor = f"{both}m_z = k * ({_MZ}); "
    yield from ((minor, "m_z"), (minor, "n + (1 - 0.5 * a_f) * m_z"))
    yield f"{minor}B = 2 * a * n - m_z * (1 - a)**2; ", "2 * n**2 / (B + sqrt(B**2 + 4 * (1 - 2 * a) * n**2))"


def _combined() -> Iterator[str]:
    yield "n = gamma_M0 * N_Ed / (A * Fy)"
    for axis, key in (("y", "x"), ("z", "y")):
        yield from (f"{{M{axis},Rd}} = {modulus}{key} * Fy / gamma_M0" for modulus in "ZS")
    yield "{MN,y,Rd} = {My,Rd} * min((1 - n) / (1 - 0.5 * a), 1)"
    yield "EN 1993-1-5: utilization = eta_1 + (1 - {Mf,Rd} / {Mpl,Rd}) * (2 * eta_3 - 1)**2"
    yield from (f"{before}utilization = {total}" for before, total in _section_sums())
    yield from (f"{before}u = {total}; utilization = sqrt(u**2 + {_TWIST}**2)" for before, total in _section_sums())


def _with_bending(axis: str) -> Sheet:
    """Eqs. 6.61 and 6.62, with the factors of Annex B."""
    total = f"utilization = N_Ed / {{Nb,{axis},Rd}} + k{axis}y * ({{My,Ed}} / {{Mb,Rd}})"
    weakest = "N_Ed / min({Nb,y,Rd}, {Nb,z,Rd})"
    ways = [
        *(f"{{Nb,{each},Rd}} = chi_{each} * A * Fy / gamma_M1" for each in "yz"),
        *(f"kyy = Cmy * (1 + {rise} * ({_NY}))" for rise in ("(min(lambda_y, 1) - 0.2)", "0.6 * min(lambda_y, 1)")),
        *(
            f"kzz = Cmz * (1 + {rise} * ({_NZ}))"
            for rise in ("(2 * min(lambda_z, 1) - 0.6)", "(min(lambda_z, 1) - 0.2)", "0.6 * min(lambda_z, 1)")
        ),
        *(f"k{axis}{of} = max(Cm{of} * (1 + 0.6 * min({{lambda}}, 1) * ({weakest})), 1)" for of in "yz"),
        *("kyz = 0.6 * kzz", "kyz = kzz", "kzy = 0.6 * kyy", "kzy = 0.8 * kyy", "kzy = 0.6 + lambda_z"),
        *(f"kzy = 1 - {drop} * min(lambda_z, 1) / (CmLT - 0.25) * ({_NZ})" for drop in (0.1, 0.05)),
    ]
    return Sheet([*ways, f"{total} + k{axis}z * ({_MZ})", total])


_CAPPED = "min({}, 1, 1 / lambda_LT**2)"
SHEETS = {
    "tension": against(
        "N_Ed",
        "Nt,Rd",
        "{Npl,Rd} = A * fy / gamma_M0",
        "{Nu,Rd} = beta * Anet * Fu / gamma_M2",
        "Eq. 3.11: {Nu,Rd} = 2 * (e2 - 0.5 * d0) * t * Fu / gamma_M2",
        "{Nu,Rd} = 0.9 * net_area * A * Fu / gamma_M2",
        "{Ft,Rd} = 0.9 * As * Fu / gamma_M2_joints",
        *(f"{{Nt,Rd}} = min({{Npl,Rd}}, {{{other}}})" for other in ("Nu,Rd", "Ft,Rd")),
        "{Nt,Rd} = {Npl,Rd}",
        "{Nt,Rd} = Aeff * fy / gamma_M0",
    ),
    "compression": against(
        "N_Ed",
        "Nc,Rd",
        *(f"{{Nc,Rd}} = {area} * Fy / gamma_M0" for area in _AREAS),
        "{Nc,Rd} = Aeff * Fy / ((1 + {e·Aeff/W}) * gamma_M0)",
    ),
    "buckling": against("N_Ed", "Nb,Rd", *_buckling()),
    "bending": against("My,Ed", "Mc,y,Rd", "{Mc,y,Rd} = W * fy / gamma_M0"),
    "minor bending": against("Mz,Ed", "Mc,z,Rd", "{Mc,z,Rd} = W * fy / gamma_M0"),
    "shear": _shear(),
    "minor shear": _shear(),
    "torsion": against("T_Ed", "T_Rd", "T_Rd = T_Rk / gamma_M0"),
    "combined section forces": Sheet(list(_combined())),
    "lateral-torsional buckling": against(
        "My,Ed",
        "Mb,Rd",
        "Mcr = C1 * (pi**2 * E * Iy / L**2) * sqrt(Cw / Iy + L**2 * G * J / (pi**2 * E * Iy))",
        "Mcr = C1 * (pi / L) * sqrt(E * Iy * G * J)",
        "lambda_LT = sqrt(Wy * Fy / Mcr)",
        _rolled("chi_LT_unmodified"),
        "chi_LT = " + _CAPPED.format("chi_LT_unmodified / f"),
        _rolled("chi_LT"),
        _rolled("chi_LT", _CAPPED),
        _reduction("chi_LT", "LT", "lambda_LT", "alpha_LT"),
        "{Mb,Rd} = chi_LT * Wy * Fy / gamma_M1",
    ),
    "in-plane buckling with bending": _with_bending("y"),
    "out-of-plane buckling with bending": _with_bending("z"),
    "warping": WARPING,
}
