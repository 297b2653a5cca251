"""AISC 360-22, Chapter E: members in compression."""

import numpy as np

from leansteel.solver.arrays import Array

# Table E7.1: the imperfection factors (c1, c2) of a plate's effective width.
STIFFENED = (0.18, 1.31)
HSS_WALL = (0.20, 1.38)
UNSTIFFENED = (0.22, 1.49)


def flexural_buckling_stress(E: Array, slenderness: Array) -> Array:
    """Fe, Eq. E3-4."""
    return np.pi**2 * E / slenderness**2


def torsional_buckling_stress(E: Array, G: Array, Cw: Array, J: Array, polar: Array, Lcz: Array) -> Array:
    """Fe of a doubly symmetric member, Eq. E4-2; `polar` is Ix + Iy."""
    return (np.pi**2 * E * Cw / Lcz**2 + G * J) / polar


def nominal_stress(Fy: Array, Fe: Array) -> Array:
    """Fn, Eqs. E3-2 and E3-3."""
    q = Fy / Fe
    return np.where(q <= 2.25, 0.658**q * Fy, 0.877 * Fe)


def flange_restraint(web_slenderness: Array) -> Array:
    """kc, from h/tw: note [a] to Table B4.1."""
    return np.clip(4 / np.sqrt(web_slenderness), 0.35, 0.76)


def lost_width(slenderness: Array, c1: Array | float, c2: Array | float) -> Array:
    """1 - be/b, Eqs. E7-2, E7-3 and E7-5; `slenderness` is (λ/λr)·√(Fn/Fy)."""
    root = c2 / slenderness  # √(Fel/Fn)
    return np.where(slenderness > 1, np.maximum(1 - (1 - c1 * root) * root, 0.0), 0.0)


def round_effective_share(E: float, Fy: Array, slenderness: Array) -> Array:
    """Ae/Ag of a round HSS, from D/t: Eqs. E7-6 and E7-7."""
    return np.minimum(0.038 * E / (Fy * slenderness) + 2 / 3, 1.0)
