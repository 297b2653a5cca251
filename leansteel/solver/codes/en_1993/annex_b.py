"""EN 1993-1-1:2005, Annex B: the interaction factors of 6.3.3.

n is N_Ed over the buckling resistance about the axis in question. `elastic` is 0 for classes 1 and 2, and 1 for
classes 3 and 4.
"""

from collections.abc import Sequence

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.codes.limit_states import TINY

SWAY_MODE = 0.9  # Cm of a member that buckles by swaying: the note to Table B.3


def equivalent_moment(moments: Sequence[Array]) -> Array:
    """Cm by Table B.3, from the moments at the ends and quarter points.

    The table's column for uniform load is never below that for a point load, so it serves for both. The span moment
    is that of a parabola through one of the three inner points, taking whichever bulges most to either side.
    """
    start, first, middle, last, end = moments
    mean, slope = (start + end) / 2, (end - start) / 4
    near, far = mean + (first + slope - mean) / 0.75, mean + (last - slope - mean) / 0.75
    spans = np.array([np.maximum(np.maximum(near, far), middle), np.minimum(np.minimum(near, far), middle)])
    Mh = np.where(np.abs(start) >= np.abs(end), start, end)
    other = start + end - Mh
    Mh = np.where(Mh == 0, TINY, Mh)
    reversal = np.minimum(other / Mh, 0.0)  # ψ, where it is negative
    alpha_s, alpha_h = spans / Mh, Mh / spans
    ends_govern = np.where(alpha_s >= 0, 0.2 + 0.8 * alpha_s, 0.1 * (1 - reversal) - 0.8 * alpha_s)
    span_governs = 0.95 + 0.05 * alpha_h * np.where(alpha_h < 0, 1 + 2 * reversal, 1.0)
    return np.maximum(np.where(np.abs(alpha_s) <= 1, ends_govern, span_governs).max(axis=0), 0.4)


def in_plane(Cm: Array, slenderness: Array, n: Array, elastic: Array, flanges: Array | None = None) -> Array:
    """kyy or kzz, Table B.1. `flanges` marks I sections that are bent about z."""
    held = np.minimum(slenderness, 1.0)
    plastic = held - 0.2 if flanges is None else np.where(flanges, 2 * held - 0.6, held - 0.2)
    return Cm * (1 + blend(plastic, 0.6 * held, elastic) * n)


def minor_on_major(kzz: Array, elastic: Array) -> Array:
    """kyz, Table B.1."""
    return blend(0.6, 1.0, elastic) * kzz


def major_on_minor(kyy: Array, elastic: Array) -> Array:
    """kzy of a member that does not twist, Table B.1."""
    return blend(0.6, 0.8, elastic) * kyy


def major_on_minor_twisting(CmLT: Array, slenderness: Array, n: Array, elastic: Array) -> Array:
    """kzy of a member that can twist, Table B.2."""
    drop = np.minimum(slenderness, 1.0) * n / (CmLT - 0.25)
    return blend(np.minimum(0.6 + slenderness, 1 - 0.1 * drop), 1 - 0.05 * drop, elastic)


def blend(first: Array | float, second: Array | float, share: Array) -> Array:
    """`first` at a share of 0, and `second` at 1."""
    return first + share * (second - first)
