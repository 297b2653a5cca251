"""The functions in which a beam-column's diagrams are exact, in compression, tension or neither.

With λ = N / EI, the moment obeys M'' − λ·M = w. Its solutions are sums of

    Cₙ(x) = Σⱼ λʲ xⁿ⁺²ʲ / (n + 2j)!

where C₀ and C₁ are cos kx and sin(kx)/k in compression, Cₙ' = Cₙ₋₁, and Cₙ = xⁿ/n! when λ = 0. They are Stumpff's
functions. The series has no singular case, and takes complex arguments, which the sensitivities rely on.
"""

from math import factorial

import numpy as np

from leansteel.solver.arrays import Array


def powers(lam: Array | None, x: Array, highest: int) -> list[Array]:
    """C₀ to C_highest (at least 1) at `x`. `lam` is None at first order."""
    plain = [np.ones_like(x), x]
    for _ in range(highest - 1):
        plain.append(plain[-1] * x)
    if lam is None:
        return plain[:2] + [plain[n] / factorial(n) for n in range(2, highest + 1)]
    z = lam * (x * x)
    reach = float(np.fmax.reduce(np.abs(z.real), axis=None, initial=0.0))
    terms = next((j for j in range(2, 40) if reach**j < 1e-17 * factorial(2 * j)), 40)
    scaled = {n: _series(z, n, terms) for n in (highest - 1, highest)}
    for n in range(highest - 2, -1, -1):
        scaled[n] = 1 / factorial(n) + z * scaled[n + 2]
    return [scaled[n] * plain[n] for n in range(highest + 1)]


def _series(z: Array, n: int, terms: int) -> Array:
    total = z / float(factorial(n + 2 * terms))
    for j in range(terms - 1, 0, -1):
        total += 1 / factorial(n + 2 * j)
        total *= z
    return total + 1 / factorial(n)
