"""Operators that reach past their own term, because its neighbours have their variable."""

from __future__ import annotations

from symbolic.notation.forms import neg
from symbolic.written import Node


def widen_limit(terms: list[Node], place: int) -> list[Node] | None:
    """In `lim 1 - 1/n` the limit takes in the later terms."""
    limit = terms[place]
    if limit.kind != "limit":
        return None
    name = limit.args[1].text
    last = max((i for i in range(place, len(terms)) if name in terms[i].symbols()), default=place)
    if last == place:
        return None
    body = Node("add", (limit.args[0], *terms[place + 1 : last + 1]))
    return [*terms[:place], Node("limit", (body, *limit.args[1:]), limit.text), *terms[last + 1 :]]


def widen_bar(terms: list[Node], place: int) -> list[Node] | None:
    """In `x - x²|_0^1` the bar takes in the earlier terms."""
    negated = terms[place].kind == "neg"
    bar = terms[place].args[0] if negated else terms[place]
    own, variable = bar.args[:2]
    first = next((i for i in range(place) if variable.text in terms[i].symbols()), place)
    if first == place:
        return None
    body = Node("add", (*terms[first:place], neg(own) if negated else own))
    return [*terms[:first], Node(bar.kind, (body, *bar.args[1:]), bar.text), *terms[place + 1 :]]


def differentiate(body: Node, variable: Node, order: Node, *, at_point: bool) -> Node:
    """A derivative. A bar that ends its term, `d/dz G|_{z=1}`, applies after it."""
    if at_point and body.kind == "limit" and body.args[1] == variable:
        slope = Node("derivative", (body.args[0], variable, order))
        return Node("limit", (slope, *body.args[1:]))
    return Node("derivative", (body, variable, order))


def as_function(body: Node, variable: Node) -> Node:
    """The numerators of dy/dx and dy(x)/dx are functions, though nothing has declared them."""
    names = ("symbol", "index")
    if body.kind in names and body != variable:
        return Node("apply", (body, variable))
    if body.kind == "mul" and body.args[0].kind in names and body.args[1:] == (variable,):
        return Node("apply", body.args)
    return body
