"""Refuses numbers too large to work with, before anything tries to compute them."""

from __future__ import annotations

import math

from symbolic.errors import InputError
from symbolic.notation.forms import E
from symbolic.numeric import CannotEvaluate, Undefined, evaluate
from symbolic.written import Node

MAX_DIGITS = 1_000_000
MAX_TERMS = 1_000_000
MAX_ORDER = 100


def require_modest(node: Node) -> float:
    """The digits of all the powers and factorials in `node`. It raises if there are too many.

    The inside is counted first, so that it is safe to evaluate when the outside is.
    """
    digits = sum(map(require_modest, node.args))
    if digits > MAX_DIGITS or (digits := digits + _digits(node)) > MAX_DIGITS:
        shown = text if len(text := str(node)) < 80 else "a number in it"
        raise InputError(f"{shown} is too large to work with")
    return digits


def _digits(node: Node) -> float:
    match node.kind, node.text:
        case "number", text:
            return abs(float(text.partition("e")[2] or 0))
        case "pow", _:
            return _in_power(*node.args)
        case "call", "exp" | "sinh" | "cosh":
            return _in_power(E, node.args[0])
        case "call", "factorial" | "gamma" | "beta" | "binomial":
            sizes = [size for size in map(_size, node.args) if size < math.inf] or [0]
            return (min if node.text == "binomial" else max)(sizes) * math.log10(max(*sizes, 1))
        case "sum" | "product", _ if any(MAX_TERMS < _size(n) < math.inf for n in node.args[2:]):
            return math.inf
        case "derivative", _ if _size(node.args[2]) > MAX_ORDER:
            return math.inf
    return 0


def _in_power(base: Node, exponent: Node) -> float:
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
