"""Elastic critical load factors, and the modes that go with them.

The stiffness K(α) under α times the axial forces is exact, so one element buckles between its ends as truly as many.
It is concave in α. So for any shape x, a Newton step on xᵀ·K(α)·x = 0 lands at or above the critical factor, and
inverse iteration makes that bound sharp. Each factorization that succeeds gives a bound from below.
"""

from dataclasses import dataclass, replace

import numpy as np

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.element import (
    BUCKLING,
    SHEAR_AREAS,
    Elements,
    Properties,
    end_conditions,
    give_of,
    stiffness_pairs,
)
from leansteel.solver.analysis.equilibrium import deformations_of, resisted_by
from leansteel.solver.analysis.loading import Loading
from leansteel.solver.analysis.powers import powers
from leansteel.solver.analysis.stiffness import Stiffness, all_definite, stacked
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array

BOUNDLESS = 1e9  # a factor beyond which nothing is taken to buckle
_STEP = 1e-30  # a complex step
_CLOSE = 5e-3  # the gap between the bounds at which to stop. The upper one is then right to about its square
_APPROACH = 0.96  # how far towards the upper bound the next trial goes, after one that succeeded
_FIRST_APPROACH = 0.8  # the first bound is that of cubic elements, which may be 22 % high
_TIED = 1e-4  # another factor must be lower by this share to take the place of the least
_HALVINGS = 40
_SWEEPS, _ROUNDS = 5, 40  # of inverse iteration for each factorization; and the most factorizations


@dataclass(frozen=True, eq=False)
class Critical:
    """D designs under S states."""

    of_frame: Array  # (D, S): the factor at which the nodes move; no more than the least of `of_elements`
    of_elements: Array  # (D, S, m): that at which each would buckle between its ends, if they stayed put
    mode: Array  # (D, S, 6·nodes): zero where an element buckles first


def between_ends(structure: Structure, properties: Properties, axial: Array, known: Array) -> Array:
    """(planes, D, S, m): each element's Euler load over its compression. `known` is false where it has no inertia."""
    found = []
    for plane, name in enumerate(("Ix", "Iy")[: 1 + structure.space]):
        EI = structure.E * structure.factor_on(name) * properties[name]
        length, factor = structure.lengths, _buckling(structure, properties, plane, EI)
        if plane:  # between braces, it is pin-ended
            braced = structure.unbraced < 1
            length, factor = (
                np.where(braced, structure.unbraced * structure.run_lengths, length),
                np.where(braced, np.pi**2, factor),
            )
        euler = factor * EI / length**2
        found.append(np.where(known & (axial < 0) & ~structure.tension_only, euler / -axial, np.inf))
    return np.array(found)


def _buckling(structure: Structure, properties: Properties, plane: int, EI: Array) -> Array:
    """(kL)² at which each element buckles while its nodes stay still. Where its ends give, that takes a bisection."""
    high = BUCKLING[structure.released[:, :, plane].sum(axis=1)]
    if plane >= structure.planes:
        return high
    strain = structure.frame / (structure.G * properties[SHEAR_AREAS[plane]]) if structure.shear else None
    if not (give := give_of(structure, plane, EI, strain, 1.0)):
        return high
    low = np.full(EI.shape, BUCKLING[-1])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        a, b, c, d = end_conditions(
            structure, plane, powers(-middle / structure.lengths**2, structure.lengths, 3), give
        )
        low, high = np.where(a * d > b * c, [middle, high + 0 * middle], [low, middle])
    return low


def critical_factors(
    assembly: Assembly,
    loading: Loading,
    properties: Properties,
    axial: Array,
    taut: Array | None,
    known: Array,
    least_of: Array | None = None,
) -> Critical:
    """`assembly` is of second order, and `axial` holds the (D, S, m) first-order forces.

    With `least_of`, a mask of one design's states, only the least of their factors is exact. The rest are upper bounds.
    """
    structure, free = assembly.structure, assembly.free
    axial = np.where(np.abs(axial) > 1e-9 * np.abs(axial).max(axis=-1, keepdims=True), axial, 0.0)
    of_elements = between_ends(structure, properties, axial, known).min(axis=0)
    ceiling = np.minimum(of_elements.min(axis=-1), BOUNDLESS)
    low, high, trial, busy = np.zeros_like(ceiling), ceiling.copy(), np.zeros_like(ceiling), axial.min(axis=-1) < 0
    if loading.link_pulls is not None:
        busy |= loading.link_pulls.min(axis=(-2, -1)) < 0
    start = np.random.default_rng(0).standard_normal(len(free)) * np.where(free % 6 < 3, structure.lengths.mean(), 1)
    shape, alike = np.tile(assembly.spread(start), (*ceiling.shape, 1)), taut is None and loading.seated is None
    loading, stiffness = _bare(structure, loading), None
    # Where tension hides the mode from inverse iteration, bisection starts from a strain of 1, and not from BOUNDLESS.
    crushed = (structure.E * properties["A"] / np.maximum(-axial, 1e-200)).min(axis=-1)
    waiting = np.zeros_like(busy)
    busy &= True if least_of is None else least_of
    for round_ in range(_ROUNDS * (1 if least_of is None else len(least_of)) if len(free) else 0):
        if round_ == 1 and least_of is not None:  # first the one that looks lowest
            waiting, busy = busy, busy & (np.arange(len(least_of)) == np.where(least_of, high, np.inf).argmin())
            waiting = waiting & ~busy
        if waiting.any() and not busy.any():
            least = np.full_like(high, (1 - _TIED) * high[:, least_of].min())
            k = stacked(_stiffness(structure, loading, properties, axial, taut, least))[0]
            waiting &= ~all_definite(assembly, k, waiting[0])
            busy = waiting & (np.arange(len(k)) == np.where(waiting, high, np.inf).argmin())
            high, waiting = np.where(busy, least, high), waiting & ~busy
            trial = np.where(busy, _FIRST_APPROACH * high, trial)
        if not busy.any():
            break
        k = _stiffness(structure, loading, properties, axial, taut, trial + 1j * _STEP)
        if stiffness is None:  # with no axial force, and nothing slack or lifted, all states have one matrix
            stiffness = Stiffness(assembly, [each.real[:, : 1 if alike else None] for each in k])
        else:
            stiffness.update([each.real for each in k], busy)
        stands = busy & stiffness.definite
        softening = [-each.imag / _STEP for each in k[: len(stiffness_pairs(structure))]]
        shape, margin = _inverse_iteration(assembly, stiffness, softening, shape, stands)
        low, high = np.where(stands, trial, low), np.where(busy & ~stands, trial, np.minimum(high, trial + margin))
        busy &= high - low > _CLOSE * high
        halfway = np.where(low > 0, np.sqrt(low * np.minimum(high, 16 * low)), np.minimum(high / 4, crushed))
        trial = np.where(stands & ((margin < np.inf) | (high < BOUNDLESS)), low + _APPROACH * (high - low), halfway)
        trial = np.where(stands & (low == 0) & (high < ceiling), _FIRST_APPROACH * high, trial)
    return Critical(np.where(high < BOUNDLESS, high, np.inf), of_elements, shape * (high < ceiling)[..., None])


def _bare(structure: Structure, loading: Loading) -> Loading:
    """Without the span loads, unless they make axial forces vary. Stiffness does not depend on them otherwise."""
    if structure.varying:
        return loading
    onsets = loading.onsets.mapped(np.zeros_like)
    return replace(loading, uniform=0 * loading.uniform, gravity=0 * loading.gravity, onsets=onsets)


def _stiffness(
    structure: Structure, loading: Loading, properties: Properties, axial: Array, taut: Array | None, factor: Array
) -> list[Array]:
    terms = Elements(structure, replace(loading, load_factor=factor[..., None]), properties, axial, taut).terms
    return [
        each if each.shape == axial.shape else np.broadcast_to(each, (*axial.shape[:2], each.shape[2]))
        for each in terms
    ]


def _inverse_iteration(
    assembly: Assembly, stiffness: Stiffness, softening: list[Array], shape: Array, wanted: Array
) -> tuple[Array, Array]:
    """A better shape, and how much further the factor can rise at most: infinite if that shape does not tell."""
    pairs, margin = stiffness_pairs(assembly.structure), np.full(wanted.shape, np.inf)

    def softened(shape: Array) -> Array:
        deformations = deformations_of(assembly, shape)
        basic = np.zeros_like(deformations)
        for (a, b), k in zip(pairs, softening, strict=True):
            basic[a] += k * deformations[b]
            if a != b:
                basic[b] += k * deformations[a]
        return assembly.gather(resisted_by(assembly, list(basic)))

    loads = softened(shape)
    for _ in range(_SWEEPS if wanted.any() else 0):
        loads = loads / (np.abs(loads).max(axis=-1, keepdims=True) + 1e-300)
        moved = stiffness.solve(loads, wanted)
        shape = np.where(wanted[..., None], assembly.spread(moved), shape)
        strain, loads = (moved * loads).sum(axis=-1), softened(shape)
        loss = (moved * loads).sum(axis=-1)
        margin = np.fmin(margin, np.where(wanted & (loss > 0), strain / loss, np.inf))
    return shape, margin


def mode_energies(
    assembly: Assembly, loading: Loading, properties: Properties, axial: Array, taut: Array | None, found: Critical
) -> Array:
    """(D, S, m): each element's part in xᵀ·K·x at the critical factor, which sums to zero with the springs'.

    It takes complex steps.
    """
    structure, deformations = assembly.structure, deformations_of(assembly, found.mode)
    factor = np.where(found.mode.any(axis=-1), found.of_frame, 0.0)
    k = _stiffness(structure, _bare(structure, loading), properties, axial, taut, factor)
    pairs = zip(stiffness_pairs(structure), k, strict=False)
    return np.sum([each * deformations[a] * deformations[b] * (1 + (a != b)) for (a, b), each in pairs], axis=0)
