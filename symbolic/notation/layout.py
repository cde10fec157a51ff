"""What the printers share: how tightly each form binds, and so where brackets go."""

from __future__ import annotations

from enum import IntEnum

from symbolic.notation.forms import ONE, ZERO, joined, neg
from symbolic.written import Node, number


class Level(IntEnum):
    IFF = 1
    IMPLIES = 2
    OR = 3
    AND = 4
    NOT = 5
    RELATION = 6
    UNION = 7
    SUM = 8
    NEGATIVE = 9
    PRODUCT = 10
    POWER = 11
    POSTFIX = 12
    ATOM = 13


LEVELS = {
    "iff": Level.IFF,
    "implies": Level.IMPLIES,
    "or": Level.OR,
    "and": Level.AND,
    "not": Level.NOT,
    "domain": Level.NOT,
    "relation": Level.RELATION,
    "union": Level.UNION,
    "add": Level.SUM,
    "neg": Level.NEGATIVE,
    "mul": Level.PRODUCT,
    "div": Level.PRODUCT,
    "quantity": Level.PRODUCT,
    "pow": Level.POWER,
    "percent": Level.POSTFIX,
}


class Printer:
    """A printer has a method for each kind of node, named `_kind`."""

    def show(self, node: Node) -> str:
        text: str = getattr(self, f"_{node.kind}")(node)
        return text

    def level(self, node: Node) -> Level:
        if node.kind == "call" and node.text == "factorial":
            return Level.POSTFIX
        return LEVELS.get(node.kind, Level.ATOM)

    def bracket(self, node: Node) -> str:
        return f"({self.show(node)})"

    def above(self, node: Node, level: Level) -> str:
        """`node`, in brackets unless it binds more tightly than `level`."""
        return self.show(node) if self.level(node) > level else self.bracket(node)

    def listed(self, nodes: tuple[Node, ...]) -> str:
        return ", ".join(map(self.show, nodes))

    def joined(self, node: Node, sign: str) -> str:
        return sign.join(self.above(arg, LEVELS[node.kind]) for arg in node.args)

    def chained(self, node: Node, signs: dict[str, str]) -> str:
        first, *rest = (self.above(arg, Level.RELATION) for arg in node.args)
        pairs = zip(node.text.split(), rest, strict=True)
        return first + "".join(f" {signs.get(sign, sign)} {operand}" for sign, operand in pairs)

    def added(self, node: Node, minus: str = "-") -> str:
        parts = [self.above(node.args[0], Level.SUM)]
        for term in node.args[1:]:
            sign, term = (minus, term.args[0]) if term.kind == "neg" else ("+", term)
            parts.append(f" {sign} {self.above(term, Level.NEGATIVE)}")
        return "".join(parts)


def fence_limits(total: Node) -> Node:
    """Bracket a limit whose variable a later term has, as it would be read to take that in."""
    terms = list(total.args)
    for place, term in enumerate(terms):
        limit = term.args[0] if term.kind == "neg" else term
        if limit.kind == "limit" and any(limit.args[1].text in t.symbols() for t in terms[place:]):
            fenced = Node("tuple", (limit,))
            terms[place] = fenced if limit is term else neg(fenced)
    return Node("add", tuple(terms))


def polynomial(roots: Node) -> Node:
    """The polynomial over whose roots a sum is taken."""
    _, variable, *coefficients = roots.args
    terms = []
    for degree, coefficient in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
        size = coefficient.args[0] if coefficient.kind == "neg" else coefficient
        power = [variable if degree == 1 else Node("pow", (variable, number(degree)))] * (
            degree > 0
        )
        term = joined("mul", power if power and size == ONE else [size, *power])
        if size != ZERO:
            terms.append(term if size is coefficient else neg(term))
    return joined("add", terms)


def unit_words(node: Node) -> str:
    """The unit of a quantity as it is spoken: `minutes`, `per hour`."""
    if node.text.startswith("/"):
        return f"per {node.text[1:]}"
    if "^" in node.text:
        return node.text.replace("^", "s^")
    if node.args[0].text == "1":
        return node.text
    return {"person": "people", "bus": "buses"}.get(node.text, f"{node.text}s")
