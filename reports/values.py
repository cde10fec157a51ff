"""The decimal that stands beside an exact value."""

from __future__ import annotations

from fractions import Fraction

from symbolic import notation, numeric
from symbolic.written import Node

DIGITS = 10
_UNKNOWNS = frozenset({"apply", "index", "attribute", "statistic"})


def decimal(value: Node) -> str | None:
    """`value` to ten significant digits, if it is a number that mpmath can evaluate."""
    if value.symbols() or any(node.kind in _UNKNOWNS for node in value.walk()):
        return None
    try:
        return numeric.decimal(value, digits=DIGITS)
    except (numeric.Undefined, numeric.CannotEvaluate):
        return None


def with_decimal(claim: Node, alone: bool = False) -> Node:
    """`x = 16/27` as `x = 16/27 ≈ 0.5925925926`. With `alone`, `claim` is just the value."""
    if not alone and (claim.kind != "relation" or claim.text != "="):
        return claim
    sides, signs = ((claim,), "") if alone else (claim.args, "= ")
    size = sides[-1].args[0] if sides[-1].kind == "neg" else sides[-1]
    if size.kind == "number" and len(size.text) <= 2 * DIGITS:
        return claim
    digits = decimal(sides[-1])
    if digits is None or not digits[-1].isdigit():
        return claim
    exact = "e" not in digits and _ratio(size) == abs(Fraction(digits))
    if exact and "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return Node("relation", (*sides, notation.read(digits)), signs + ("=" if exact else "approx"))


def _ratio(node: Node) -> Fraction | None:
    if node.kind == "div" and all(a.kind == "number" and len(a.text) < 100 for a in node.args):
        return Fraction(node.args[0].text) / Fraction(node.args[1].text)
    return None
