"""EN 1993-1-1:2005, 5.3.2, 6.3.1 and 6.3.2: imperfections, and the buckling of members."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.codes.limit_states import TINY

A0, A, B, C, D = 0.13, 0.21, 0.34, 0.49, 0.76  # the imperfection factor of each curve, Tables 6.1 and 6.3
GREATEST_C1 = 2.5


def sway_imperfection(height_in_metres: float, columns: int) -> float:
    """φ, Eq. 5.5."""
    alpha_h = max(2 / sqrt(max(height_in_metres, 4.0)), 2 / 3)
    return alpha_h * sqrt(0.5 * (1 + 1 / columns)) / 200


def rolled_curves(aspect: Array, tf_in_mm: Array, s460: Array) -> tuple[Array, Array]:
    """α about y and z for a rolled I with h/b = `aspect`, Table 6.2."""
    rows = [tf_in_mm > 100, (aspect > 1.2) & (tf_in_mm <= 40)]
    high = np.select(rows, [C, A0], A)
    return np.where(s460, high, np.select(rows, [D, A], B)), np.where(s460, high, np.select(rows, [D, B], C))


def welded_curves(tf_in_mm: Array) -> tuple[Array, Array]:
    """α about y and z for a welded I, Table 6.2."""
    return np.where(tf_in_mm <= 40, B, C), np.where(tf_in_mm <= 40, C, D)


def hollow_curve(cold_formed: Array, s460: Array) -> Array:
    """α, Table 6.2."""
    return np.where(cold_formed, C, np.where(s460, A0, A))


def lateral_curve(aspect: Array, welded: Array, general: bool) -> Array:
    """α_LT of an I section: Table 6.4 for the general case, or else Table 6.5."""
    stocky, deep = (A, B) if general else (B, C)
    return np.where(aspect <= 2, np.where(welded, C, stocky), np.where(welded, D, deep))


def reduction(slenderness: Array, alpha: Array, plateau: Array | float = 0.2, beta: Array | float = 1.0) -> Array:
    """χ: Eqs. 6.49 and 6.56, or with a longer plateau and β < 1, Eq. 6.57 before its cap of 1/λ²."""
    square = beta * slenderness**2
    phi = 0.5 * (1 + alpha * np.maximum(slenderness - plateau, 0.0) + square)
    return np.minimum(1 / (phi + np.sqrt(phi**2 - square)), 1.0)


def euler_force(E: Array, I: Array, length: Array) -> Array:
    """Ncr for flexural buckling."""
    return np.pi**2 * E * I / length**2


def torsional_force(E: Array, G: Array, It: Array, Iw: Array, polar_radius_squared: Array, length: Array) -> Array:
    """Ncr,T of a doubly symmetric section, for 6.3.1.4."""
    return (G * It + euler_force(E, Iw, length)) / polar_radius_squared


def critical_moment(E: Array, G: Array, Iz: Array, It: Array, Iw: Array, length: Array) -> Array:
    """Mcr under uniform moment, between fork supports."""
    return np.sqrt(euler_force(E, Iz, length) * (G * It + np.fmax(euler_force(E, Iw, length), 0.0)))


def moment_gradient(sagging: Array, hogging: Array, moments: Sequence[Array]) -> Array:
    """C1 for loads at the shear centre. The Eurocode gives none; this is the quarter-point formula of CSA S16, 13.6,
    lowered where the moment diagram is not straight.

    `sagging` and `hogging` are the greatest of M and of -M. Five moments do not tell what lies between them, and the
    formula alone can be well over the elastic solution. So whatever a peak has over the five is added to the middle
    one, and `doubt` grows with the diagram's bend at the outer quarter points, and where loads oppose each other.
    Its factors are fitted to keep C1 below Rayleigh-Ritz solutions wherever the loads all act the same way.
    """
    five = np.asarray(moments)
    hidden = np.maximum(np.maximum(sagging - five.max(axis=0), hogging + five.min(axis=0)), 0.0)
    greatest = np.maximum(sagging, hogging) + TINY
    Ma, Mb, Mc = five[1] / greatest, (np.abs(five[2]) + hidden) / greatest, five[3] / greatest
    bends = np.diff(five, 2, axis=0) / greatest
    opposed = np.maximum(np.minimum(bends.max(axis=0), -bends.min(axis=0)), 0.0)
    doubt = 3.6 * np.abs(bends[::2]).max(axis=0) * (Mb**2 + np.abs(Ma**2 - Mc**2)) + 4 * opposed
    C1 = 4 / np.sqrt(1 + 4 * (Ma**2 + Mc**2) + 7 * Mb**2 + doubt)
    return np.minimum(np.maximum(C1, 1.0), GREATEST_C1)


def modification(slenderness: Array | float, C1: Array) -> Array:
    """f of 6.3.2.3(2), with kc = 1/√C1 as in the UK National Annex. It is least at a slenderness of 0.8."""
    kc = 1 / np.sqrt(np.maximum(C1, 1.0))
    return np.minimum(1 - 0.5 * (1 - kc) * (1 - 2 * (slenderness - 0.8) ** 2), 1.0)
