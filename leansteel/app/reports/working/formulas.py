"""A formula, written once, that can be both worked out and set as MathML.

It is written as in Python. A symbol that is no Python name stands in braces: `{Nb,Rd} = chi * A * Fy / gamma_M1`.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {"sqrt": math.sqrt, "min": min, "max": max}
_BRACED = re.compile(r"\{(.*?)}")
_SIDE_BY_SIDE, _TIMES = '<mspace width="0.17em"></mspace>', "<mo>×</mo>"


@dataclass(frozen=True)
class Term:
    """MathML that stands for a symbol. One that is `compound`, like a number with its unit, is raised in brackets."""

    markup: str
    compound: bool = False
    negative: bool = False


@dataclass(frozen=True)
class Formula:
    target: str
    tree: ast.expr
    symbols: tuple[str, ...]

    @property
    def is_alias(self) -> bool:
        """It only gives another name to a value."""
        return isinstance(self.tree, ast.Name)

    def value(self, amounts: Mapping[str, float]) -> float:
        """NaN if a symbol is missing, or if it has no value at these."""
        try:
            return _value(self.tree, amounts)
        except (KeyError, ArithmeticError, ValueError):
            return math.nan

    def mathml(self, terms: Mapping[str, Term], numbers: bool = False) -> str:
        """Its right side. Between `numbers`, a product needs its sign."""
        return _Setter(terms, _TIMES if numbers else _SIDE_BY_SIDE).set(self.tree)


@cache
def parse(text: str) -> Formula:
    target, _, right = text.partition(" = ")
    braced = _BRACED.findall(right)
    tree = ast.parse(_BRACED.sub(lambda found: f"_{braced.index(found[1])}", right), mode="eval").body
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id not in (*_FUNCTIONS, "pi")]
    for node in names:
        node.id = braced[int(node.id[1:])] if node.id.startswith("_") else node.id
    return Formula(target.strip().strip("{}"), tree, tuple(dict.fromkeys(node.id for node in names)))


def _value(node: ast.expr, amounts: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return number
        case ast.Name(id=name):
            return math.pi if name == "pi" else amounts[name]
        case ast.BinOp(left, op, right):
            return _OPERATORS[type(op)](_value(left, amounts), _value(right, amounts))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _FUNCTIONS[name](*(_value(each, amounts) for each in arguments))
    raise TypeError(f"A formula cannot have {ast.dump(node)}.")


@dataclass(frozen=True)
class _Setter:
    terms: Mapping[str, Term]
    times: str

    def set(self, node: ast.expr) -> str:
        match node:
            case ast.Constant(value=int() | float() as number):
                return f"<mn>{number:g}</mn>"
            case ast.Name(id="pi"):
                return '<mi mathvariant="normal">π</mi>'
            case ast.Name(id=name):
                return _bracketed(self.terms[name].markup) if self.terms[name].negative else self.terms[name].markup
            case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
                return f"<msqrt>{self.set(inner)}</msqrt>"
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return f"<mrow><mi>{name}</mi>{_bracketed('<mo>;</mo>'.join(map(self.set, arguments)))}</mrow>"
            case ast.BinOp(left, ast.Div(), right):
                return f"<mfrac>{self.set(left)}{self.set(right)}</mfrac>"
            case ast.BinOp(left, ast.Pow(), right):
                compound = isinstance(left, ast.Name) and left.id in self.terms and self.terms[left.id].compound
                base = _bracketed(self.set(left)) if compound or isinstance(left, ast.BinOp) else self.set(left)
                return f"<msup>{base}{self.set(right)}</msup>"
            case ast.BinOp(left, ast.Mult(), right):
                sign = _TIMES if isinstance(right, ast.Constant) else self.times
                return f"<mrow>{self._factor(left)}{sign}{self._factor(right)}</mrow>"
            case ast.BinOp(left, ast.Add(), right):
                return f"<mrow>{self.set(left)}<mo>+</mo>{self.set(right)}</mrow>"
            case ast.BinOp(left, ast.Sub(), right):
                return f"<mrow>{self.set(left)}<mo>−</mo>{self._factor(right)}</mrow>"
        raise TypeError(f"A formula cannot have {ast.dump(node)}.")

    def _factor(self, node: ast.expr) -> str:
        is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
        return _bracketed(self.set(node)) if is_sum else self.set(node)


def _bracketed(markup: str) -> str:
    return f"<mrow><mo>(</mo>{markup}<mo>)</mo></mrow>"
