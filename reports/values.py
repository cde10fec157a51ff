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


def with_decimal(claim: Node) -> Node:
    """`x = 16/27` as `x = 16/27 ≈ 0.5925925926`."""
    if claim.kind != "relation" or claim.text != "=":
        return claim
    value = claim.args[-1]
    size = value.args[0] if value.kind == "neg" else value
    if size.kind == "number" and len(size.text) <= 2 * DIGITS:
        return claim
    digits = decimal(value)
    if digits is None or not digits[-1].isdigit():
        return claim
    if "e" not in digits and "." in digits and _ratio(size) == abs(Fraction(digits)):
        return Node("relation", (*claim.args, notation.read(digits.rstrip("0").rstrip("."))), "= =")
    return Node("relation", (*claim.args, notation.read(digits)), "= approx")


def _ratio(node: Node) -> Fraction | None:
    if node.kind == "div" and all(a.kind == "number" and len(a.text) < 100 for a in node.args):
        return Fraction(node.args[0].text) / Fraction(node.args[1].text)
    return None
