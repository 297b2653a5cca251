"""Displacements and member forces: one solve when linear, an iteration with slack members or at second order."""

from dataclasses import dataclass, replace

import numpy as np

from leansteel.solver.analysis.assembly import Assembly, Stiffness
from leansteel.solver.analysis.element import Forces, Members, Properties, axial_stiffness, elastic_elongation
from leansteel.solver.analysis.loading import Loading
from leansteel.solver.arrays import Array, apply

_CONVERGED = 1e-10  # the next correction, as the last two foretell it, against the displacements
_ROUND_OFF = 1e-6  # a correction this small that has stopped shrinking is the noise of an ill-conditioned matrix
_SLOW = 0.2  # a correction that shrinks less than this calls for a new factorization
_ITERATIONS = 80
_FLIPS_AT_ONCE = 12  # after this many rounds one member changes at a time, which cannot cycle (Murty, 1974)
_NUDGE = 0.02  # of the gravity load: enough to lean a frame on its stays


@dataclass(eq=False)
class Equilibrium:
    assembly: Assembly
    loading: Loading
    members: Members
    stiffness: Stiffness
    displacements: Array  # (D, S, 6·nodes)
    deformations: Array  # (basics, D, S, m)
    basic: list[Array]
    forces: Forces
    stable: Array  # (D, S); nothing else here has a meaning where this is false

    def confirm(self) -> None:
        """Test stability at the final axial forces, since the iteration may have reused an earlier matrix."""
        if self.assembly.structure.second_order:
            self.stiffness.update(self.members.k)
            self.stable = self.stable & self.stiffness.definite

    def out_of_balance(self) -> Array:
        """(D, S, 6·nodes): the reactions at supports, and round-off elsewhere."""
        applied = _applied(self.assembly, self.loading, self.members.properties)
        return _resisted(self.assembly, self.basic) - applied


def analyse(assembly: Assembly, loading: Loading, properties: Properties) -> Equilibrium:
    """Analyse D designs under S load states."""
    structure = assembly.structure
    if structure.nonlinear:
        return _Iteration(assembly, loading, properties).run()
    members = Members(structure, loading, properties, None, None)
    stiffness = Stiffness(assembly, members.k)
    displacements = _at_rest(loading, properties)
    loads = _applied(assembly, loading, properties)
    if loading.imposed or (structure.planes and loading.spread.any()):
        loads = loads - _resisted(assembly, members.respond(_deformations(assembly, displacements))[0])
    loads = loads[..., assembly.free]
    if len(loads) != len(displacements):
        loads = np.broadcast_to(loads, (len(displacements), *loads.shape[1:]))
    displacements[..., assembly.free] = stiffness.solve(loads)
    deformations = _deformations(assembly, displacements)
    stable = stiffness.definite.repeat(len(loading), axis=1)
    basic, forces = members.respond(deformations)
    return Equilibrium(assembly, loading, members, stiffness, displacements, deformations, basic, forces, stable)


def _at_rest(loading: Loading, properties: Properties) -> Array:
    return loading.settlement[None].repeat(len(properties["A"]), axis=0)


def _applied(assembly: Assembly, loading: Loading, properties: Properties) -> Array:
    if not loading.self_weight:
        return loading.nodal[None]
    masses = apply(assembly.structure.lumping, properties["weight"])
    pull = np.pad(loading.gravity + loading.notional, ((0, 0), (0, 3)))
    return loading.nodal + (masses[..., None] * pull[:, None, :]).reshape(len(masses), len(loading), -1)


def _deformations(assembly: Assembly, displacements: Array) -> Array:
    structure, (designs, states, _) = assembly.structure, displacements.shape
    flat = structure.B @ displacements.reshape(designs * states, -1).T
    return np.ascontiguousarray(flat.reshape(structure.basics, -1, designs, states).transpose(0, 2, 3, 1))


def _resisted(assembly: Assembly, basic: list[Array]) -> Array:
    return apply(assembly.structure.B_transposed, np.concatenate(basic, axis=-1))


class _Iteration:
    """Newton's method with a matrix that is kept for as long as it converges well.

    Slack members settle first, at first order. The axial forces then join in.
    """

    def __init__(self, assembly: Assembly, loading: Loading, properties: Properties) -> None:
        self.assembly, self.structure, self.loading, self.properties = assembly, assembly.structure, loading, properties
        self.loads = _applied(assembly, loading, properties)
        self.displacements = _at_rest(loading, properties)
        self.deformations = _deformations(assembly, self.displacements)
        self.taut = np.ones(self.deformations.shape[1:], dtype=bool) if self.structure.tension_only.any() else None
        self.stable = np.ones(self.displacements.shape[:2], dtype=bool)
        # Rotations count as the movement they cause over a member's length.
        self._scale = np.where(assembly.free % 6 < 3, 1.0, self.structure.lengths.mean())

    def run(self) -> Equilibrium:
        self._first_order()
        if self.structure.second_order:
            self._second_order()
            if self.taut is not None and (leaning := ~self.stable & ~self.taut.all(axis=-1)).any():
                self._lean(leaning)
                self._second_order()
        basic, forces = self.members.respond(self.deformations)
        if self.taut is not None:  # a structure that stands only on the trace of stiffness left in slack members
            propped = np.abs(basic[0] * ~self.taut).max(axis=-1)
            loads = np.abs(self.loads[..., self.assembly.free] / self._scale).max(axis=-1, initial=0.0)
            self.stable &= (propped <= 1e-5 * np.maximum(loads, np.abs(basic[0]).max(axis=-1))) | (loads == 0)
        state = (self.members, self.stiffness, self.displacements, self.deformations, basic, forces, self.stable)
        return Equilibrium(self.assembly, self.loading, *state)

    def _first_order(self) -> None:
        self.members = Members(self.structure, self.loading, self.properties, None, self.taut)
        self.stiffness = self._shared_stiffness()
        self._correct(self.stable)
        changed = self._retighten(0)
        for round_ in range(1, _FLIPS_AT_ONCE + 4 * int(self.structure.tension_only.sum())):
            if not changed.any():
                break
            self.members = Members(self.structure, self.loading, self.properties, None, self.taut)
            self.stiffness.update(self.members.k, changed)
            for _ in range(2):  # the second removes the round-off of a large swing on slack members
                self._correct(changed)
            changed = self._retighten(round_)
        self.stable &= self.stiffness.definite & ~changed

    def _shared_stiffness(self) -> Stiffness:
        """At the outset, the states' matrices differ by a factor only, so one factorization serves them all."""
        self._relative = self.loading.stiffness / self.loading.stiffness[0] if self.structure.second_order else 1.0
        return Stiffness(self.assembly, [k[:, :1] for k in self.members.k])

    def _second_order(self) -> None:
        busy, stale = self.stable.copy(), self.stable.copy()
        previous = np.full(busy.shape, np.inf)
        for iteration in range(_ITERATIONS):
            self._take_up_axial_forces()
            busy &= self.stable
            if not busy.any():
                return
            if (stale & busy).any():
                self.stiffness.update(self.members.k, stale & busy)
                self.stable &= self.stiffness.definite | ~busy
            size = self._correct(busy & self.stable)
            changed = self._retighten(iteration) & busy
            slow = size > _SLOW * previous
            left = size * np.where(np.isfinite(previous), np.fmin(size / previous, 1.0), 1.0)
            busy &= changed | ~((left <= _CONVERGED) | (slow & (size <= _ROUND_OFF)))
            stale, previous = slow | changed, np.where(changed, np.inf, size)
        self.stable &= ~busy

    def _take_up_axial_forces(self) -> None:
        elongation = elastic_elongation(self.structure, self.loading, self.deformations[0])
        axial = axial_stiffness(self.structure, self.loading, self.properties, self.taut) * elongation
        axial = np.where(self.stable[..., None], axial, 0.0)
        self.members = Members(self.structure, self.loading, self.properties, axial, self.taut)
        if self.members.buckled is not None:
            self.stable &= ~self.members.buckled.any(axis=-1)

    def _correct(self, wanted: Array) -> Array:
        """Move towards equilibrium; returns the (D, S) size of the move against the displacements."""
        free = self.assembly.free
        residual = (self.loads - _resisted(self.assembly, self.members.respond(self.deformations)[0]))[..., free]
        step = np.where(wanted[..., None], self.stiffness.solve(residual, wanted), 0.0)
        if self.stiffness.shape[1] == 1:
            step /= self._relative
        self.displacements[..., free] += step
        self.deformations = _deformations(self.assembly, self.displacements)
        moved, reach = (
            np.abs(u * self._scale).max(axis=-1, initial=0.0) for u in (step, self.displacements[..., free])
        )
        return moved / np.maximum(reach, 1e-300)

    def _retighten(self, round_: int) -> Array:
        """Slacken members in compression and restore stretched ones; returns the (D, S) mask of changed states."""
        if self.taut is None:
            return np.zeros_like(self.stable)
        elongation = elastic_elongation(self.structure, self.loading, self.deformations[0])
        force = axial_stiffness(self.structure, self.loading, self.properties, None) * elongation
        noise = 1e-10 * np.abs(force * self.taut).max(axis=-1, keepdims=True)
        wrong = np.where(self.taut, force < -noise, force > noise) & self.structure.tension_only
        if round_ >= _FLIPS_AT_ONCE:
            wrong &= np.cumsum(wrong, axis=-1) == 1
        wrong &= self.stable[..., None]
        self.taut = self.taut ^ wrong
        return wrong.any(axis=-1)

    def _lean(self, states: Array) -> None:
        """Restart `states` from a sideways nudge.

        Gravity alone slackens both stays of a crossed pair. The upright frame is then unstable, yet it only leans
        until one of them is taut.
        """
        up = self.structure.up
        nodal = self.loading.nodal.reshape(len(self.loading), -1, 6).copy()
        direction = np.array([0.8, 0.6 * self.structure.space, 0.0]) * _NUDGE
        nodal[..., :3] += np.abs(nodal[..., up, None]) * direction
        notional = self.loading.notional + np.abs(self.loading.gravity[:, up, None]) * direction
        loading = replace(self.loading, nodal=nodal.reshape(len(nodal), -1), notional=notional)
        nudged = _Iteration(self.assembly, loading, self.properties)
        nudged._first_order()
        assert self.taut is not None and nudged.taut is not None
        self.taut = np.where(states[..., None], nudged.taut, self.taut)
        self.displacements = np.where(states[..., None], nudged.displacements, self.displacements)
        self.deformations = _deformations(self.assembly, self.displacements)
        self.stable |= states & nudged.stable
