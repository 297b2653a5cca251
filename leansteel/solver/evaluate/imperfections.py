"""The shapes of the imperfections that sway imperfections miss: brace points out of line, and buckling modes.

A mode's amplitude follows EN 1993-1-1, 5.3.2(11) and AISC 360, C2.2a. It is the code's sway for a storey and its kink
at a brace point. Where continuous steel bends in the mode, it is the equivalent bow over the mode's own buckling
length, less the part that the member checks already allow for between held points.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.analysis.factors import Factor
from leansteel.solver.arrays import Array, Columns, apply
from leansteel.solver.model import Model
from leansteel.solver.model.states import MODE_LAYERS
from leansteel.solver.work import each

Modes = Mapping[int, list[Array]]  # `mode_layers`, by state

_LEAST_GROWTH = 1 / 9  # 1/(α − 1) at the critical factor of 10, above which EN 1993-1-1, 5.2.1(3) neglects a mode
_SURE_GROWTH = 2 / 3  # that at a factor of 2.5, below which even a mode of whole storeys is followed
_BEYOND_SWAY = 1.5  # ... as it is if it grows this many times faster than the frame's sway
_LEANING = 0.7  # the share of a mode that must be whole storeys leaning one way, for sway imperfections to excite it
_TAKES_PART = 0.1  # of the greatest energy of any chord in a mode
_OVERLAP = 0.25  # two modes that share more of their chords than this are applied apart, or they might cancel
_ALL_AT_ONCE = 150  # chords, up to which the eigenproblem is solved whole
_BLOCK, _BLOCKS = 24, 4  # beyond that, the size of the subspace of block Lanczos


def zigzags(model: Model) -> Array:
    """(planes, S, m): the imperfections that do not depend on the design."""
    chords = model.chords
    found = np.zeros((len(chords.number), len(model.states), len(model.group)))
    for s, state in enumerate(model.states):
        if (shape := state.imperfection) and shape.kind == "zigzag":
            found[shape.number, s] = shape.sign * state.rules.kink * chords.zigzag[chords.number[shape.number]]
    return found


def modes_of(model: Model, sections: Columns, equilibrium: Equilibrium, states: list[int]) -> Modes:
    """The `mode_layers` of each of these states. A braced building has none, which one matrix shows for them all."""
    if len(states) > 2 and equilibrium.stable[0, states].all():
        scale = equilibrium.loading.stiffness
        if factor := equilibrium.stiffness.softest(equilibrium.elements.terms, states):
            weights = np.max([_weights(model, equilibrium, s) / scale[s] for s in states], axis=0)
            if not ((weights > 0).any() and len(_modes(model, factor, weights)[0])):
                return {state: [] for state in states}
    return dict(zip(states, each(partial(mode_layers, model, sections, equilibrium), states), strict=True))


def _weights(model: Model, equilibrium: Equilibrium, state: int) -> Array:
    """Each chord's compression times its length."""
    thrust = -equilibrium.forces.N[0, state] * equilibrium.loading.load_factor[state]
    return model.chords.total(thrust * model.structure.lengths)


def mode_layers(model: Model, sections: Columns, equilibrium: Equilibrium, state: int) -> list[Array]:
    """Up to `MODE_LAYERS` imperfections of shape (planes, m), for one design under one state of `equilibrium`.

    Each is the sum of modes that lie in different parts of the structure. The lowest modes come first.
    """
    chords, weights = model.chords, _weights(model, equilibrium, state)
    if not (equilibrium.stable[0, state] and (weights > 0).any() and model.assembly.n):
        return []
    growths, shapes = _modes(model, equilibrium.stiffness.own_factor(equilibrium.elements.terms, state), weights)
    layers, reaches, sway = list[Array](), list[Array](), _LEAST_GROWTH / _BEYOND_SWAY
    energies = np.maximum(weights, 0.0) * shapes**2
    energies /= energies.sum(axis=1, keepdims=True)
    in_storeys = energies @ chords.storey
    leaning = in_storeys > _LEANING
    if leaning.any():
        leaning[leaning] = _leaning(model, weights, shapes[leaning])
    sway = growths[leaning].max(initial=sway)
    counted = ~leaning & ((in_storeys < 0.9) | (growths > min(_BEYOND_SWAY * sway, _SURE_GROWTH)))
    for growth, shape, energy in zip(growths[counted], shapes[counted], energies[counted], strict=True):
        slopes = _slopes(model, sections, (1 + 1 / growth) * weights / chords.length)
        taking_part = energy >= _TAKES_PART * energy.max()
        shape = (
            shape
            / np.abs(shape / slopes)[taking_part].max()
            * np.sign(shape @ np.sin(np.arange(len(shape)) + 1.0) ** 2 or 1)
        )
        reach = np.sqrt(np.bincount(chords.element, energy, len(model.group)))
        apart = next((i for i, other in enumerate(reaches) if reach @ other < _OVERLAP), len(layers))
        if apart < len(layers):
            layers[apart], reaches[apart] = layers[apart] + shape, np.maximum(reaches[apart], reach)
        elif apart < MODE_LAYERS:
            layers.append(shape)
            reaches.append(reach)
    return [layer[chords.number] for layer in layers]


def _modes(model: Model, factor: Factor, weights: Array) -> tuple[Array, Array]:
    """The modes in which chords turn: by what share each adds to an imperfection of its shape, and its chords' turns.

    They solve K·x = (α − 1)·G·x, where K is the stiffness under the loads and G holds the chords' compression times
    their lengths. Buckling between held points has no part in G, so it is not among them.
    """
    turns = model.assembly.of_unknowns(model.chords.turns)
    if len(weights) <= _ALL_AT_ONCE:
        couples = np.eye(len(weights))
        turned = turns @ factor.solve(turns.T.toarray())
    else:
        block = np.random.default_rng(0).standard_normal((len(weights), _BLOCK)) * np.sqrt(np.abs(weights))[:, None]
        block, found = turns @ factor.solve(turns.T @ block), []
        for _ in range(_BLOCKS):
            couple = qr(weights[:, None] * block, mode="economic", check_finite=False)[0]
            block = turns @ factor.solve(turns.T @ couple)
            found.append((couple, block))
        couples, turned = map(np.hstack, zip(*found, strict=True))
    flexibilities, vectors = np.linalg.eigh(couples.T @ turned)
    real = flexibilities > (1e-11 if len(weights) <= _ALL_AT_ONCE else 1e-8) * flexibilities[-1]  # above the round-off
    basis = turned @ (vectors[:, real] / np.sqrt(flexibilities[real]))
    growths, mixes = np.linalg.eigh(basis.T @ (weights[:, None] * basis))
    low = np.flatnonzero(growths > _LEAST_GROWTH)[::-1]
    return growths[low], (basis @ mixes[:, low]).T


def _leaning(model: Model, weights: Array, shapes: Array) -> Array:
    """Of each mode: whether each storey's columns lean one way together, as they do not when the building twists."""
    chords, structure, own = model.chords, model.structure, np.flatnonzero(model.chords.storey)
    heights = structure.coordinates[chords.ends[own], structure.up].mean(axis=1)
    pushes = (np.maximum(weights, 0.0) * shapes)[:, None, own] * chords.across[own].T

    def total(labels: Array) -> Array:
        which = np.unique(labels, return_inverse=True)[1]
        sums = sparse.csr_array(
            (np.ones(len(own)), (which, np.arange(len(own)))), shape=(which.max(initial=0) + 1, len(own))
        )
        return np.asarray(np.linalg.norm(apply(sums, pushes), axis=1).sum(axis=1))

    return total(np.round(heights / chords.length.mean(), 1)) > _LEANING * total(chords.element[own])


def _slopes(model: Model, sections: Columns, critical_force: Array) -> Array:
    """The greatest turn that each chord is taken to be built with."""
    chords, rules, structure = model.chords, model.code.rules, model.structure
    own, E, minor = model.profiles.at_elements(sections, chords.element), structure.E[chords.element], chords.plane == 1
    bow = np.where(minor, *model.code.bows(own, E)[::-1]).reshape(-1)
    buckling_length = np.pi * np.sqrt(E * np.where(minor, own.Iy, own.Ix)[0] / critical_force)
    bowed = np.where(structure.frame[chords.element], np.pi * bow * (1 - chords.length / buckling_length), 0.0)
    return np.where(chords.storey, rules.notional, np.fmax(bowed, rules.kink))
