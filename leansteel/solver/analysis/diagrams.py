"""Force and deflection diagrams along members, and their peaks.

At first order a moment is a cubic along each stretch and a deflection a quintic, so their peaks are exact. At second
order the values at the cuts are exact, and the same polynomials fill in between them.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from leansteel.solver.analysis.cubics import Cubic
from leansteel.solver.analysis.element import Forces
from leansteel.solver.analysis.loading import integrals
from leansteel.solver.analysis.powers import powers
from leansteel.solver.analysis.stretches import Cases
from leansteel.solver.arrays import Array, sum_by

# From the value, slope and curvature at t = 0 and then at t = 1, to the coefficients of t⁰ to t⁵.
_QUINTIC = np.linalg.inv(
    [[np.polynomial.Polynomial.basis(n).deriv(order)(t) for n in range(6)] for t in (0, 1) for order in range(3)]
)
_SAMPLES = np.linspace(0, 1, 5)


class Diagrams:
    """The demands on each entry of `cases`. `forces` has arrays of shape (..., cases)."""

    def __init__(self, cases: Cases, forces: Forces, axial: Array | None = None) -> None:
        """`axial` is false for the entries whose axial force is to be left out."""
        self.cases, self._forces, self._axial = cases, forces, axial
        self._structure, self._loading = cases.stretches.structure, cases.stretches.loading
        self._moments: dict[int, Cubic] = {}

    def _entries(self, name: str) -> Array:
        values = self._forces[name]
        return values if len(self.cases) == len(self.cases.member) else values.take(self.cases.case, axis=-1)

    @cached_property
    def _nothing(self) -> Array:
        return np.zeros((1, len(self.cases)))

    def _integrals(self, plane: int, orders: Sequence[int]) -> list[Array]:
        """(..., 2, entries) at both ends of each entry: the shear (order 1), moment (2), EI·slope, EI·deflection."""
        lam = self._entries(f"lam{plane}")[..., None, :] if f"lam{plane}" in self._forces else None
        C = powers(lam, self.cases.x, max(orders))
        M, V = (self._entries(f"{name}{plane}")[..., None, :] for name in "MV")
        found = [V * C[n - 1] + (M * C[n - 2] if n > 1 else 0.0 if lam is None else M * lam * C[1]) for n in orders]
        if f"w{plane}" in self._forces:
            w = self._entries(f"w{plane}")[..., None, :]
            found = [value + w * C[n] for value, n in zip(found, orders, strict=True)]
        if len(self._loading.onsets):
            entry, distances, amounts = self.cases.onsets
            C = powers(None if lam is None else lam[..., entry], distances, max(orders) + 1)
            for i, n in enumerate(orders):
                terms = integrals(amounts[:, plane + 1], C, n)
                if f"tilt{plane}" in self._forces:
                    terms = terms - self._entries(f"tilt{plane}")[..., None, entry] * integrals(amounts[:, 0], C, n)
                found[i] = found[i] + sum_by(entry, terms, len(self.cases))
        return found

    def bending(self, plane: int) -> Cubic:
        if plane not in self._moments:
            if plane >= self._structure.planes:
                return Cubic(*[self._nothing] * 4)
            V, M = self._integrals(plane, (1, 2))
            slopes = V * self.cases.span
            self._moments[plane] = Cubic(M[..., 0, :], M[..., 1, :], slopes[..., 0, :], slopes[..., 1, :])
        return self._moments[plane]

    @cached_property
    def axial(self) -> Cubic:
        N = self._entries("N")
        cubic = Cubic(N, N, self._nothing, self._nothing)
        if "wx" in self._forces:
            cases, w = self.cases, self._entries("wx")[..., None, :]
            shed, intensity = w * (cases.x - cases.L / 2), w * np.ones_like(cases.x)
            if len(self._loading.onsets):
                entry, distances, amounts = cases.onsets
                C, along = powers(None, distances, 3), amounts[:, 0]
                area = sum_by(entry, integrals(along, C, 2), len(cases))[1, cases.member_quarters[4] - 1]
                shed = shed + sum_by(entry, integrals(along, C, 1), len(cases)) - area / cases.L
                intensity = intensity + sum_by(entry, along[1] + along[2] * distances, len(cases))
            slopes = -intensity * cases.span
            cubic = Cubic(N - shed[..., 0, :], N - shed[..., 1, :], slopes[..., 0, :], slopes[..., 1, :])
        return cubic if self._axial is None else Cubic(*(part * self._axial for part in cubic))

    def _range(self, plane: int) -> tuple[Array, Array]:
        cubic = self.bending(plane)
        if self._curved(plane):
            return cubic.range()
        return np.minimum(cubic.start, cubic.end), np.maximum(cubic.start, cubic.end)

    def _curved(self, plane: int) -> bool:
        return f"w{plane}" in self._forces or f"lam{plane}" in self._forces

    def _shear(self, plane: int) -> Array:
        cubic = self.bending(plane)
        return (cubic.steepest() if self._curved(plane) else np.abs(cubic.start_slope)) / self.cases.span

    @cached_property
    def _axial_range(self) -> tuple[Array, Array]:
        return self.axial.range() if "wx" in self._forces else (self.axial.start, self.axial.start)

    @cached_property
    def tension(self) -> Array:
        return np.maximum(self._axial_range[1], 0.0)

    @cached_property
    def compression(self) -> Array:
        compression = np.maximum(-self._axial_range[0], 0.0)
        if self._structure.tension_only.any():  # its own weight may put the foot of a slack stay in compression
            return compression * ~self._structure.tension_only[self.cases.entry_member]
        return compression

    @cached_property
    def moment_range(self) -> tuple[Array, Array]:
        return self._range(0)

    @cached_property
    def moment(self) -> Array:
        return np.maximum(-self.moment_range[0], self.moment_range[1])

    @cached_property
    def moment_minor(self) -> Array:
        low, high = self._range(1)
        return np.maximum(-low, high)

    @cached_property
    def shear(self) -> Array:
        return self._shear(0)

    @cached_property
    def shear_minor(self) -> Array:
        return self._shear(1)

    @cached_property
    def torque(self) -> Array:
        return self._entries("T") if "T" in self._forces else self._nothing

    @cached_property
    def torsion(self) -> Array:
        return np.abs(self.torque)

    @cached_property
    def Kx(self) -> Array:
        return self._entries("Kx")

    def over_segment(self, values: Array) -> Array:
        first, segment = self.cases.segments
        return np.maximum.reduceat(values, first, axis=-1).take(segment, axis=-1)

    def over_member(self, values: Array) -> Array:
        if len(self.cases) == len(self.cases.member):
            return values
        return np.maximum.reduceat(values, self.cases.first, axis=-1).take(self.cases.case, axis=-1)

    def segment_moments(self, minor: bool = False) -> Sequence[Array]:
        return self._at_quarters(self.bending(int(minor)), self.cases.segment_quarters)

    def member_moments(self, minor: bool = False) -> Sequence[Array]:
        return self._at_quarters(self.bending(int(minor)), self.cases.member_quarters)

    @staticmethod
    def _at_quarters(cubic: Cubic, quarters: Array) -> list[Array]:
        return [*(cubic.start.take(index, axis=-1) for index in quarters[:4]), cubic.end.take(quarters[4] - 1, axis=-1)]

    def peak(self, axial: Array, major: Array, minor: Array) -> Array:
        planes = self._structure.planes
        if planes == 0 or (planes == 1 and "wx" not in self._forces):
            low, high = self._axial_range
            direct = axial * low if low is high else np.maximum(axial * low, axial * high)
            return direct + major * self.moment if planes else direct
        highest = np.array(-np.inf)
        for signs in product((1, -1), repeat=planes):
            parts = [axial * part for part in self.axial]
            for plane, (sign, factor) in enumerate(zip(signs, (major, minor), strict=False)):
                parts = [total + sign * factor * part for total, part in zip(parts, self.bending(plane), strict=True)]
            highest = np.maximum(highest, Cubic(*parts).range()[1])
        return highest

    def deflection_curves(self, rigidities: Sequence[Array]) -> Array:
        """(6, planes, ..., entries): the coefficients in t of the offset from the chord, given each plane's EI."""
        cases, curves = self.cases, []
        for plane, EI in enumerate(rigidities):
            M, slope, offset = self._integrals(plane, (2, 3, 4))
            tilt = offset[..., 1:, :].take(cases.member_quarters[4] - 1, axis=-1) / cases.L
            known = (offset - tilt * cases.x, (slope - tilt) * cases.span, M * cases.span**2)
            ends = np.stack([value[..., end, :] / EI for end in (0, 1) for value in known])
            curves.append(np.tensordot(_QUINTIC, ends, axes=1))
        return np.stack(np.broadcast_arrays(*curves), axis=1)


def farthest(curves: Array) -> tuple[Array, Array]:
    """The greatest length of the offset that `Diagrams.deflection_curves` describes, and the t where it lies."""
    at = np.polynomial.polynomial.polyval
    slopes = np.polynomial.polynomial.polyder(curves)
    bends = np.polynomial.polynomial.polyder(slopes)
    sampled = (at(_SAMPLES, curves) ** 2).sum(axis=0)
    start = t = _SAMPLES[sampled.argmax(axis=-1)]
    for _ in range(3):  # Newton's method on the square of the length
        v, dv, ddv = (at(t, polynomial, tensor=False) for polynomial in (curves, slopes, bends))
        curvature = (dv * dv + v * ddv).sum(axis=0)
        t = np.clip(t - np.where(curvature < 0, (v * dv).sum(axis=0) / curvature, 0.0), 0, 1)
    refined, coarse = (at(t, curves, tensor=False) ** 2).sum(axis=0), sampled.max(axis=-1)
    return np.sqrt(np.maximum(refined, coarse)), np.where(refined >= coarse, t, start)
