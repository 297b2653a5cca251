"""Displacements and element forces: one solve when linear, an iteration with slack elements or at second order."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.contact import settle
from leansteel.solver.analysis.element import (
    Elements,
    Properties,
    axial_stiffness,
    elastic_elongation,
    slack_share,
    stiffness_pairs,
)
from leansteel.solver.analysis.forces import Forces
from leansteel.solver.analysis.loading import Loading, link_pulls, weight_pulls
from leansteel.solver.analysis.mixing import Mixing
from leansteel.solver.analysis.stiffness import Stiffness, worth_sharing
from leansteel.solver.arrays import Array, apply

_CONVERGED = 1e-10  # the next correction, as the last two foretell it, against the displacements
_ROUND_OFF = 1e-6  # a correction this small that has stopped shrinking is the noise of an ill-conditioned matrix
_SLOW = 0.2  # a correction that shrinks less than this calls for a new factorization
_SLOW_SHARED, _GRACE = 0.6, 2  # likewise on average, after these iterations, where the states share a matrix
_ITERATIONS = 80
_FULL_STEPS = 6  # full steps may cycle among sets of slack elements; after this many, each must lower the energy
_SPIN_COUNTS = 1e-4  # of the rotation of a joint that may spin, in the size of a correction
_NUDGE = 2e-4  # of the gravity load: it picks a way to lean only where notional loads do not
_PROPS = (1e-5, 4.0)  # the least share of their stiffness lent to slack elements, and the factor between tries
_TREMOR = 1e-10  # of the largest axial force: loads that tip a frame off an unstable balance
_REACHES = 2.0 ** np.arange(-50, 41, 2)  # multiples of a step among which the energy's first minimum is sought


class Shortcut(NamedTuple):
    """The equilibrium of a like design to start from, and how closely to converge. Only large analyses take it."""

    axial: Array
    displacements: Array
    tolerance: float


@dataclass(eq=False)
class Equilibrium:
    assembly: Assembly
    loading: Loading
    elements: Elements
    stiffness: Stiffness
    displacements: Array  # (D, S, 6·nodes)
    deformations: Array  # (basics, D, S, m)
    basic: list[Array]
    forces: Forces
    stable: Array  # (D, S); nothing else here has a meaning where this is false
    confirmed: bool = False

    def confirm(self) -> None:
        """Test stability at the final axial forces, since the iteration may have reused an earlier matrix."""
        if self.assembly.structure.second_order and not self.confirmed:
            self.stable, self.confirmed = self.stiffness.confirm(self.elements.terms, self.stable), True

    def out_of_balance(self) -> Array:
        """(D, S, 6·nodes): what supports and rigid floors put on the nodes, and round-off elsewhere."""
        applied = _applied(self.assembly, self.loading, self.elements.properties)
        return resisted_by(self.assembly, self.basic) - applied

    def in_springs(self) -> Array | float:
        """(D, S, 6·nodes): the loads that spring supports carry."""
        springs, moved = self.assembly.structure.springs, self.displacements - self.loading.settlement
        return springs.resist(self.elements.ground, moved) if springs else 0.0


def analyse(
    assembly: Assembly,
    loading: Loading,
    properties: Properties,
    chords: sparse.csr_array | None = None,
    shortcut: Shortcut | None = None,
) -> Equilibrium:
    """Analyse D designs under S load states.

    `chords` is (planes·m, 6·nodes): the rotation of the chord between the held points on either side of each element.
    With it, the states that have an imperfection also follow the shortening of chords as they turn, which is what
    lets a shallow structure snap through.
    """
    structure = assembly.structure
    if structure.springs and structure.lifts:
        designs = len(properties["A"])
        return settle(
            structure.springs, loading, designs, lambda each: _Iteration(assembly, each, properties, chords).run()
        )
    if structure.nonlinear:
        return _Iteration(assembly, loading, properties, chords).run(shortcut)
    elements = Elements(structure, loading, properties, None, None)
    stiffness = Stiffness(assembly, elements.terms)
    displacements = _at_rest(loading, properties)
    loads = _applied(assembly, loading, properties)
    if loading.imposed or (structure.planes and loading.spread.any()):
        loads = loads - resisted_by(assembly, elements.respond(deformations_of(assembly, displacements))[0])
    loads = assembly.gather(loads)
    if len(loads) != len(displacements):
        loads = np.broadcast_to(loads, (len(displacements), *loads.shape[1:]))
    displacements += assembly.spread(stiffness.solve(loads))
    deformations = deformations_of(assembly, displacements)
    stable = stiffness.definite.repeat(len(loading), axis=1)
    basic, forces = elements.respond(deformations)
    return Equilibrium(assembly, loading, elements, stiffness, displacements, deformations, basic, forces, stable)


def _at_rest(loading: Loading, properties: Properties) -> Array:
    return loading.settlement[None].repeat(len(properties["A"]), axis=0)


def _applied(assembly: Assembly, loading: Loading, properties: Properties) -> Array:
    if not loading.self_weight:
        return loading.nodal[None]
    structure, weight = assembly.structure, properties["weight"]
    own = np.zeros((len(weight), len(loading), len(structure.coordinates), 6))
    for lumping, pull in weight_pulls(structure, loading):
        own += apply(lumping, weight)[..., None] * pull[:, None]
    return loading.nodal + own.reshape(len(weight), len(loading), -1)


def deformations_of(assembly: Assembly, displacements: Array) -> Array:
    structure, (designs, states, _) = assembly.structure, displacements.shape
    flat = structure.B @ displacements.reshape(designs * states, -1).T
    return np.ascontiguousarray(flat.reshape(structure.basics, -1, designs, states).transpose(0, 2, 3, 1))


def resisted_by(assembly: Assembly, basic: list[Array]) -> Array:
    return apply(assembly.structure.B_transposed, np.concatenate(basic, axis=-1))


class _Iteration:
    """Newton's method with a matrix that is kept for as long as it converges well.

    Slack elements settle first, at first order. The axial forces then join in. In a large structure with nothing slack
    or lifted, the states share one typical matrix, and only one that converges badly gets its own.
    """

    def __init__(
        self, assembly: Assembly, loading: Loading, properties: Properties, chords: sparse.csr_array | None = None
    ) -> None:
        self.chords, self._thermal_strain = chords, loading.strain
        self.assembly, self.structure, self.properties = assembly, assembly.structure, properties
        self.loading = loading if loading.first_axial is None else replace(loading, first_axial=None)
        self.loads = _applied(assembly, loading, properties)
        self.displacements = _at_rest(loading, properties)
        self.deformations = deformations_of(assembly, self.displacements)
        self.taut = np.ones(self.deformations.shape[1:], dtype=bool) if self.structure.tension_only.any() else None
        self.stable = np.ones(self.displacements.shape[:2], dtype=bool)
        # Rotations count as the movement they cause over an element's length.
        self._scale = np.where(assembly.free % 6 < 3, 1.0, self.structure.lengths.mean())
        self._relative: Array | float = 1.0  # of each state's matrix to the first's, while that serves them all
        self._mixing = Mixing()
        self._strain_before: Array | None = None
        self._shares = worth_sharing(assembly) and len(self.stable) == 1 and self.structure.second_order
        self._shares &= self.taut is None and loading.seated is None

    def run(self, shortcut: Shortcut | None = None) -> Equilibrium:
        self._tolerance = shortcut.tolerance if shortcut and self._shares else _CONVERGED
        if shortcut and self._start_from(shortcut):
            self._mixing = Mixing()  # that step was taken with other axial forces
            self._second_order(factored=True)
        else:
            self._first_order()
            if self.structure.second_order:
                self._on_from_first_order()
        basic, forces = self.elements.respond(self.deformations)
        if self.taut is not None:  # a structure that stands only on the trace of stiffness left in slack elements
            propped = np.abs(basic[0] * ~self.taut).max(axis=-1)
            loads = np.abs(self.assembly.gather(self.loads) / self._scale).max(axis=-1, initial=0.0)
            trace = 1e4 * slack_share(self.structure) * np.maximum(loads, np.abs(basic[0]).max(axis=-1))
            self.stable &= (propped <= trace) | (loads == 0)
        state = (self.elements, self.stiffness, self.displacements, self.deformations, basic, forces, self.stable)
        if self.loading.strain.ndim == 3 and len(self.stable) == 1:  # so that sensitivities can take states from it
            self.loading = replace(self.loading, strain=self.loading.strain[0])
        return Equilibrium(self.assembly, self.loading, *state)

    def _start_from(self, shortcut: Shortcut) -> bool:
        """With a guess at the axial forces, the first-order analysis is spared, unless its own forces are needed."""
        if not self._shares or self.loading.sags is not None or self.structure.links:
            return False
        self.elements = Elements(self.structure, self.loading, self.properties, shortcut.axial, None)
        self.stiffness = Stiffness(self.assembly)
        if not self.stiffness.share(self.elements.terms, self.loading.stiffness):
            return False
        self.displacements = shortcut.displacements.copy()
        self.deformations = deformations_of(self.assembly, self.displacements)
        self._correct(self.stable)
        return True

    def _on_from_first_order(self) -> None:
        axial = self._axial_forces()
        if self.loading.sags is not None:
            self.loading = replace(self.loading, first_axial=axial[0] if len(axial) == 1 else axial)
        if self.structure.links:
            basic = self.elements.respond(self.deformations)[0]
            pulls = link_pulls(self.structure, self.loading, self.properties.get("weight"), basic)
            self.loading = replace(self.loading, link_pulls=pulls[0] if len(pulls) == 1 else pulls)
        self._second_order()
        if self.taut is not None and not self.stable.all():
            self._lean(~self.stable, axial)

    def _first_order(self) -> None:
        self.elements = Elements(self.structure, self.loading, self.properties, None, self.taut)
        self.stiffness = self._shared_stiffness()
        self._correct(self.stable)
        changed = self._retighten()
        for round_ in range(_ITERATIONS + 4 * int(self.structure.tension_only.sum())):
            if not changed.any():
                break
            self.elements = Elements(self.structure, self.loading, self.properties, None, self.taut)
            self.stiffness.update(self.elements.terms, changed)
            flipped = np.zeros_like(changed)
            if round_ >= _FULL_STEPS:
                residual = self._residual()
                self._go_downhill(changed, self.stiffness.solve(residual, changed), residual)
                flipped = self._retighten()
            for _ in range(2):  # the second removes the round-off of a large swing on slack elements
                self._correct(changed & ~flipped)
            changed = flipped | self._retighten()
        self.stable &= self.stiffness.definite & ~changed

    def _shared_stiffness(self) -> Stiffness:
        """At the outset, the states' matrices differ by a factor only, so one factorization serves them all."""
        if self.loading.seated is not None:  # unless supports have lifted
            return Stiffness(self.assembly, self.elements.terms)
        self._relative = self.loading.stiffness / self.loading.stiffness[0] if self.structure.second_order else 1.0
        return Stiffness(self.assembly, [k[:, :1] for k in self.elements.terms])

    def _second_order(self, factored: bool = False) -> None:
        busy, stale = self.stable.copy(), self.stable & (not factored)
        previous = np.full(busy.shape, np.inf)
        for iteration in range(_ITERATIONS):
            self._take_up_axial_forces()
            busy &= self.stable
            if not busy.any():
                return
            if self._shares and not (iteration or factored):
                stale &= not self.stiffness.share(self.elements.terms, self.loading.stiffness)
            if (stale & busy).any():
                self.stiffness.update(self.elements.terms, stale & busy)
                self.stable &= self.stiffness.definite | ~busy
            size = self._correct(busy & self.stable)
            changed = self._retighten() & busy
            self.stable &= ~changed | (iteration < 2 * _FULL_STEPS)  # `_lean` takes over
            slow = np.where(self.stiffness.shared, size > _SLOW_SHARED ** (iteration - _GRACE), size > _SLOW * previous)
            left = size * np.where(np.isfinite(previous), np.fmin(size / previous, 1.0), 1.0)
            busy &= changed | ~((left <= self._tolerance) | (slow & (size <= _ROUND_OFF) & ~self.stiffness.shared))
            stale, previous = slow | changed, np.where(changed, np.inf, size)
        self.stable &= ~busy

    def _axial_forces(self) -> Array:
        elongation = elastic_elongation(self.structure, self.loading, self.deformations[0])
        axial = axial_stiffness(self.structure, self.loading, self.properties, self.taut) * elongation
        return np.where(self.stable[..., None], axial, 0.0)

    def _take_up_axial_forces(self) -> None:
        axial = self._axial_forces()
        self._shorten_chords()
        self.elements = Elements(self.structure, self.loading, self.properties, axial, self.taut)
        if self.elements.buckled is not None:
            self.stable &= ~self.elements.buckled.any(axis=-1)

    def _shorten_chords(self) -> None:
        """A chord that turns needs that much more length to reach its ends: it acts as if it had been cooled."""
        built = self.loading.imperfection
        if self.chords is None or built is None:
            return
        turns = apply(self.chords, self.displacements).reshape(*self.stable.shape, len(built), -1)
        lost = (turns * (turns / 2 + built.transpose(1, 0, 2))).sum(axis=2)
        counted, self._strain_before = built.any(axis=(0, 2)) & self.stable, self.loading.strain
        self.loading = replace(self.loading, strain=self._thermal_strain - np.where(counted[..., None], lost, 0.0))

    def _correct(self, wanted: Array) -> Array:
        """Move towards equilibrium; returns the (D, S) size of the move against the displacements."""
        step = np.where(wanted[..., None], self.stiffness.solve(self._residual(), wanted), 0.0)
        if self.stiffness.shape[1] == 1:
            step /= self._relative
        if self.stiffness.typical is not None:
            step = self._mixed(step[0], (wanted & self.stiffness.shared)[0])[None]
        self.displacements += self.assembly.spread(step)
        self.deformations = deformations_of(self.assembly, self.displacements)
        return self._size(step)

    def _mixed(self, step: Array, wanted: Array) -> Array:
        """The (S, n) step, accelerated. The shortening of chords lags a step behind, so it is accelerated with it."""
        if self._strain_before is None:
            return self._mixing.improved(step * self._scale, wanted) / self._scale
        lengths = self.structure.lengths
        plain = np.hstack([step * self._scale, (self.loading.strain - self._strain_before)[0] * lengths])
        step, shortening = np.split(self._mixing.improved(plain, wanted), [len(self._scale)], axis=1)
        self.loading = replace(self.loading, strain=self._strain_before + shortening[None] / lengths)
        return step / self._scale

    def _residual(self) -> Array:
        resisted = resisted_by(self.assembly, self.elements.respond(self.deformations)[0])
        if springs := self.structure.springs:
            resisted = resisted + springs.resist(self.elements.ground, self.displacements - self.loading.settlement)
        return self.assembly.gather(self.loads - resisted)

    def _size(self, step: Array) -> Array:
        whole, scale = self.displacements[..., self.assembly.free], self._scale
        if self.structure.spinning.any():  # a spin that nothing resists is all round-off, and never settles
            scale = scale * np.where(self.structure.loose.ravel()[self.assembly.free], _SPIN_COUNTS, 1.0)
        moved, reach = (np.abs(u * scale).max(axis=-1, initial=0.0) for u in (step, whole))
        return moved / np.maximum(reach, 1e-300)

    def _retighten(self, wanted: Array | bool = True, round_off: float = 1e-10) -> Array:
        """Slacken elements in compression and restore stretched ones; returns the (D, S) mask of changed states."""
        if self.taut is None:
            return np.zeros_like(self.stable)
        elongation = elastic_elongation(self.structure, self.loading, self.deformations[0])
        force = axial_stiffness(self.structure, self.loading, self.properties, None) * elongation
        noise = round_off * np.abs(force * self.taut).max(axis=-1, keepdims=True)
        wrong = np.where(self.taut, force < -noise, force > noise) & self.structure.tension_only
        wrong &= (self.stable & wanted)[..., None]
        self.taut = self.taut ^ wrong
        return wrong.any(axis=-1)

    def _lean(self, states: Array, axial: Array) -> None:
        """Find where `states` come to rest, starting from a sideways nudge. `axial` holds the first-order forces.

        Gravity alone slackens both stays of a crossed pair. The upright frame is then unstable, yet it only leans
        until one of them is taut.
        """
        up = self.structure.up
        nodal = self.loading.nodal.reshape(len(self.loading), -1, 6).copy()
        direction = np.array([0.8, 0.6 * self.structure.space, 0.0]) * _NUDGE
        uneven = 1 + 0.3 * np.sin(np.arange(nodal.shape[1]))[:, None]  # so that a symmetric frame may also twist
        nodal[..., :3] += np.abs(nodal[..., up, None]) * direction * uneven
        notional = self.loading.notional + np.abs(self.loading.gravity[:, up, None]) * direction
        loading = replace(
            self.loading, nodal=nodal.reshape(len(nodal), -1), notional=notional, strain=self._thermal_strain
        )
        nudged = _Iteration(self.assembly, loading, self.properties)
        if (built := self.loading.imperfection) is not None:  # each storey leans the way that it was built
            pushes = np.zeros(self.deformations.shape)
            pushes[self.structure.strains :][: len(built)] = (
                np.minimum(axial, 0.0) * self.structure.lengths * built[:, None]
            )
            nudged.loads = nudged.loads - resisted_by(self.assembly, list(pushes))
        nudged._first_order()
        assert self.taut is not None and nudged.taut is not None
        self.taut = np.where(states[..., None], nudged.taut, self.taut)
        self.displacements = np.where(states[..., None], nudged.displacements, self.displacements)
        self.deformations = deformations_of(self.assembly, self.displacements)
        self.loading = replace(
            self.loading, strain=np.where(states[..., None], self._thermal_strain, self.loading.strain)
        )
        self.stable |= states & nudged.stable
        self._descend(states & self.stable)

    def _descend(self, busy: Array) -> None:
        """Go downhill in energy. Unlike Newton's method, this crosses the unstable gaps between taut stays."""
        free, share, previous = self.assembly.free, np.zeros(busy.shape), np.full(busy.shape, np.inf)
        strongest = np.abs(self.elements.respond(self.deformations)[0][0]).max(axis=-1, keepdims=True)
        tremor = _TREMOR * strongest * np.sin(np.arange(len(free)) ** 2) * (free % 6 < 3)
        for _ in range(_ITERATIONS + int(self.structure.tension_only.sum())):
            self._take_up_axial_forces()
            share = self._prop(busy & self.stable, share)
            residual = self._residual() + tremor
            step = self.stiffness.solve(residual, busy)
            size = self._size(step)
            settled = (size <= _CONVERGED) | ((size > _SLOW * previous) & (size <= _ROUND_OFF))
            busy, previous = busy & self.stable & ~(settled & (share == 0)), size
            if not busy.any():
                return
            self._go_downhill(busy, step, residual)
            self._retighten(busy, round_off=0.0)  # the energy is that of the elements which are truly taut
        self.stable &= ~busy

    def _go_downhill(self, wanted: Array, step: Array, residual: Array) -> None:
        """Follow `step` for as long as the energy falls. A state in which it falls without end is unstable."""
        move = self.assembly.spread(step)
        length = self._step_length(move, -(residual * step).sum(axis=-1))
        self.stable &= np.isfinite(length) | ~wanted
        self.displacements += np.where((wanted & self.stable)[..., None], length[..., None] * move, 0.0)
        self.deformations = deformations_of(self.assembly, self.displacements)

    def _prop(self, wanted: Array, last: Array) -> Array:
        """Factor the matrix, with slack elements lent just enough of their stiffness to make it definite.

        Returns that (D, S) share. A state that all of it cannot hold is unstable.
        """
        assert self.taut is not None
        lent = axial_stiffness(self.structure, self.loading, self.properties, None) * ~self.taut
        share, (least, factor) = np.zeros(wanted.shape), _PROPS
        while wanted.any():
            self.stiffness.update([self.elements.k[0] + share[..., None] * lent, *self.elements.terms[1:]], wanted)
            wanted = wanted & ~self.stiffness.definite
            self.stable &= ~wanted | (share < 1)
            wanted &= self.stable
            share = np.where(wanted, np.clip(np.maximum(share * factor, last / factor), least, 1.0), share)
        return share

    def _step_length(self, step: Array, slope: Array) -> Array:
        """The (D, S) multiple of `step` at which the energy stops falling, or infinity; axial forces are held."""
        assert self.taut is not None
        change, stays = deformations_of(self.assembly, step), self.structure.tension_only
        pairs = zip(stiffness_pairs(self.structure), self.elements.k, strict=True)
        curvature = sum((k * change[a] * change[b]).sum(axis=-1) * (1 + (a != b)) for (a, b), k in pairs)
        if springs := self.structure.springs:
            curvature = curvature + (step * springs.resist(self.elements.ground, step)).sum(axis=-1)
        stiffness = axial_stiffness(self.structure, self.loading, self.properties, None)[..., stays]
        elongation = elastic_elongation(self.structure, self.loading, self.deformations[0])[..., stays]
        rate, taut = change[0][..., stays], self.taut[..., stays]

        def rising(length: Array) -> Array:
            stretch = elongation + length[..., None] * rate
            switched = (stiffness * rate * (np.maximum(stretch, 0.0) - taut * stretch)).sum(axis=-1)
            return np.asarray(slope + length * curvature + switched >= 0)

        risen = rising(_REACHES[:, None, None])
        high = _REACHES[risen.argmax(axis=0)]
        low = high / 4
        for _ in range(30):
            middle = (low + high) / 2
            past = rising(middle)
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        return np.where(risen.any(axis=0), high, np.inf)
