"""Exact derivatives of the response with respect to section properties, from the analysis's own factorization.

Each group costs one more right-hand side or, by the adjoint method, each quantity does: whichever are fewer.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.element import (
    SHEAR_AREAS,
    Elements,
    axial_stiffness,
    elastic_elongation,
    stiffness_pairs,
)
from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.analysis.forces import Key
from leansteel.solver.analysis.loading import Loading, weight_pulls
from leansteel.solver.arrays import Array

_STEP = 1e-30  # a complex step has no cancellation, so it may be as small as this
_DIFFERENCE, _STRAIN = 1e-6, 1e-3  # a real step, against a property or a typical strain
_CONVERGED = 1e-7
_CASES_AT_ONCE = 30_000  # bounds the memory of the complex arithmetic
_SHARE_STATES = 4  # states for which shares are worked out; the others take their mean
STIFFNESSES = ("A", "Ix", "Iy", "J")


class Terms(NamedTuple):
    """The slopes of quantities with displacements. Those of the same pair add up."""

    quantity: Array
    freedom: Array
    slope: Array


NO_TERMS = Terms(np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp), np.zeros(0))


@dataclass(frozen=True)
class Quantities:
    """R quantities, each under one load state, and linearized in the displacements and in some elements' `Forces`.

    Each *term* is the part that one element plays in one quantity.
    """

    state: Array  # (R,)
    quantity: Array  # (terms,)
    element: Array  # (terms,)
    by_force: dict[Key, Array]  # (terms,) each
    by_displacement: Terms = NO_TERMS


class Sensitivity:
    """Derivatives for one design, with respect to the logarithm of each property of each group."""

    def __init__(self, equilibrium: Equilibrium, group: Array, grouping: sparse.csr_array, rough: bool) -> None:
        """`group` is each element's group, and `grouping` the (groups, m) matrix that sums over them.

        `rough` leaves out how second-order stiffness follows the shifting axial forces: a small term, and a dear one.
        """
        self.rough, self._known_shares = rough, dict[int, Array]()
        self.equilibrium, self.group, self.grouping = equilibrium, group, grouping
        self.assembly, self.structure = equilibrium.assembly, equilibrium.assembly.structure
        self.names = list(equilibrium.elements.properties)

    def of(self, quantities: Quantities, directions: Array | None = None) -> Array:
        """(R, properties, groups); or (R, 1, groups) along `directions`, which is (properties, m)."""
        mix = np.eye(len(self.names))[:, :, None] if directions is None else directions[:, None]
        total = np.zeros((len(quantities.state), mix.shape[1], self.grouping.shape[0]))
        if not len(total):
            return total
        at_once = max(_CASES_AT_ONCE // len(self.group), 1)
        every = len(self.equilibrium.loading)
        states = np.arange(every) if every <= min(at_once, 8) else np.unique(quantities.state)
        for first in range(0, len(states), at_once):
            chunk = states[first : first + at_once]
            rows = np.flatnonzero((quantities.state >= chunk[0]) & (quantities.state <= chunk[-1]))
            total[rows] = self._chunk(quantities, rows, chunk, mix)
        return total

    def _chunk(self, quantities: Quantities, rows: Array, states: Array, mix: Array) -> Array:
        """`mix` is (properties, inputs, m): the change of each log property for a unit of each input."""
        basics, inputs, groups = self.structure.basics, mix.shape[1], self.grouping.shape[0]
        basic, forces = self._element_derivatives(states, mix)
        forces |= {Key("basic", b): each for b, each in enumerate(basic)}
        state, number = np.searchsorted(states, quantities.state[rows]), np.full(len(quantities.state), -1)
        number[rows] = np.arange(len(rows))
        terms, moves = number[quantities.quantity] >= 0, quantities.by_displacement
        row, element = number[quantities.quantity[terms]], quantities.element[terms]
        local = np.zeros((basics + inputs, len(row)))
        for key, slope in quantities.by_force.items():
            if key in forces:
                local += slope[terms] * forces[key][:, state[row], element]
        total = np.zeros((len(rows), inputs, groups))
        places = (row[:, None] * inputs + np.arange(inputs)) * groups + self.group[element, None]
        np.add.at(total.reshape(-1), places, local[basics:].T)
        at_ends = np.einsum("br,brj->rj", local[:basics], self.structure.rows[:, element])
        # Each quantity's slopes with the displacements: through its elements' forces, and directly.
        freedoms, size = self.structure.element_freedoms[element], self.structure.restrained.size
        which = np.append(row.repeat(freedoms.shape[1]), number[moves.quantity])
        freedom, slopes = np.append(freedoms, moves.freedom), np.append(at_ends, moves.slope)
        for i, s in enumerate(states):
            if not (own := np.flatnonzero(state == i)).size:
                continue
            column = np.full(len(rows) + 1, len(own))  # the rest go to a column that is dropped
            column[own] = np.arange(len(own))
            if self.rough:
                kept = column[which] < len(own)
                each = sparse.csr_array((slopes[kept], (column[which[kept]], freedom[kept])), shape=(len(own), size))
                total[own] += self._roughly(s, each, basic[:, basics:, i], mix).reshape(len(own), inputs, groups)
                continue
            seeds = np.bincount(column[which] * size + freedom, slopes, (len(own) + 1) * size).reshape(-1, size)[:-1].T
            if inputs * groups < len(own) and not self.structure.second_order:
                shifts = -self._solve(s, self._unbalanced(basic[:, basics:, i]) - self._weight_loads(s, mix))
                total[own] += (seeds.T @ shifts).reshape(len(own), inputs, groups)
                continue
            adjoint = self._adjoint(s, seeds, basic[:, :, i])
            virtual = (self.structure.B @ adjoint).reshape(basics, len(self.group), -1)
            work = basic[:, basics:, i].T @ virtual.transpose(1, 0, 2)  # (m, inputs, rows)
            for lumping, pull in self._pulls(s):
                at_nodes = np.einsum("a,nar->nr", pull, adjoint.reshape(-1, 6, len(own)))
                work -= self._weights(mix).T[:, :, None] * (lumping.T @ at_nodes)[:, None]
            total[own] -= (self.grouping @ work.reshape(len(work), -1)).reshape(groups, inputs, len(own)).T
        return total

    def _roughly(self, state: int, seeds: sparse.csr_array, basic: Array, mix: Array) -> Array:
        """(rows, inputs·groups), from the (rows, 6·nodes) slopes with the displacements. Large, so kept sparse."""
        seeds, loads = self.assembly.of_unknowns(seeds), -self._sparse_unbalanced(basic)
        for lumping, pull in self._pulls(state):
            masses = sparse.vstack([self.grouping @ (lumping * each).T for each in self._weights(mix)])
            loads = loads + self.assembly.of_unknowns(
                sparse.csr_array(sparse.kron(masses, sparse.csr_array(pull[None])))
            )
        loads.eliminate_zeros()
        factor, acting = self.equilibrium.stiffness.of_state(state), np.flatnonzero(np.diff(loads.indptr))
        found = np.zeros((seeds.shape[0], loads.shape[0]))
        if len(acting) < seeds.shape[0]:
            found[:, acting] = seeds @ factor.solve(loads[acting].toarray().T)
        else:
            found[:] = (loads @ factor.solve(seeds.toarray().T)).T
        return found

    def _sparse_unbalanced(self, basic: Array) -> sparse.csr_array:
        """(inputs·groups, n): as `_unbalanced`, on the unknowns."""
        (row, given, element), groups = np.nonzero(basic), self.grouping.shape[0]
        places = given * groups + self.group[element], row * len(self.group) + element
        shape = basic.shape[1] * groups, self.structure.B.shape[0]
        return sparse.csr_array(sparse.csr_array((basic[row, given, element], places), shape=shape) @ self.assembly.B)

    def _unbalanced(self, basic: Array) -> Array:
        """(6·nodes, inputs·groups): the forces left over if a group's basic forces change and no node moves."""
        structure, inputs, groups = self.structure, basic.shape[1], self.grouping.shape[0]
        at_ends = np.einsum("bpm,bmj->pmj", basic, structure.rows)
        columns = (np.arange(inputs)[:, None] * groups + self.group)[:, :, None]
        places, size = structure.element_freedoms * (inputs * groups) + columns, structure.restrained.size
        return np.bincount(places.ravel(), at_ends.ravel(), size * inputs * groups).reshape(size, -1)

    def _weight_loads(self, state: int, mix: Array) -> Array | float:
        """(6·nodes, inputs·groups): the loads that a group's change of weight puts on the nodes."""
        total: Array | float = 0.0
        for lumping, pull in self._pulls(state):
            masses = np.hstack([((lumping * each) @ self.grouping.T).toarray() for each in self._weights(mix)])
            total = total + (masses[:, None] * pull[:, None]).reshape(-1, masses.shape[1])
        return total

    def _pulls(self, state: int) -> list[tuple[sparse.csr_array, Array]]:
        return [(lumping, pull[state]) for lumping, pull in self._every_pull if pull[state].any()]

    @cached_property
    def _every_pull(self) -> list[tuple[sparse.csr_array, Array]]:
        return weight_pulls(self.structure, self.equilibrium.loading) if "weight" in self.names else []

    def _weights(self, mix: Array) -> Array:
        """(inputs, m): the change of each element's mass per length."""
        return mix[self.names.index("weight")] * self.equilibrium.elements.properties["weight"][0]

    def _element_derivatives(self, states: Array, mix: Array) -> tuple[Array, dict[Key, Array]]:
        """Of the basic forces (basics, inputs, S, m) and of the `Forces` (inputs, S, m).

        The inputs are each element's own basic deformations, then those of `mix`.
        """
        equilibrium, structure = self.equilibrium, self.structure
        loading = equilibrium.loading if len(states) == len(equilibrium.loading) else equilibrium.loading.take(states)
        if self.rough:
            return self._element_differences(states, loading, mix)
        steps = 1j * _STEP * np.eye(structure.basics, structure.basics + mix.shape[1])[:, :, None, None]
        deformations = equilibrium.deformations[:, :, states] + steps
        changes = np.concatenate([np.zeros((len(mix), structure.basics, mix.shape[2])), mix], axis=1)[:, :, None]
        properties = {
            name: value * (1 + 1j * _STEP * change)
            for (name, value), change in zip(equilibrium.elements.properties.items(), changes, strict=True)
        }
        taut = None if equilibrium.elements.taut is None else equilibrium.elements.taut[:, states]
        axial = None
        if structure.second_order:
            elongation = elastic_elongation(structure, loading, deformations[0])
            axial = axial_stiffness(structure, loading, properties, taut) * elongation
        basic, forces = Elements(structure, loading, properties, axial, taut).respond(deformations)
        varying = {key: value.imag / _STEP for key, value in forces.items() if np.iscomplexobj(value)}
        return np.array([value.imag for value in basic]) / _STEP, varying

    def _element_differences(self, states: Array, loading: Loading, mix: Array) -> tuple[Array, dict[Key, Array]]:
        """The same by real differences, which are quicker. Of the deformations, only elongation changes a stiffness."""
        equilibrium, structure = self.equilibrium, self.structure
        deformations, own = equilibrium.deformations[:, :, states], equilibrium.elements.properties
        taut = None if equilibrium.elements.taut is None else equilibrium.elements.taut[:, states]

        def elements(change: Array, stretch: Array | float) -> Elements:
            properties = {
                name: value * (1 + _DIFFERENCE * by) for (name, value), by in zip(own.items(), change, strict=True)
            }
            elongation = elastic_elongation(structure, loading, deformations[0] + stretch)
            axial = axial_stiffness(structure, loading, properties, taut) * elongation
            return Elements(structure, loading, properties, axial if structure.second_order else None, taut)

        plain, stretch = elements(np.zeros(len(own)), 0.0), _DIFFERENCE * _STRAIN * structure.lengths
        trials: list[tuple[Elements, int, Array | float]] = [(elements(np.zeros(len(own)), stretch), 0, stretch)]
        trials += [(plain, row, _STRAIN) for row in range(1, structure.basics)]
        trials += [(elements(change, 0.0), -1, _DIFFERENCE) for change in mix.transpose(1, 0, 2)]
        (basic, forces), moved = plain.respond(deformations), np.eye(structure.basics + 1)[:, :-1, None, None, None]
        by_basic = np.empty((structure.basics, len(trials), *deformations.shape[2:]))
        by_force = {key: np.empty(by_basic.shape[1:]) for key, _ in forces.items()}
        for i, (trial, row, step) in enumerate(trials):
            other, changed = trial.respond(deformations + moved[row] * step)
            for b, (after, before) in enumerate(zip(other, basic, strict=True)):
                by_basic[b, i] = (after - before) / step
            for key, found in by_force.items():
                found[i] = (changed[key] - forces[key]) / step
        return by_basic, by_force

    def _solve(self, state: int, loads: Array) -> Array:
        return self.assembly.solve(self.equilibrium.stiffness.of_state(state), loads)

    def _adjoint(self, state: int, seeds: Array, basic: Array) -> Array:
        """At second order the tangent is not symmetric, as stiffness follows axial force. K is close enough to it."""
        adjoint = self._solve(state, seeds)
        if not self.structure.second_order:
            return adjoint
        basics, m = self.structure.basics, len(self.group)
        force, deformation, element = np.nonzero(basic[:, :basics])
        places = (deformation * m + element, force * m + element)
        tangent = sparse.csr_array((basic[force, deformation, element], places), shape=(basics * m, basics * m))
        previous, springs, ground = 1.0, self.structure.springs, self.equilibrium.elements.ground[0]
        for _ in range(30):
            resisted = self.structure.B_transposed @ (tangent @ (self.structure.B @ adjoint))
            if springs:
                resisted += springs.resist(ground[state % len(ground)], adjoint.T).T
            step = self._solve(state, seeds - resisted)
            size = (np.abs(step).max(axis=0) / np.maximum(np.abs(adjoint).max(axis=0), 1e-300)).max()
            adjoint += step
            if size * size <= _CONVERGED * previous or size > previous:  # the next step would be size²/previous
                break
            previous = size
        return adjoint

    def shares(self, state: Array) -> Array:
        """(R, properties, groups): h, each group's share of the stiffness against its own deformation.

        A relative change ρ of a property moves the response by its derivative times ρ / (1 + h·ρ). That is exact for
        a single bar; h is 1 where forces do not depend on the property.
        """
        states, counts = np.unique(state, return_counts=True)
        chosen = states[np.argsort(-counts, kind="stable")[: 1 if self.rough else _SHARE_STATES]]
        self._known_shares |= {s: self._shares(s) for s in chosen.tolist() if s not in self._known_shares}
        found = np.array([self._known_shares[s] for s in chosen.tolist()])
        table = np.repeat(found.mean(axis=0)[None], len(self.equilibrium.loading), axis=0)
        table[chosen] = found
        return table[state]

    @cached_property
    def _elastic(self) -> list[Array]:
        elements = self.equilibrium.elements
        return Elements(self.structure, self.equilibrium.loading, elements.properties, None, elements.taut).k

    def _shares(self, state: int) -> Array:
        structure, m, groups = self.structure, len(self.group), self.grouping.shape[0]
        values = (value[0, state if value.shape[1] > 1 else 0] for value in self._elastic)
        k = dict(zip(stiffness_pairs(structure), values, strict=True))
        d = self.equilibrium.deformations[:, 0, state]
        parts = [{0: k[0, 0] * d[0]}]
        for p in range(structure.planes):
            i, j = 1 + 2 * p, 2 + 2 * p
            parts.append({i: k[i, i] * d[i] + k[i, j] * d[j], j: k[i, j] * d[i] + k[j, j] * d[j]})
        parts += [{5: k[5, 5] * d[5]}] if structure.twists else []
        shares = np.ones((len(self.names), groups)) * np.isin(self.names, STIFFNESSES + SHEAR_AREAS)[:, None]
        for name, part in zip(STIFFNESSES, parts, strict=False):
            energy = self.grouping @ sum(force * d[row] for row, force in part.items())
            basic = np.zeros((structure.basics, 1, m))
            basic[list(part), 0] = list(part.values())
            if self.rough:
                loads = self._sparse_unbalanced(basic).toarray().T
                resisted = (loads * self.equilibrium.stiffness.of_state(state).solve(loads)).sum(axis=0)
            else:
                loads = self._unbalanced(basic)
                resisted = (loads * self._solve(state, loads)).sum(axis=0)
            shares[self.names.index(name)] = np.where(energy > 0, np.clip(resisted / energy, 0, 1), 1.0)
        return shares
