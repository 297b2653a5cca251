"""A design under every state that its model has, those in reserve included. Only this can say that it passes."""

from dataclasses import dataclass, field, replace

import numpy as np

from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.analysis.sag import added_flexibility
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.evaluate.evaluator import ROUND_OFF, Evaluation, Evaluator
from leansteel.solver.evaluate.imperfections import Modes, modes_of
from leansteel.solver.model import Model
from leansteel.solver.model.states import State

_WORTH_FOLLOWING = 0.9  # the ratio from which a state that governs a span is likely to govern the design
_CASES_AT_ONCE = 30_000  # elements times reserve states that are tried together, which bounds the memory
_FEWEST_AT_ONCE = 18  # states; each turn has its own factorizations
_FEW_CASES = 5000  # up to this many, the whole reserve is tried with the usual states
_TRIAL_TOLERANCE, _MAY_FAIL = 1e-5, 0.99  # of the analyses that try them; and the ratio that needs a closer one
_KEPT = 3  # evaluators
_BRACED_FORCE = 0.01  # of its squash load: a line with less compression than this asks nothing of its braces
_SOFT = 0.5  # of L/EA: what sag must add to some steel's flexibility, to be worth an analysis


@dataclass(frozen=True, eq=False)
class Audit:
    evaluator: Evaluator  # under the usual states, and those of the reserve that tell
    evaluation: Evaluation
    governing: list[State]  # those of the reserve that an optimizer should follow
    untold: list[State] = field(default_factory=list)  # those that tell on some span, but fail none, and are left out
    untried: bool = False  # it failed before the imperfections were tried


def audit(evaluator: Evaluator, evaluation: Evaluation) -> Audit:
    """`evaluation` is the design's, by `evaluator`."""
    auditor = Auditor(evaluator.model.with_reserve([]))
    return auditor.in_full(auditor.audit(evaluator, evaluation))


class Auditor:
    def __init__(self, model: Model) -> None:
        """`model` has its usual states, and no others."""
        self.model, self._evaluators = model, dict[tuple[object, ...], Evaluator]()

    def evaluator(self, extra: list[State], tolerance: float) -> Evaluator:
        """Under the usual states and these. The last few are kept, since they take time to lay out."""
        key = tuple(state.name for state in extra)
        last = self._evaluators.pop(key, None)
        last = last or Evaluator(self.model.with_reserve(extra), tolerance)
        self._evaluators = dict([*self._evaluators.items()][1 - _KEPT :])
        self._evaluators[key] = last if last.tolerance == tolerance else Evaluator(last.model, tolerance, last.rows)
        return self._evaluators[key]

    def under(self, extra: list[State], sections: Columns, tolerance: float, modes: Modes | None = None) -> Audit:
        """The design under the usual states and these."""
        evaluator = self.evaluator(extra, tolerance)
        found = evaluator.judge(sections, *evaluator.analyse(sections, modes))
        return Audit(evaluator, found, _governing(evaluator, found, _WORTH_FOLLOWING))

    def in_full(self, found: Audit) -> Audit:
        """With every state that tells on any span, as a result must have it."""
        if found.untried:
            found = self._in_turns(found, regardless=True)
        if not found.untold:
            return found
        present = {state.name for state in found.evaluator.model.states + found.untold}
        extra = [state for state in self.model.opposed + self.model.imperfect if state.name in present]
        return self.under(extra, found.evaluation.sections, found.evaluator.tolerance)

    def of(self, sections: Columns, tolerance: float) -> Audit:
        if self._large:
            return self._in_turns(self.under(self.model.opposed, sections, tolerance))
        evaluator = self.evaluator([], tolerance)
        return self.audit(evaluator, evaluator.evaluate(sections))

    @property
    def _large(self) -> bool:
        return len(self.model.group) * len(self.model.states + self.model.imperfect) > _FEW_CASES

    def audit(self, evaluator: Evaluator, evaluation: Evaluation) -> Audit:
        """`evaluation` is the design's by `evaluator`, which may follow only some of the states and spans."""
        model = self.model
        if evaluator.model.followed is None and not ((model.opposed or model.imperfect) and evaluation.stable):
            return Audit(evaluator, evaluation, [])
        if evaluator.model.followed is not None or self._large:
            return self.of(evaluation.sections, evaluator.tolerance)
        evaluation.equilibrium.confirm()
        if not evaluation.equilibrium.stable.all():
            return Audit(evaluator, evaluator.judge(evaluation.sections, evaluation.equilibrium, evaluation.forces), [])
        sections, (doubtful, modes) = evaluation.sections, _doubtful(model, evaluation)
        if model.states + model.opposed + doubtful == evaluator.model.states:
            tried = Audit(evaluator, evaluation, _governing(evaluator, evaluation, _WORTH_FOLLOWING))
        else:
            tried = self.under(model.opposed + doubtful, sections, evaluator.tolerance, modes)
        telling = [state for state in _governing(tried.evaluator, tried.evaluation, 0.0) if state.imperfection]
        if telling == doubtful:
            return tried
        if model.states + model.opposed + telling == evaluator.model.states:
            return Audit(evaluator, evaluation, _governing(evaluator, evaluation, _WORTH_FOLLOWING))
        return self.under(model.opposed + telling, sections, evaluator.tolerance, modes)

    def _in_turns(self, plain: Audit, regardless: bool = False) -> Audit:
        """The imperfections are tried a few at a time, without the usual states."""
        model, sections, tolerance = self.model, plain.evaluation.sections, plain.evaluator.tolerance
        if not (plain.evaluation.passes or regardless):
            return replace(plain, untried=True)
        plain.evaluation.equilibrium.confirm()
        if not plain.evaluation.equilibrium.stable[0, : len(model.states)].all():
            return replace(plain, untried=False)
        (doubtful, modes), failing, telling = _doubtful(model, plain.evaluation), list[State](), list[State]()
        at_once, count = max(_CASES_AT_ONCE // len(model.group), _FEWEST_AT_ONCE), len(model.strength_states)
        base = _places(plain.evaluator, plain.evaluation)[:count].max(axis=0, initial=0.0)
        usual = plain.evaluator.by_unit(plain.evaluation.utilizations)[0, :count].max(axis=0, initial=0.0)
        for first in range(0, len(doubtful), at_once):
            evaluator = Evaluator(model.under_only(doubtful[first : first + at_once]), tolerance)
            evaluator.usual = usual
            found = evaluator.roughly(sections, modes, _TRIAL_TOLERANCE)
            found.equilibrium.confirm()
            telling += _governing(evaluator, found, 0.0, base)
            failing += _governing(evaluator, found, _MAY_FAIL, base)
        if failing:
            return self.under(model.opposed + telling, sections, tolerance, modes)
        return Audit(plain.evaluator, plain.evaluation, plain.governing, telling)


def _doubtful(model: Model, evaluation: Evaluation) -> tuple[list[State], Modes]:
    """The imperfect states that may tell on a design, and its buckling modes."""
    sections, equilibrium = evaluation.sections, evaluation.equilibrium
    parents = {shape.parent for state in model.imperfect if (shape := state.imperfection) and shape.kind == "mode"}
    modes, soft = modes_of(model, sections, equilibrium, sorted(parents)), _softened(model, equilibrium)
    return [state for state in model.imperfect if _may_tell(model, sections, equilibrium, modes, soft, state)], modes


def _softened(model: Model, equilibrium: Equilibrium) -> Array:
    """(S,): whether sag would soften any steel much."""
    if not (model.loading.self_weight and model.structure.bent_planes):  # a bow alone adds too little
        return np.zeros(len(model.states), dtype=bool)
    properties = equilibrium.elements.properties
    added = added_flexibility(model.structure, equilibrium.loading, properties, equilibrium.forces.N)
    return (added[0] > _SOFT).any(axis=1)


def _may_tell(
    model: Model, sections: Columns, equilibrium: Equilibrium, modes: Modes, soft: Array, state: State
) -> bool:
    shape, chords = state.imperfection, model.chords
    assert shape is not None
    if shape.kind == "sag":
        return bool(soft[shape.parent])
    if shape.kind == "yield":
        return True
    if shape.kind == "mode":
        return shape.number < len(modes[shape.parent])
    squash = np.nan_to_num(sections.A * sections.Fy)[0, model.group]  # unknown in a group that is not checked
    pushed = -equilibrium.forces.N[0, shape.parent] > _BRACED_FORCE * squash
    return bool((pushed & (chords.zigzag[chords.number[shape.number]] != 0)).any())


def _places(evaluator: Evaluator, evaluation: Evaluation) -> Array:
    """(strength states, places): the highest ratio of each unit, and of each node that has a tube joint."""
    model, found = evaluator.model, evaluator.by_unit(evaluation.ratios)[0]
    if (joints := evaluator.rows.joints) is None:
        return found
    at_nodes = np.zeros((len(model.states), len(model.layout.nodes)))
    np.maximum.at(at_nodes, (joints.state, joints.node), evaluation.ratios[0, evaluator.rows.of_joints])
    return np.hstack([found, at_nodes[model.strength_states]])


def _governing(evaluator: Evaluator, evaluation: Evaluation, floor: float, base: Array | None = None) -> list[State]:
    """The reserve states that are unstable, or raise some place above the usual states and above the ratio `floor`.

    `base` is the highest of the usual states at each place, where the model leaves those out.
    """
    model, highest = evaluator.model, _places(evaluator, evaluation)
    usual = model.strength_states < len(model.usual_states)
    base = highest[usual].max(axis=0, initial=0.0) if base is None else base
    raised = (highest > np.maximum(base + ROUND_OFF, floor)).any(axis=1)
    raised |= ~evaluation.equilibrium.stable[0, model.strength_states]
    return [model.states[s] for s in model.strength_states[raised & ~usual]]
