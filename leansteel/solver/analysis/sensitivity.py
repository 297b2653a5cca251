"""Exact derivatives of the response with respect to section properties, from the analysis's own factorization.

Each group costs one more right-hand side or, by the adjoint method, each quantity does: whichever are fewer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.element import Members, axial_stiffness, elastic_elongation, stiffness_pairs
from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.arrays import Array

_STEP = 1e-30  # a complex step has no cancellation, so it may be as small as this
_CONVERGED = 1e-7
_CASES_AT_ONCE = 30_000  # bounds the memory of the complex arithmetic
_SHARE_STATES = 4  # states for which shares are worked out; the others take their mean
_STIFFNESSES = ("A", "Ix", "Iy", "J")


@dataclass(frozen=True)
class Quantities:
    """R quantities, each linearized in one member's `Forces` and in the displacements, under one load state."""

    state: Array  # (R,)
    member: Array  # (R,)
    by_force: dict[str, Array]  # (R,) each
    by_displacement: sparse.csr_array | None  # (R, 6·nodes)


class Sensitivity:
    """Derivatives for one design, with respect to the logarithm of each property of each group."""

    def __init__(self, equilibrium: Equilibrium, group: Array, grouping: sparse.csr_array, rough: bool) -> None:
        """`group` is each member's group, and `grouping` the (groups, m) matrix that sums over them.

        `rough` leaves out how second-order stiffness follows the shifting axial forces: a small term, and a dear one.
        """
        self.rough, self._known_shares = rough, dict[int, Array]()
        self.equilibrium, self.group, self.grouping = equilibrium, group, grouping
        self.assembly, self.structure = equilibrium.assembly, equilibrium.assembly.structure
        self.names = list(equilibrium.members.properties)

    def of(self, quantities: Quantities, directions: Array | None = None) -> Array:
        """(R, properties, groups); or (R, 1, groups) along `directions`, which is (properties, groups)."""
        mix = np.eye(len(self.names))[:, :, None] if directions is None else directions[:, None, self.group]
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
        basic, forces = self._member_derivatives(states, mix)
        state, member = np.searchsorted(states, quantities.state[rows]), quantities.member[rows]
        local = np.zeros((basics + inputs, len(rows)))
        for name, slope in quantities.by_force.items():
            if name in forces:
                local += slope[rows] * forces[name][:, state, member]
        total = np.zeros((len(rows), inputs, groups))
        total[np.arange(len(rows)), :, self.group[member]] = local[basics:].T
        at_ends = np.einsum("br,brj->rj", local[:basics], self.structure.rows[:, member])
        freedoms = self.structure.member_freedoms[member]
        for i, s in enumerate(states):
            if not (own := np.flatnonzero(state == i)).size:
                continue
            by_displacement = None if quantities.by_displacement is None else quantities.by_displacement[rows[own]]
            if inputs * groups < len(own) and (self.rough or not self.structure.second_order):
                moves = -self._solve(s, self._unbalanced(s, basic[:, basics:, i], mix))
                change = np.einsum("rj,rjk->rk", at_ends[own], moves[freedoms[own]])
                change += 0.0 if by_displacement is None else by_displacement @ moves
                total[own] += change.reshape(len(own), inputs, groups)
                continue
            seeds = np.zeros((self.structure.restrained.size, len(own)))
            seeds[freedoms[own], np.arange(len(own))[:, None]] = at_ends[own]
            seeds += 0.0 if by_displacement is None else by_displacement.T.toarray()
            adjoint = self._adjoint(s, seeds, basic[:, :, i])
            virtual = (self.structure.B @ adjoint).reshape(basics, len(self.group), -1)
            work = basic[:, basics:, i].T @ virtual.transpose(1, 0, 2)  # (m, inputs, rows)
            if "weight" in self.names:
                at_nodes = np.einsum("a,nar->nr", self._pull(s), adjoint.reshape(-1, 6, len(own)))
                work -= self._weights(mix).T[:, :, None] * (self.structure.lumping.T @ at_nodes)[:, None]
            total[own] -= (self.grouping @ work.reshape(len(work), -1)).reshape(groups, inputs, len(own)).T
        return total

    def _unbalanced(self, state: int, basic: Array, mix: Array) -> Array:
        """(6·nodes, inputs·groups): the forces left over if a group changes and no node moves."""
        structure, inputs, groups = self.structure, mix.shape[1], self.grouping.shape[0]
        at_ends = np.einsum("bpm,bmj->pmj", basic, structure.rows)
        if "weight" in self.names:
            at_ends -= (self._weights(mix) * structure.lengths / 2)[:, :, None] * np.tile(self._pull(state), 2)
        columns = (np.arange(inputs)[:, None] * groups + self.group)[:, :, None]
        places, size = structure.member_freedoms * (inputs * groups) + columns, structure.restrained.size
        return np.bincount(places.ravel(), at_ends.ravel(), size * inputs * groups).reshape(size, -1)

    def _pull(self, state: int) -> Array:
        loading = self.equilibrium.loading
        return np.append(loading.gravity[state] + loading.notional[state], np.zeros(3))

    def _weights(self, mix: Array) -> Array:
        """(inputs, m): the change of each member's mass per length."""
        return mix[self.names.index("weight")] * self.equilibrium.members.properties["weight"][0]

    def _member_derivatives(self, states: Array, mix: Array) -> tuple[Array, dict[str, Array]]:
        """Of the basic forces (basics, inputs, S, m) and of the `Forces` (inputs, S, m).

        The inputs are each member's own basic deformations, then those of `mix`.
        """
        equilibrium, structure = self.equilibrium, self.structure
        loading = equilibrium.loading if len(states) == len(equilibrium.loading) else equilibrium.loading.take(states)
        steps = 1j * _STEP * np.eye(structure.basics, structure.basics + mix.shape[1])[:, :, None, None]
        deformations = equilibrium.deformations[:, :, states] + steps
        changes = np.concatenate([np.zeros((len(mix), structure.basics, mix.shape[2])), mix], axis=1)[:, :, None]
        properties = {
            name: value * (1 + 1j * _STEP * change)
            for (name, value), change in zip(equilibrium.members.properties.items(), changes, strict=True)
        }
        taut = None if equilibrium.members.taut is None else equilibrium.members.taut[:, states]
        axial = None
        if structure.second_order:
            elongation = elastic_elongation(structure, loading, deformations[0])
            axial = axial_stiffness(structure, loading, properties, taut) * elongation
        basic, forces = Members(structure, loading, properties, axial, taut).respond(deformations)
        varying = {name: value.imag / _STEP for name, value in forces.items() if np.iscomplexobj(value)}
        return np.array([value.imag for value in basic]) / _STEP, varying

    def _solve(self, state: int, loads: Array) -> Array:
        solved = np.zeros(loads.shape)
        solved[self.assembly.free] = self.equilibrium.stiffness.of_state(state).solve(loads[self.assembly.free])
        return solved

    def _adjoint(self, state: int, seeds: Array, basic: Array) -> Array:
        """At second order the tangent is not symmetric, as stiffness follows axial force. K is close enough to it."""
        adjoint = self._solve(state, seeds)
        if self.rough or not self.structure.second_order:
            return adjoint
        basics, m = self.structure.basics, len(self.group)
        force, deformation, member = np.nonzero(basic[:, :basics])
        places = (deformation * m + member, force * m + member)
        tangent = sparse.csr_array((basic[force, deformation, member], places), shape=(basics * m, basics * m))
        previous = 1.0
        for _ in range(30):
            step = self._solve(state, seeds - self.structure.B_transposed @ (tangent @ (self.structure.B @ adjoint)))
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
        members = self.equilibrium.members
        return Members(self.structure, self.equilibrium.loading, members.properties, None, members.taut).k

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
        shares = np.zeros((len(self.names), groups))
        for name, part in zip(_STIFFNESSES, parts, strict=False):
            energy = self.grouping @ sum(force * d[row] for row, force in part.items())
            basic = np.zeros((structure.basics, 1, m))
            basic[list(part), 0] = list(part.values())
            loads = self._unbalanced(state, basic, np.zeros((len(self.names), 1, 1)))
            resisted = (loads * self._solve(state, loads)).sum(axis=0)
            shares[self.names.index(name)] = np.where(energy > 0, np.clip(resisted / energy, 0, 1), 1.0)
        return shares
