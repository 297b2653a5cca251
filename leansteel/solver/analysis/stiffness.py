"""The factored stiffness matrices of an analysis, and the proof that they are positive definite."""

import numpy as np

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.element import stiffness_pairs
from leansteel.solver.analysis.factors import BandBatch, Factor
from leansteel.solver.arrays import Array
from leansteel.solver.work import each

KEPT_ENTRIES = 100_000_000  # of the factors that one analysis holds: 800 MB. Others are made again when needed
_WORTH_SHARING = 2e6  # operations of a factorization that takes as long as the further iterations that sharing needs


class Stiffness:
    """Factored matrices for D designs: one for each load state, or one that all states share."""

    def __init__(self, assembly: Assembly, k: list[Array] | None = None) -> None:
        self.assembly = assembly
        self.typical: Factor | None = None
        self._factors: dict[int, Factor] = {}
        self._terms: dict[int, Array] = {}  # of each state with a definite matrix of its own
        self._batch: BandBatch | None = None
        self.shape, self.shared = (0, 0), np.zeros((1, 1), dtype=bool)  # the states that `typical` serves
        if k is not None:
            self.update(k)

    def update(self, k: list[Array], stale: Array | None = None) -> None:
        """Factor again: for a single design, only the states marked `stale` in a (1, S) mask."""
        before, terms = self.shape, stacked(k)
        self.shape = designs, states = terms.shape[0], terms.shape[1]
        if designs > 1:
            self._batch = self.assembly.factor_batch(np.ascontiguousarray(terms.reshape(designs * states, -1).T))
            self.definite = self._batch.definite.reshape(self.shape)
            return
        if stale is None or before != self.shape:
            self.typical, stale = None, np.ones(self.shape, dtype=bool)
            self.definite, self.shared, self._factors, self._terms = stale, ~stale, {}, {}
        self.definite, wanted = self.definite.copy(), np.flatnonzero(stale).tolist()
        self.shared = self.shared & ~stale
        for state in wanted:
            self._factors.pop(state, None), self._terms.pop(state, None)
        kept = wanted[: max(int(KEPT_ENTRIES / (self.assembly.entries + 1)), 1) - len(self._factors)]

        def factored(state: int) -> tuple[bool, Factor | None]:
            factor = self.assembly.factor(terms[0, state])
            return factor is not None, factor if state in kept else None

        found = each(factored, wanted) if worth_sharing(self.assembly) else map(factored, wanted)
        for state, (definite, factor) in zip(wanted, found, strict=True):
            self.definite[0, state] = definite
            self._terms |= {state: terms[0, state]} if definite else {}
            self._factors |= {state: factor} if factor else {}

    def share(self, k: list[Array], scale: Array) -> bool:
        """Factor only the mean of a single design's states, each over its (S, 1) `scale`. False if that fails."""
        terms, self._scale = stacked(k)[0] / scale, scale
        self.typical = self.assembly.factor(terms.mean(axis=0), rough=True)
        if self.typical:
            self.shape, self._factors, self._terms = (1, len(terms)), {}, {}
            self.definite = self.shared = np.ones(self.shape, dtype=bool)
        return self.typical is not None

    def confirm(self, k: list[Array], stable: Array) -> Array:
        """(D, S): which of the `stable` states have a definite matrix with these terms."""
        if self.typical is None:
            self.update(k)
            return stable & self.definite
        return all_definite(self.assembly, stacked(k)[0] / self._scale, stable[0])[None]

    def of_state(self, state: int) -> Factor:
        """That which the analysis used, so perhaps the `typical` one."""
        state = state if self.shape[1] > 1 else 0
        if self.typical is not None and self.shared[0, state]:
            return _Scaled(self.typical, float(self._scale[state, 0]))
        factor = self._factors.get(state) or self.assembly.factor(self._terms[state])
        assert factor is not None, "an unstable design has no sensitivities"
        return factor

    def own_factor(self, k: list[Array], state: int) -> Factor:
        """Of a stable state, whose terms are among `k`."""
        if self.typical is None:
            return self.of_state(state)
        factor = self.assembly.factor(np.concatenate([part[0, state % part.shape[1]] for part in k]), rough=True)
        return factor or self.of_state(state)

    def softest(self, k: list[Array], states: list[int]) -> Factor | None:
        """Where states share a matrix: one that is softer than any of these, each over its scale, if it is definite."""
        if self.typical is None:
            return None
        return self.assembly.factor(_softest(self.assembly, (stacked(k)[0] / self._scale)[states]), rough=True)

    def solve(self, loads: Array, wanted: Array | None = None) -> Array:
        """(D, S, n) displacements. They are zero where the matrix is not definite, and may be where not `wanted`."""
        designs, states, n = loads.shape
        if self._batch is not None:
            if self.shape[1] == 1:
                return self._batch.solve(loads.transpose(1, 0, 2)).transpose(1, 0, 2)
            return self._batch.solve(loads.reshape(1, designs * states, n)).reshape(loads.shape)
        if self.shape[1] == 1 and self.typical is None and self.definite[0, 0]:
            return self.of_state(0).solve(loads[0].T).T[None]
        solved, asked = np.zeros(loads.shape), self.definite[0] & (True if wanted is None else wanted[0])
        for state in self._terms:
            if asked[state]:
                solved[0, state], asked[state] = self.of_state(state).solve(loads[0, state, :, None])[:, 0], False
        if self.typical is not None:
            solved[0, asked] = self.typical.solve(loads[0, asked].T).T / self._scale[asked]
        return solved


class _Scaled:
    def __init__(self, factor: Factor, scale: float) -> None:
        self._factor, self._scale = factor, scale

    def solve(self, loads: Array) -> Array:
        return self._factor.solve(loads) / self._scale


def worth_sharing(assembly: Assembly) -> bool:
    return assembly.work > _WORTH_SHARING


def all_definite(assembly: Assembly, terms: Array, wanted: Array) -> Array:
    """Which of the `wanted` matrices are positive definite, given their (S, terms).

    If a matrix that is nowhere stiffer than any of them is, then all are. Failing that, each half is tried.
    """
    found, pending = np.zeros(len(terms), dtype=bool), [np.flatnonzero(wanted)] * bool(wanted.any())
    while pending:
        stands = each(lambda states: assembly.factor(_softest(assembly, terms[states])) is not None, pending)
        for states, sure in zip(pending, stands, strict=True):
            found[states] = sure
        pending = [
            half for states in pending if len(states) > 1 > found[states[0]] for half in np.array_split(states, 2)
        ]
    return found


def _softest(assembly: Assembly, terms: Array) -> Array:
    """Terms that each of (S, terms) exceeds, in every element, by a diagonally dominant matrix (Gershgorin)."""
    if len(terms) == 1:
        return terms[0]
    pairs, m = stiffness_pairs(assembly.structure), len(assembly.structure.ends)
    own, found = terms[:, : len(pairs) * m].reshape(len(terms), len(pairs), m).copy(), terms.min(axis=0)
    for i, (a, b) in enumerate(pairs):
        if a != b:
            own[:, [pairs.index((a, a)), pairs.index((b, b))]] -= np.abs(own[:, i] - own[:, i].mean(axis=0))[:, None]
            own[:, i] = own[:, i].mean(axis=0)
    found[: own[0].size] = own.min(axis=0).ravel()
    return found


def stacked(k: list[Array]) -> Array:
    """(D, S, terms)."""
    shape = max(len(part) for part in k), max(part.shape[1] for part in k)
    return np.concatenate(
        [part if part.shape[:2] == shape else np.broadcast_to(part, (*shape, part.shape[2])) for part in k], axis=-1
    )
