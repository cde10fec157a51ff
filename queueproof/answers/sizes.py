"""Refuses numbers too large to work with, before anything tries to compute them."""

from __future__ import annotations

import math

from symbolic.errors import InputError
from symbolic.notation.forms import E
from symbolic.numeric import CannotEvaluate, Undefined, evaluate
from symbolic.written import Node

MAX_DIGITS = 1_000_000
MAX_TERMS = 1_000_000
MAX_FACTORIAL = 100_000
MAX_ORDER = 100


def require_modest(node: Node) -> None:
    """Check the inside first, so that it is safe to evaluate when the outside is checked."""
    for arg in node.args:
        require_modest(arg)
    if _is_too_large(node):
        shown = str(node)
        raise InputError(
            f"{shown if len(shown) < 80 else 'a number in it'} is too large to work with"
        )


def _is_too_large(node: Node) -> bool:
    match node.kind, node.text:
        case "number", text:
            exponent = text.partition("e")[2]
            return len(exponent) > 9 or abs(int(exponent or 0)) >= MAX_DIGITS
        case "pow", _:
            return _digits(*node.args) > MAX_DIGITS
        case "call", "exp" | "sinh" | "cosh":
            return _digits(E, node.args[0]) > MAX_DIGITS
        case "call", "factorial" | "gamma" | "beta":
            return max(map(_size, node.args)) > MAX_FACTORIAL
        case "call", "binomial":
            return min(map(_size, node.args)) > MAX_FACTORIAL
        case "sum" | "product", _:
            return any(MAX_TERMS < _size(end) < math.inf for end in node.args[2:])
        case "derivative", _:
            return _size(node.args[2]) > MAX_ORDER
    return False


def _digits(base: Node, exponent: Node) -> float:
    """How many digits a power has before the point, or zeros after it. A symbol counts as 10."""
    size = _size(exponent)
    if size < 2 or size == math.inf:
        return 0
    base_size = _size(base) or 10
    return 0 if base_size == math.inf else size * abs(math.log10(base_size))


def _size(node: Node) -> float:
    """The absolute value, capped so that only ∞ is infinite; 0 if it is not known."""
    if node.kind == "number" and len(node.text) < 15 and "e" not in node.text:
        return float(node.text)
    if node == E:
        return math.e
    if node.symbols():
        return 0
    try:
        value = abs(evaluate(node, digits=15))
    except (Undefined, CannotEvaluate):
        return 0
    return math.inf if value == math.inf else float(value and min(max(value, 1e-300), 1e300))
