"""The groups that can be settled by themselves: no passing design at all gives one of them a lighter section.

Statics alone fixes some forces, as in a simple floor beam or a gravity column, even where the rest of the frame is
redundant. They are those that stay the same when every stiffness is changed at random. Only the steel's own weight can
then move them, and by no more than its slopes foretell. A candidate that fails under the least of that is ruled out.

A group's members change stiffness together, so forces that symmetry fixes count too. Stays and haunches do not.
"""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from leansteel.solver.analysis.diagrams import Diagrams
from leansteel.solver.analysis.element import SHEAR_AREAS, Properties
from leansteel.solver.analysis.forces import Forces, Key
from leansteel.solver.analysis.sensitivity import STIFFNESSES, Quantities
from leansteel.solver.arrays import Array, Columns, highest_within, rank_within
from leansteel.solver.evaluate import Evaluator, Linearization
from leansteel.solver.evaluate.blocks import Block, Deflection
from leansteel.solver.model import Model
from leansteel.solver.optimize.ledger import SAME, Ledger

_UNCHANGED = 1e-7  # of an element's greatest force
_MARGIN = 1e-4  # by which a candidate must fail: far above what so slight a change could grow to
_STIFFER = 0.7  # the most by which a stiffness is raised, in logarithms. A stiffer design stays stable
_EACH = 4  # rows that are tried for a group
_ROUNDS = 4  # a group that is settled fixes its weight, which may settle the one that it rests on


class _Bound(NamedTuple):
    """Ratios that every design has, but for the steel's own weight."""

    group: Array  # (R,)
    ratios: Array  # (K, R), for each candidate of that group
    by_weight: Array  # (R, groups): the relative change of the force behind them, with each group's weight
    # The ratios under (groups,) factors on the weights, where they are not in proportion to any one force.
    reweighed: Callable[[Array], Array] | None = None


class _Stiffened(Evaluator):
    factors: dict[str, Array] = {}  # (m,), by property

    def properties(self, sections: Columns) -> Properties:
        found = super().properties(sections)
        return found | {name: found[name] * each for name, each in self.factors.items() if name in found}


def settled(ledger: Ledger, rules_hold: bool) -> Array:
    """(groups,): for the ledger's best design. `rules_hold` says that every design has this geometry and method."""
    assert ledger.best is not None
    model, columns = ledger.evaluator.model, np.arange(len(ledger.best))
    weights = model.profiles.weights(ledger.groups.chosen(ledger.positions))
    relative = weights / weights[ledger.best, columns]
    possible, lighter = ledger.real.copy(), ledger.real & (relative < 1 - SAME)
    if lighter.any() and rules_hold and not (model.structure.lifts or model.code.rules.amplification_limit):
        bounds, shaped = list(_Statics(ledger).bounds()), np.isin(columns, model.group[model.profiles.varies])
        for _ in range(_ROUNDS):
            # A haunch's weight is not in proportion to its section's, so it may be anywhere from none to twice that.
            low = np.where(possible & ~shaped, relative, np.where(shaped, 0.0, np.inf)).min(axis=0) - 1
            high = np.where(possible, relative, 0.0).max(axis=0) * (1 + shaped) - 1
            before = possible.sum()
            for group, ratios, by_weight, reweighed in bounds:
                least, rows = np.minimum(by_weight * low, by_weight * high), np.arange(len(group))
                own = np.where(shaped[group], least[rows, group], by_weight[rows, group] * (relative[:, group] - 1))
                fails = ratios * (1 + least.sum(axis=1) - least[rows, group] + own) > 1 + _MARGIN
                fails &= (possible & lighter)[:, group]
                if reweighed and fails.any():
                    # The slopes are the present section's, and a candidate may owe more to the weight. So it must fail
                    # under the least weight too; and nothing is concluded where a heavier group would be a relief.
                    relieved = ((by_weight * high < -_MARGIN / 10) & (columns != group[:, None])).any(axis=1)
                    fails &= ~relieved & (np.minimum(ratios, reweighed(1 + low)) > 1 + _MARGIN)
                np.logical_and.at(possible.T, group, ~fails.T)
            if possible.sum() == before or not model.loading.self_weight:
                break
    return np.asarray(~(possible & lighter).any(axis=0))


class _Statics:
    def __init__(self, ledger: Ledger) -> None:
        assert ledger.best is not None
        self.positions, self.model = ledger.positions, _with_taut_stays(ledger.evaluator.model)
        self.evaluator = evaluator = _Stiffened(self.model, ledger.evaluator.tolerance, ledger.evaluator.rows)
        self.rows, self.sections = evaluator.rows, ledger.groups.chosen(ledger.best[None])
        self.evaluation = evaluator.evaluate(self.sections)
        random = np.random.default_rng(0)
        # One stay of a pair may be slack, and a haunch stiffens one section by more than another.
        apart = ledger.evaluator.model.structure.tension_only | self.model.profiles.varies
        part = np.where(apart, len(ledger.best) + np.arange(len(apart)), self.model.group)
        self.one, self.one_forces = self.evaluation.equilibrium, self.evaluation.forces
        if self.model.loading.self_weight:  # groups that happen to weigh the same need not in another design
            evaluator.factors = {"weight": random.uniform(0.5, 1, part.max() + 1)[part]}
            self.one, self.one_forces = evaluator.analyse(self.sections)
        self.factors = evaluator.factors = evaluator.factors | {
            name: np.exp(random.uniform(0, _STIFFER, part.max() + 1))[part] for name in STIFFNESSES + SHEAR_AREAS
        }
        self.other, self.other_forces = evaluator.analyse(self.sections)
        self.linearization = Linearization(evaluator, self.evaluation, exact=True)
        usual = np.arange(len(self.model.states)) < len(self.model.usual_states)
        self.sound = usual & self.evaluation.equilibrium.stable[0] & self.one.stable[0] & self.other.stable[0]
        self.fixed = _unchanged(self.one_forces, self.other_forces, self.model.structure.lengths)

    def bounds(self) -> Iterator[_Bound]:
        for block, span in self.rows.blocks:
            if block is self.rows.strength:
                yield from self._of_ceilings()
                yield from self._of_checks()
            elif isinstance(block, Deflection):
                yield from self._of_deflections(block, span)

    def _counted(self, block: Block, fixed: Array) -> Array:
        """(entries,), from an (S, m) mask."""
        cases, model = block.cases, self.model
        plain = ~model.spans.unit.any(model.profiles.varies[model.spans.element])[cases.stretch]
        return (fixed & self.sound[:, None])[cases.entry_state, cases.entry_element] & plain & block.member.checked

    def _weights(self, slopes: Array, values: Array) -> Array:
        names = self.linearization.sensitivity.names
        return (
            slopes[:, names.index("weight")] / values[:, None] if self.model.loading.self_weight else 0 * slopes[:, 0]
        )

    def _of_ceilings(self) -> Iterator[_Bound]:
        """An axial force or a moment that is fixed, against the most that a candidate can take whatever else acts."""
        block, structure, forces = self.rows.strength, self.model.structure, self.evaluation.forces
        axial = self._counted(block, self.fixed["axial"]) & block.member.axial
        bent = self._counted(block, self.fixed["major"] & structure.frame)
        if not (axial.any() or bent.any()):
            return
        cases, N = block.cases, forces.N[0, block.cases.entry_state, block.cases.entry_element]
        diagrams = Diagrams(cases, block.gather(forces, self.evaluation.equilibrium.displacements))
        # N is an element's mean. A ceiling is a stretch's, which may have less where loads act along the element.
        least, greatest = (each[0] for each in diagrams.axial_range)
        ties = axial & (greatest >= N * (1 - _UNCHANGED))
        struts = axial & (least <= N * (1 - _UNCHANGED)) & ~structure.tension_only[cases.entry_element]
        tried: list[tuple[str, Array, dict[Key, Array]]] = [
            ("tension", N * ties, {Key("N"): np.ones(len(N))}),
            ("compression", -N * struts, {Key("N"): -np.ones(len(N))}),
        ]
        if bent.any():  # at the start of each stretch, with no axial force to bow it
            M = diagrams.bending(0).start[0]
            levers = {"M": 1 + 0 * M, "V": cases.x[0], "w": cases.x[0] ** 2 / 2}
            tried.append(
                ("moment", np.abs(M) * bent, {Key(name, 0): np.sign(M) * each for name, each in levers.items()})
            )
        for kind, demand, by_force in tried:
            entries = highest_within(block.group, demand)
            if not len(entries := entries[demand[entries] > 0]):
                continue
            group, state, element = block.group[entries], cases.entry_state[entries], cases.entry_element[entries]
            ceilings = self.model.code.ceilings(
                self.model.groups.chosen(self.positions).take(group), block.member.take(entries)
            )
            allowed = self.rows.allowed_in_groups[group] * (1 + self.evaluator.tolerance)
            quantities = Quantities(
                state, np.arange(len(entries)), element, {key: each[entries] for key, each in by_force.items()}
            )
            ratios = np.nan_to_num(demand[entries] / (getattr(ceilings, kind) * allowed))
            yield _Bound(group, ratios, self._weights(self.linearization.sensitivity.of(quantities), demand[entries]))

    def _of_checks(self) -> Iterator[_Bound]:
        """The code's own checks, in units of one group whose every force is fixed."""
        block, spans, first = self.rows.strength, self.model.spans, self.model.stretches.first
        group, unit = self.model.group[spans.element], spans.unit
        alone = unit.greatest(group) == -unit.greatest(-group)
        fixed = (~unit.any(~self.fixed["all"][:, spans.element]) & alone)[:, first]
        counted = np.tile(self._counted(block, fixed), self.rows.checks // len(block.cases))
        if len(rows := self._leading(np.flatnonzero(counted))):
            bound = self._of_rows(rows, self.linearization.with_sections(rows, self.positions))
            yield bound._replace(reweighed=partial(self._reweighed, rows) if self.model.loading.self_weight else None)

    def _reweighed(self, rows: Array, factors: Array) -> Array:
        self.evaluator.factors = {"weight": factors[self.model.group]}
        equilibrium, forces = self.evaluator.analyse(self.sections)
        other = copy(self.linearization)
        other.evaluation = replace(self.evaluation, equilibrium=equilibrium, forces=forces)
        return np.asarray(other.with_sections(rows, self.positions) * equilibrium.stable[0, self.rows.state[rows]])

    def _of_deflections(self, block: Deflection, span: slice) -> Iterator[_Bound]:
        """Those that follow 1/Ix of their own group, and nothing else."""
        factors = {name: each[block.cases.entry_element] for name, each in self.factors.items()}
        own = block.section(self.sections)
        stiffer = Columns(lambda name: getattr(own, name) * factors.get(name, 1.0))
        after = block.values(stiffer, block.gather(self.other_forces, self.other.displacements))[0][0]
        before = block.values(own, block.gather(self.one_forces, self.one.displacements))[0][0]
        follows = np.abs(after * factors["Ix"] - before) < _UNCHANGED * before
        if len(rows := self._leading(span.start + np.flatnonzero(follows & self._counted(block, self.fixed["major"])))):
            group, every = self.rows.group[rows], self.model.groups.chosen(self.positions)
            yield self._of_rows(rows, self.evaluation.ratios[0, rows] * (self.sections.Ix / every.Ix)[:, group])

    def _leading(self, rows: Array) -> Array:
        """The highest of each check, and of those the few highest of each group."""
        ratios = self.evaluation.ratios[0]
        rows = rows[highest_within(self.rows.family[rows], ratios[rows])]
        return np.sort(rows[(rank_within(self.rows.group[rows], ratios[rows]) < _EACH) & (ratios[rows] > 1e-6)])

    def _of_rows(self, rows: Array, ratios: Array) -> _Bound:
        slopes = np.zeros((len(rows), 1, len(self.model.groups)))
        if self.model.loading.self_weight:
            slopes = self.linearization.through_forces(rows)
        return _Bound(self.rows.group[rows], ratios, self._weights(slopes, self.evaluation.ratios[0, rows]))


def _with_taut_stays(model: Model) -> Model:
    """A force that statics fixes while no stay is slack is the same whichever are."""
    if not model.structure.tension_only.any():
        return model
    assembly = copy(model.assembly)
    assembly.structure = replace(model.structure, tension_only=np.zeros_like(model.structure.tension_only))
    return replace(model, assembly=assembly)


def _unchanged(one: Forces, other: Forces, lengths: Array) -> dict[str, Array]:
    """(S, m) masks: of the `axial` force, of the `major` moments with no axial force to bow them, and of `all`."""
    powers = {"N": 0, "V": 0, "M": 1, "T": 1, "w": -1, "wx": -1, "bar_weight": -1}  # of length, against a force
    sizes = [np.abs(values) / lengths ** powers[key.name] for key, values in one.items() if key.name in powers]
    level, same = np.max(np.broadcast_arrays(*sizes), axis=0), {}
    for key, values in one.items():
        scale = (
            level * lengths ** powers[key.name] if key.name in powers else lengths**-2.0 if key.name == "lam" else 1.0
        )
        same[key] = np.broadcast_to(np.abs(other[key] - values) <= _UNCHANGED * scale, level.shape)[0]
    same = {key: each for key, each in same.items() if key.name != "tilt"}  # it acts only through the others
    major = [each for key, each in same.items() if key.plane == 0]
    return {
        "axial": same[Key("N")],
        "major": np.all(major or [np.zeros(level.shape[1:], dtype=bool)], axis=0),
        "all": np.all(list(same.values()), axis=0),
    }
