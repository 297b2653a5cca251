"""The steps of one check.

The solver gives a check's values, and not the branch that it took to each. So every formula that it may have used is
worked out here, and one is printed only if it gives the solver's own value. A formula that does not apply, such as
one on the rolled section's properties within a haunch, is thereby left out, and its value is listed instead.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from markupsafe import Markup, escape

from leansteel.app.reports.handover import Handover
from leansteel.app.reports.notation import Notation
from leansteel.app.reports.quantities import PROPERTY_KINDS, Quantities
from leansteel.app.reports.working import aisc, en_1993
from leansteel.app.reports.working.formulas import Formula, Term, parse
from leansteel.app.reports.working.sheet import RESULT, Sheet
from leansteel.solver.codes.aisc_360.strengths import ASD, LRFD
from leansteel.solver.results import CheckResult

SHEETS = {
    "en-1993": en_1993.SHEETS,
    "aisc-360": aisc.SHEETS_360,
    "aisc-asd-1963": aisc.SHEETS_1963,
    "plastic": aisc.SHEETS_PLASTIC,
    "allowable-stress": aisc.SHEETS_OF_STRESS,
}
_CONSTANTS = ("gamma_M0", "gamma_M1", "gamma_M2", "gamma_M2_joints", "lambda_LT0", "net_area", "Cm")
_BETA_LT = 0.75  # EN 1993-1-1, 6.3.2.3(1)
_SAME = 1e-6  # how near a formula must come to the solver's value: relatively, or for a utilization outright
_DIGITS = 4  # of a number, and more only where a difference of near numbers needs them
_MOST_DIGITS = 10
_NOTHING = 1e-7  # in the units that engineers read: what round-off leaves of a force that is zero
_MADE_KINDS = {"Fes": "stress"}  # of the values that are made on the way, and are not pure numbers


class Amount(NamedTuple):
    value: float
    kind: str | None = None


class Line(NamedTuple):
    """Each part is MathML. A utilization has no `symbol`, and a value that only gains a name has no `numbers`."""

    symbol: Markup | None
    formula: Markup
    numbers: Markup | None
    result: Markup


@dataclass(frozen=True)
class Working:
    handover: Handover
    check: CheckResult
    briefly: bool = False  # with its values alone

    @property
    def lines(self) -> list[Line]:
        return [self._line(formula) for formula in self._derived[0]]

    @property
    def is_complete(self) -> bool:
        """Its formulas reach its utilization."""
        return any(formula.target == RESULT for formula in self._derived[0])

    @property
    def other_values(self) -> dict[str, float]:
        """Those that no formula shows."""
        shown = {name for formula in self._derived[0] for name in (formula.target, *formula.symbols)}
        quantities, kinds = self.handover.quantities, self.check.kinds
        return {
            name: value if abs(quantities.value(value, kinds.get(name))) > _NOTHING else 0.0
            for name, value in self.check.values.items()
            if name not in shown
        }

    @cached_property
    def _notation(self) -> Notation:
        return self.handover.notation_of(self.handover.design.members[self.check.member].group)

    @cached_property
    def _derived(self) -> tuple[list[Formula], dict[str, Amount]]:
        """The formulas in order, and every amount in them."""
        problem = self.handover.problem
        sheet = SHEETS["plastic" if problem.analysis.plastic else problem.code.name].get(self.check.check, Sheet([]))
        amounts, found = dict(self._given(sheet)), dict[str, Formula]()
        for way in () if self.briefly else sheet.ways:
            clause, _, texts = way.rpartition(": ")
            *before, last = map(parse, texts.split("; "))
            if clause not in self.check.clause or last.target in found or last.target not in amounts:
                continue
            values = {name: amount.value for name, amount in amounts.items()}
            for formula in before:
                values[formula.target] = formula.value(values)
            wanted = amounts[last.target].value
            if math.isclose(last.value(values), wanted, rel_tol=_SAME, abs_tol=_SAME * (last.target == RESULT)):
                amounts |= {each.target: Amount(values[each.target], _MADE_KINDS.get(each.target)) for each in before}
                found |= {each.target: each for each in (*before, last)}
        return (_leading_to(RESULT, found) if RESULT in found else []), amounts

    def _given(self, sheet: Sheet) -> Iterator[tuple[str, Amount]]:
        """From the most general to the check's own, which prevail."""
        handover, check = self.handover, self.check
        member = handover.design.members[check.member]
        steel, constants = handover.outline.groups[member.group].steel, handover.constants(check.member)
        yield from ((name, Amount(steel[name], "stress")) for name in ("E", "G") if name in steel)
        yield from ((name, Amount(constants[name])) for name in _CONSTANTS if name in constants)
        yield (
            "beta_LT",
            Amount(handover.problem.groups[member.group].check.beta or handover.problem.code.beta or _BETA_LT),
        )
        yield from ((name, Amount(value)) for name, value in _resistance_factors(handover, check).items())
        for name, value in handover.design.groups[member.group].properties.items():
            yield name, Amount(value, PROPERTY_KINDS.get(name))
        yield from ((name, Amount(length, "length")) for name, length in member.lengths.items())
        yield from ((name, Amount(value, check.kinds.get(name))) for name, value in check.values.items())
        for name, given in ((sheet.demand, check.demand), (sheet.capacity, check.capacity)):
            if name and given is not None:
                yield name, Amount(given, check.kinds.get("demand"))
        yield RESULT, Amount(check.utilization)

    def _line(self, formula: Formula) -> Line:
        """Its numbers have digits enough to give the printed result, to within one in its last place."""
        quantities, amounts, notation = self.handover.quantities, self._derived[1], self._notation
        result = _Printed.of(amounts[formula.target], quantities, _DIGITS)
        if formula.target == RESULT:
            rating = self.handover.rate_check(self.check)
            result = replace(result, text=f"{rating.rounded:,.3f}", value=rating.rounded, last_place=0.001)
        for digits in range(_DIGITS, _MOST_DIGITS + 1):
            numbers = {name: _Printed.of(amounts[name], quantities, digits) for name in formula.symbols}
            redone = formula.value({name: each.value for name, each in numbers.items()})
            if abs(redone - result.value) < result.last_place:
                break
        symbols = {name: Term(notation.symbol(name), "/" in notation.name(name)) for name in formula.symbols}
        terms = {name: each.term for name, each in numbers.items()}
        return Line(
            None if formula.target == RESULT else notation.symbol(formula.target),
            Markup(formula.mathml(symbols)),
            None if formula.is_alias else Markup(formula.mathml(terms, numbers=True)),
            Markup(result.term.markup),
        )


@dataclass(frozen=True)
class _Printed:
    """A rounded number. Its `value` and the worth of its `last_place` are in the problem's units."""

    text: str
    unit: str
    value: float
    last_place: float

    @classmethod
    def of(cls, amount: Amount, quantities: Quantities, digits: int) -> "_Printed":
        factor = quantities.value(1.0, amount.kind)
        shown = amount.value * factor * (abs(amount.value * factor) > _NOTHING)
        places = max(0, digits - 1 - math.floor(math.log10(abs(shown) or 1.0)))
        whole, _, decimals = np.format_float_positional(round(shown, places) + 0.0, trim="-").partition(".")
        text = f"{'−' * (shown < 0)}{abs(int(whole)):,}{'.' * bool(decimals)}{decimals}"
        return cls(text, quantities.unit(amount.kind), round(shown, places) / factor, 10.0**-places / factor)

    @property
    def term(self) -> Term:
        markup = f"<mn>{self.text}</mn>"
        if self.unit:
            markup = f'<mrow>{markup}<mtext class="unit">\u2009{escape(self.unit)}</mtext></mrow>'
        return Term(markup, compound=bool(self.unit) and self.value >= 0, negative=self.value < 0)


def _leading_to(target: str, found: Mapping[str, Formula]) -> list[Formula]:
    """Its formula, after those that it rests on."""
    order: dict[str, Formula] = {}

    def visit(name: str) -> None:
        if name in found and name not in order:
            for symbol in sorted(set(found[name].symbols) & set(found), key=list(found).index):
                visit(symbol)
            order[name] = found[name]

    visit(target)
    return list(order.values())


def _resistance_factors(handover: Handover, check: CheckResult) -> dict[str, float]:
    """AISC's φ or Ω: the usual one, that for rupture, and that for this check of shear."""
    asd = handover.problem.code.method == "asd"
    method = ASD if asd else LRFD
    factors = {"": method.usual, "_r": method.rupture, "_v": check.values.get("Vc/Vn", method.usual)}
    return {f"{'Omega' if asd else 'phi'}{name}": 1 / each if asd else each for name, each in factors.items()}
