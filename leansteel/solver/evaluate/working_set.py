"""The load states and spans that an optimizer follows.

Few of them can govern a group. A design that passes those is audited under all, and what that finds joins them. So a
design that fails under the working set fails, and only one that has been audited is said to pass.
"""

from dataclasses import replace

import numpy as np

from leansteel.solver.arrays import Array, Columns, apply, rank_within
from leansteel.solver.evaluate.audit import Audit, Auditor
from leansteel.solver.evaluate.evaluator import Evaluation, Evaluator
from leansteel.solver.evaluate.rows import Peaks
from leansteel.solver.model import Model
from leansteel.solver.model.groups import Groups
from leansteel.solver.model.lines import first_and_last
from leansteel.solver.model.states import State

# Every state and span is followed unless there are this many states, and one analysis takes this many nominal seconds.
_FEW_STATES, _QUICK = 4, 0.004
_EACH = 3  # spans or states that join at a time, for one check of one group
# Shares of the highest ratio of a group, or of a limit: a check's first row joins above one, and its others above both.
_MAY_GOVERN, _NEAR = 0.5, 0.8
_AS_GOOD = 0.96  # of a check's highest ratio: a state that is followed already, and reaches this, will do for it
_SAME_WAY = 0.9  # the cosine between the movements of two states, above which one may stand for the other


class WorkingSet:
    def __init__(self, model: Model) -> None:
        """`model` may already follow some states from the reserve."""
        self.whole, self.model = model.with_reserve([]), model
        self.auditor, self._reserve = Auditor(self.whole), model.states[len(model.usual_states) :]
        self._spans: dict[str, Array] | None = None  # by state, a mask of the elements. None for all
        self._wary = False

    @property
    def complete(self) -> bool:
        """Whether an audit has nothing to add."""
        return self._spans is None and not (self.whole.opposed or self.whole.imperfect)

    @property
    def worth_narrowing(self) -> bool:
        return len(self.whole.states) >= _FEW_STATES and self._usual.effort > _QUICK

    @property
    def _usual(self) -> Evaluator:
        return self.auditor.evaluator([], self.whole.problem.solver.tolerance)

    def narrow(self, sections: Columns, known: Evaluation | None = None) -> bool:
        """Follow only what comes near to governing this design, if that would save time.

        `known` is its evaluation under the usual states, if that is in hand.
        """
        if self.worth_narrowing:
            self._spans = {}
            if not self.widen(Audit(self._usual, known or self._usual.roughly(sections), [])):
                self._spans = None
        return self._spans is not None

    def use(self, groups: Groups) -> None:
        """The same candidates, on other curves."""
        if groups is not self.model.groups:
            self.model = replace(self.model, groups=groups)

    def widen(self, found: Audit) -> bool:
        """Follow what governs in an audit too. Returns whether anything is new."""
        before = self._size()
        self._wary |= self.model.followed is not None and not found.evaluation.stable
        if not found.evaluation.passes:
            self._reserve = _with_partners(self.whole, self._reserve + found.governing)
        if self._spans is not None:
            self._take(self._spans, found)
        if self._size() == before:
            return False
        whole = replace(self.whole, groups=self.model.groups, wary=self._wary)
        self.model = whole.with_reserve(self._reserve) if self._spans is None else self._narrowed(whole, self._spans)
        return True

    def _size(self) -> int:
        if self._spans is None:
            return len(self._reserve)
        return self._wary + sum(1 + int(mask.sum()) for mask in self._spans.values())

    def _take(self, spans: dict[str, Array], found: Audit) -> None:
        model, evaluation = found.evaluator.model, found.evaluation
        stable, none = evaluation.equilibrium.stable[0], np.zeros(len(model.group), dtype=bool)
        for s in np.flatnonzero(~stable)[:_EACH]:
            spans.setdefault(model.states[s].name, none.copy())
        known = {state.name for state in self.whole.states + self._reserve}
        counted = stable & [state.name in known for state in model.states]
        first, last = first_and_last(model.spans.unit.begins[model.stretches.first])
        rows = found.evaluator.rows.peaks(evaluation.ratios[0])
        ratios = rows.ratio * counted[rows.state]
        shares = _against_rivals(rows, ratios, len(model.groups))
        wanted = _telling_states(rows, ratios, shares, np.array([state.name in spans for state in model.states]))
        wanted = _other_ways(found, rows, shares, wanted)
        for row in _near_limits(rows, ratios, shares * wanted[rows.state], first):
            mask = spans.setdefault(model.states[rows.state[row]].name, none.copy())
            if rows.group[row] >= 0:
                mask[first[rows.place[row]] : last[rows.place[row]] + 1] = True

    def _narrowed(self, whole: Model, spans: dict[str, Array]) -> Model:
        masks, none = dict(spans), np.zeros(len(whole.group), dtype=bool)
        reserve = _with_partners(whole, [state for state in self._reserve if state.name in spans])
        for state in reserve:
            if shape := state.imperfection:
                # Modes change places and signs, so a span that one of them governs is checked under its partners.
                alike = (other for other in reserve if other.imperfection and other.imperfection.parent == shape.parent)
                masks[state.name] = np.any([none, *(spans.get(other.name, none) for other in alike)], axis=0)
                masks.setdefault(whole.states[shape.parent].name, none)
        # An imperfection is neglected where it adds little to the highest of the usual states, so those are needed.
        imperfect = np.any([none, *(masks[state.name] for state in reserve if state.imperfection)], axis=0)
        usual = [state for state in whole.states if state.name in masks]
        masks |= {state.name: masks[state.name] | imperfect for state in usual if state.strength}
        return whole.following(usual + reserve, np.array([masks[state.name] for state in usual + reserve]))


def _against_rivals(rows: Peaks, ratios: Array, groups: int) -> Array:
    """Each ratio over the highest of its group, or of its limit on nodes; or over 1, if that is less."""
    rival = np.where(rows.group >= 0, rows.group, groups + rows.kind)
    highest = np.full(rival.max(initial=0) + 1, 1e-9)
    np.maximum.at(highest, rival, ratios)
    return ratios / np.minimum(highest, 1.0)[rival]


def _telling_states(rows: Peaks, ratios: Array, shares: Array, followed: Array) -> Array:
    """Those already `followed`, and enough others to break each check that is broken and come near the rest."""
    near = np.flatnonzero(shares > _NEAR)
    families, family = np.unique(rows.family[near], return_inverse=True)
    highest = np.zeros((len(families), len(followed)))
    np.maximum.at(highest, (family, rows.state[near]), ratios[near])
    for own in highest[np.argsort(-highest.max(axis=1), kind="stable")]:
        known = own[followed].max(initial=0.0)
        if known < _AS_GOOD * own.max() or known <= 1 < own.max():
            followed[own.argmax()] = True
    return followed


def _other_ways(found: Audit, rows: Peaks, shares: Array, followed: Array) -> Array:
    """Also each state that nears a limit on nodes by moving them in another way, as wind from another side does."""
    on_nodes = np.flatnonzero((rows.group < 0) & (shares > _MAY_GOVERN))
    on_nodes = on_nodes[np.argsort(-shares[on_nodes], kind="stable")]
    states = rows.state[on_nodes[np.sort(np.unique(rows.state[on_nodes], return_index=True)[1])]]
    moved = found.evaluation.equilibrium.displacements[0, states]
    if not (len(states) and found.evaluator.rows.forms):
        return followed
    moved = np.hstack(
        [apply(form, moved) for limit in found.evaluator.model.limits.movements for form in limit.components]
    )
    moved /= np.linalg.norm(moved, axis=1, keepdims=True) + 1e-300
    for state, likeness in zip(states, np.abs(moved @ moved.T), strict=True):
        followed[state] |= not (likeness[followed[states]] > _SAME_WAY).any()
    return followed


def _near_limits(rows: Peaks, ratios: Array, shares: Array, first_of_unit: Array) -> Array:
    """For each check of each group, and each limit on nodes: its highest rows, in different spans or states."""
    near = np.flatnonzero(shares > _MAY_GOVERN)
    near = near[np.argsort(-ratios[near], kind="stable")]
    span = np.where(rows.group >= 0, first_of_unit[np.minimum(rows.place, len(first_of_unit) - 1)], -1)
    for same in ([span, rows.state], [np.round(ratios * 1e9)]):  # one row for a span under a state, and for its twins
        keys = np.array([each[near] for each in (rows.family, *same)])
        order = np.lexsort(keys)
        near = near[np.sort(order[np.diff(keys[:, order], prepend=-2).any(axis=0)])]
    rank = rank_within(rows.family[near], ratios[near])
    return near[(rank == 0) | ((rank < _EACH) & (shares[near] > _NEAR))]


def _with_partners(whole: Model, reserve: list[State]) -> list[State]:
    """An imperfection comes with its opposite, since a mode has no sign of its own, and with the modes below it, since
    they may change places."""
    shapes = [state.imperfection for state in reserve if state.imperfection]

    def wanted(state: State) -> bool:
        own = state.imperfection
        return own is not None and any(
            (shape.kind, shape.parent) == (own.kind, own.parent)
            and (shape.number == own.number or (own.kind == "mode" and shape.number > own.number))
            for shape in shapes
        )

    return [state for state in whole.opposed if state in reserve] + list(filter(wanted, whole.imperfect))
