"""A run of factors, read from left to right: `1/2x` is x/2."""

from __future__ import annotations

from dataclasses import dataclass

from symbolic.notation import calls
from symbolic.notation.forms import Misread, call, is_integer, is_statement, joined, neg
from symbolic.notation.source import Variant
from symbolic.written import Node


@dataclass(slots=True)
class Factor:
    """`sign` joins it to what precedes: nothing, `*`, `/`, `per`, `unit` or `|`.

    `form` is the grammar's rule or token, which tells `2` from `(2)`.
    """

    sign: str
    node: Node
    form: str


def product(factors: list[Factor], variant: Variant | None) -> Node:
    factors = _gather(factors, variant)
    if variant is not Variant.NO_MIXED_NUMBERS:
        factors = _mixed_number(factors)
    run: list[Node] = []
    text = ""
    for before, factor in zip([None, *factors], factors, strict=False):
        node = call("indicator", factor.node) if is_statement(factor.node) else factor.node
        if factor.sign in ("", "*"):
            if before and not factor.sign and factor.form == "NUMBER" == before.form:
                raise Misread(f"nothing joins {before.node} and {node}")
            run.append(node)
            text = text or factor.sign
        else:
            run, text = [_close(run, text, factor.sign, node)], ""
    return joined("mul", run, text)


def _close(run: list[Node], text: str, sign: str, node: Node) -> Node:
    """Apply a slash, a unit or an evaluation bar to all the factors before it."""
    left = joined("mul", run, text)
    if sign == "|":
        return calls.between(left, *(end if end.kind != "none" else None for end in node.args))
    if sign != "unit":
        return Node("div", (left, node), "/")
    if len(run) == 2 and not text and run[0].kind == "quantity" and run[1].kind == "number":
        return Node("add", (run[0], Node("quantity", (run[1],), node.text)))  # 1 hour 30 minutes
    return Node("quantity", (left,), node.text)


def _gather(factors: list[Factor], variant: Variant | None) -> list[Factor]:
    """Let a factor take in its neighbours, as in `cos 2t` and `3 per 20 minutes`."""
    gathered: list[Factor] = []
    for factor in factors:
        last = gathered[-1] if gathered else None
        if last is None:
            gathered.append(factor)
        elif last.sign == "per" and factor.sign == "unit":
            last.node = Node("quantity", (last.node,), factor.node.text)
        elif factor.sign:
            gathered.append(factor)
        elif last.form == "bare" and _is_letter(factor) and last.node.text != "sqrt":
            last.node = _extend(last.node, 0, factor.node)
        elif variant is Variant.LONG_EXPONENT and last.form == "open power" and _is_letter(factor):
            last.node = _extend(last.node, 1, factor.node)
        elif variant is Variant.TIGHT_DIVISION and last.sign == "/":
            last.node = _times(last.node, factor.node)
        else:
            gathered.append(factor)
    return gathered


def _is_letter(factor: Factor) -> bool:
    node = factor.node.args[0] if factor.node.kind == "pow" else factor.node
    return factor.form != "group" and (node.kind == "symbol" or node.text == "pi")


def _times(left: Node, right: Node) -> Node:
    if left.kind == "neg":
        return neg(_times(left.args[0], right))
    return Node("mul", (*(left.args if left.kind == "mul" else (left,)), right))


def _extend(node: Node, place: int, factor: Node) -> Node:
    args = list(node.args)
    args[place] = _times(args[place], factor)
    return Node(node.kind, tuple(args), node.text)


def _mixed_number(factors: list[Factor]) -> list[Factor]:
    """`12 1/2` and `12½`: a whole number, then a proper fraction, then no further factor."""
    if len(factors) < 2 or factors[0].form != "NUMBER" or factors[1].sign:
        return factors
    if factors[-1].node.kind == "percent" and len(factors) <= 3:  # 66⅔%
        number = factors[-1].node.args[0]
        form = "NUMBER" if number.kind == "number" else "command"
        mixed = _mixed_number([*factors[:-1], Factor(factors[-1].sign, number, form)])
        return (
            [Factor("", Node("percent", (mixed[0].node,)), "group")] if len(mixed) == 1 else factors
        )
    whole, fraction, rest = factors[0].node, factors[1].node, factors[2:]
    if factors[1].form == "NUMBER" and rest and rest[0].sign == "/" and rest[0].form == "NUMBER":
        fraction, rest = Node("div", (fraction, rest[0].node), "/"), rest[1:]
    elif factors[1].form != "command" or (rest and rest[0].sign != "unit"):
        return factors
    if fraction.kind != "div" or not all(map(is_integer, (whole, *fraction.args))):
        return factors
    above, below = (part.text for part in fraction.args)
    if (len(above), above) >= (len(below), below):
        return factors
    return [Factor("", Node("add", (whole, fraction)), "group"), *rest]
