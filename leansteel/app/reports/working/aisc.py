"""The formulas of AISC 360-22, of the Specification of 1963 with its plastic design, and of plain allowable stress."""

from collections.abc import Iterator

from leansteel.app.reports.working.sheet import WARPING, Sheet, against

_FLEXURE = ("Mrx / Mcx + Mry / Mcy", "Mrx / Mcx")


def _available(strength: str, nominal: str, factor: str = "") -> tuple[str, str]:
    """By LRFD or by ASD. Only the factors of the method in use are known, so only its formula applies."""
    return f"{strength} = phi{factor} * {nominal}", f"{strength} = {nominal} / Omega{factor}"


def _compression() -> Iterator[str]:
    yield "Fez = (pi**2 * E * Cw / Lt**2 + G * J) / (Ix + Iy)"
    for ratio in ("{(Lc/r)m}", "{Lcy/ry}", "{Lcx/rx}"):  # Eq. E4-3, about whichever axis is that of symmetry
        yield (
            f"E4-3: Fes = pi**2 * E / {ratio}**2; "
            "Fe = (Fes + Fez) / (2 * H) * (1 - sqrt(1 - 4 * Fes * Fez * H / (Fes + Fez)**2))"
        )
    yield "E4-2: Fe = Fez"
    for ratio in ("{Lc/r}", "max({Lcx/rx}, {(Lc/r)m})", "max(Lx / rx, Ly / ry)", "max({Lcx/rx}, {Lcy/ry})"):
        yield f"Fe = pi**2 * E / {ratio}**2"
    yield from ("Fn = 0.658**(Fy / Fe) * Fy", "Fn = 0.877 * Fe", "Pn = Fn * A", "Pn = Fn * Ae")
    yield from _available("Pc", "Pn")


def _flexure() -> Iterator[str]:
    yield from ("Mp = Fy * Zx", "My = Fy * Sx", "Mr = 0.7 * Fy * Sx", "Lp = 1.76 * ry * sqrt(E / Fy)")
    for Lb in ("Lb_equivalent", "Lb"):
        yield f"Mcr = Cb * pi**2 * E * Sx / ({Lb} / rts)**2 * sqrt(1 + 0.078 * (J / (Sx * ho)) * ({Lb} / rts)**2)"
        yield f"lateral: Mn = Cb * (Mp - (Mp - Mr) * (({Lb} - Lp) / (Lr - Lp)))"
    yield "F9.2: Mn = Mp - (Mp - My) * ((Lb - Lp) / (Lr - Lp))"
    for curve in ("(1.92 - 1.17 * sqrt(My / Mcr)) * My", "(0.92 - 0.17 * Mcr / My) * Mcr", "Mcr"):
        yield f"lateral: Mn = {curve}"
    yield from (f"yielding: Mn = {limit}" for limit in ("Mp", "1.5 * My", "My"))
    yield (
        "F3: {lambda} = bf / (2 * tf); lambda_p = 0.38 * sqrt(E / Fy); lambda_r = sqrt(E / Fy); "
        "Mn = Mp - (Mp - Mr) * (({lambda} - lambda_p) / (lambda_r - lambda_p))"
    )
    yield from _available("Mcx", "Mn")


def _shear(*areas: str) -> Sheet:
    """Of a wall that does not buckle."""
    by_clause = [*areas, "G5: (A / 2)"]
    ways = (f"{clause}: Vn = 0.6 * Fy * {area}" for clause, _, area in (each.partition(": ") for each in by_clause))
    return against("Vr", "Vc", *ways, *_available("Vc", "Vn", "_v"))


SHEETS_360 = {
    "tension": against(
        "Pr",
        "Pc",
        "Ae = U * An",
        *_available("Pc_yielding", "Fy * A"),
        *_available("Pc_rupture", "Fu * Ae", "_r"),
        "Pc = min(Pc_yielding, Pc_rupture)",
        "Pc = Pc_yielding",
    ),
    "compression": against("Pr", "Pc", *_compression()),
    "flexure": against("Mrx", "Mcx", *_flexure()),
    "minor flexure": against(
        "Mry", "Mcy", "F6: Mn = min(Fy * Zy, 1.6 * Fy * Sy)", "Mn = Fy * Zy", *_available("Mcy", "Mn")
    ),
    "shear": _shear("G2: d * tw", "G3: d * tw", "G3: d * t", "G3: 2 * d * t", "G4: 2 * (d - 3 * t) * t"),
    "minor shear": _shear("G6: 2 * bf * tf", "G6: bf * tf", "G3: bf * t", "G4: 2 * (bf - 3 * t) * t"),
    "torsion": against("Tr", "Tc", "Tn = 0.6 * Fy * C", "Tn = 0.6 * Fy * J / max(tf, tw)", *_available("Tc", "Tn")),
    "axial force and flexure": Sheet(
        [
            *(f"H1-1a: utilization = Pr / Pc + 8 / 9 * ({flexure})" for flexure in _FLEXURE),
            *(f"H1-1b: utilization = Pr / (2 * Pc) + {flexure}" for flexure in _FLEXURE),
            *(f"H2-1: utilization = Pr / Pc + {flexure}" for flexure in _FLEXURE),
            "H1.3(a): utilization = Pr / Pcx + 8 / 9 * (Mrx / {Mcx in plane})",
            "H1.3(a): utilization = Pr / (2 * Pcx) + Mrx / {Mcx in plane}",
            "H1.3(b): utilization = Pr / Pcy * (1.5 - 0.5 * (Pr / Pcy)) + (Mrx / (Cb * {Mcx at Cb = 1}))**2",
        ]
    ),
    "torsion with other forces": Sheet(
        [
            "H3-6: utilization = {Pr/Pc} + {Mr/Mc} + ({Vr/Vc} + {Tr/Tc})**2",
            "0.2 Tc: utilization = {Tr/Tc} / 0.2",
            "H3-8: utilization = {Vr/Vc} + {Tr/Tc}",
        ]
    ),
    "warping": WARPING,
}

SHEETS_1963 = {
    "compression": Sheet(
        [
            "Cc = sqrt(2 * pi**2 * E / Fy); "
            "Fa = (1 - {KL/r}**2 / (2 * Cc**2)) * Fy / (5 / 3 + 3 * {KL/r} / (8 * Cc) - {KL/r}**3 / (8 * Cc**3))",
            "Fa = 12 * pi**2 * E / (23 * {KL/r}**2)",
            "{F'e} = 12 * pi**2 * E / (23 * {KL/r}**2)",
            "(7a): utilization = fa / Fa + Cm * fb / ((1 - fa / {F'e}) * Fb)",
            "(6): utilization = fa / Fa + fb / Fb",
            "utilization = fa / Fa",
        ]
    ),
    "tension": Sheet(["utilization = ft / Ft + fb / Fb", "utilization = ft / Ft"]),
    "bending": against("fb", "Fb"),
    "yield": Sheet(["utilization = fa / Ft + fb / Fb"]),
}

SHEETS_PLASTIC = {
    "bending": against("M", "Mp", "Mp = Fy * Z"),
    "compression": Sheet(["utilization = M / (1.18 * Mp) + P / Py"]),
    "tension": Sheet(["utilization = M / (1.18 * Mp) + T / Py"]),
    "column": Sheet(["utilization = (M / Mp + G * (P / Py)) / B"]),
    "single_curvature": Sheet(["u = M / Mp + K * (P / Py); utilization = (u + sqrt(u**2 + 4 * J * (P / Py)**2)) / 2"]),
    "sway": Sheet(["utilization = 2 * P / Py + {l/r} / 70"]),
    "shear": against("V", "Vp"),
}

_STRESSES = ("f = N / A + M / Sx + M_minor / Sy", "f = N / A + M / Sx", "f = N / A")
SHEETS_OF_STRESS = {
    "tension": against("f", "F_t", *_STRESSES),
    "compression": against("f", "F_c", *_STRESSES),
    "euler": against("f", "F_e", "f = N / A"),
}
