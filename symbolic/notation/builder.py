"""The parse tree to the written form. Each method is named for a rule of the grammar."""

from __future__ import annotations

from typing import Any

from symbolic.notation import brackets, calls
from symbolic.notation.forms import (
    COLLECTIONS,
    ELLIPSIS,
    ONE,
    ZERO,
    Misread,
    call,
    conjunction,
    is_statement,
    joined,
    neg,
    relation,
)
from symbolic.notation.products import Factor, product
from symbolic.notation.source import MAX_DEPTH, Source, Token, Variant
from symbolic.written import INFINITY, STATISTICS, TRUE, Node, number, symbol, unused

# A lark tree, whose leaves are our own tokens.
Tree = Any

_REALS = Node("tuple", (neg(INFINITY), INFINITY))
_CONSTANTS = {"...": ELLIPSIS, "empty": Node("set"), "R": _REALS}
_CONNECTIVES = ("iff", "implies", "or", "and")
_NOTHING = Node("none")


def start_of(tree: Tree) -> int:
    while not isinstance(tree, Token):
        tree = next((child for child in tree.children if child is not None), None)
        if tree is None:
            return 0
    return tree.start


class Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.depth = 0

    def build(self, tree: Tree) -> Node:
        if isinstance(tree, Token):
            return self._leaf(tree)
        self.depth += 1
        try:
            if self.depth > MAX_DEPTH:
                raise Misread(f"the formula is nested more than {MAX_DEPTH} deep")
            node: Node = getattr(self, tree.data)(*tree.children)
        except Misread as fault:
            raise self.source.error(str(fault), start_of(tree)) from None
        self.depth -= 1
        return node

    def _leaf(self, token: Token) -> Node:
        if token.type == "NUMBER":
            return Node("number", text=token.text)
        if token.type == "CONSTANT":
            return _CONSTANTS.get(token.text) or Node("constant", text=token.text)
        if token.text in ("e", "pi") and not self.source.knows(token.text):
            return Node("constant", text=token.text)
        return symbol(token.text)

    def _parts(self, children: tuple[Tree, ...]) -> tuple[brackets.Rows, list[Node]]:
        """The rows before any `|`, and the items after it."""
        rows: brackets.Rows = [[]]
        given: list[Node] | None = None
        for child in children:
            if not (isinstance(child, Token) and child.type == "SEPARATOR"):
                (rows[-1] if given is None else given).append(self.build(child))
            elif child.text == "|":
                if given is not None:
                    raise self.source.error("there is a second '|'", child.start)
                given = []
            elif child.text == ";" and given is None:
                rows.append([])
        return rows, given or []

    def _arguments(self, group: Tree) -> list[Node]:
        rows, given = self._parts(group.children[1:-1])
        self._matched(group)
        if given:
            raise Misread("a condition can stand only in P, E, Var, SD, Cov or pdf")
        return [item for row in rows for item in row]

    def _matched(self, group: Tree) -> None:
        opener, closer = group.children[0], group.children[-1]
        if opener.text + closer.text in ("(]", "[)"):
            raise self.source.error(f"'{closer.text}' does not close '{opener.text}'", closer.start)

    def _scripts(self, scripts: Tree) -> tuple[Node | None, Node | None]:
        lower, upper = (None if part is None else self.build(part) for part in scripts.children)
        return lower, upper

    def start(self, *children: Tree) -> Node:
        rows, given = self._parts(children)
        if given:
            raise Misread("a condition can stand only in P, E, Var, SD, Cov or pdf")
        return brackets.line(rows)

    def declaration(self, *children: Tree) -> Node:
        names = [symbol(name.text) for name in children[:-1:2] if isinstance(name, Token)]
        law = self.build(children[-1])
        if law.kind not in ("apply", "symbol") or 2 * len(names) != len(children):
            raise Misread("a declaration is a name, '~' and a law, as in X ~ Exp(2)")
        return Node("declaration", (*names, law))

    def group(self, opener: Token, *children: Tree) -> Node:
        rows, given = self._parts(children[:-1])
        if not given:
            return brackets.bracketed(opener.text, children[-1].text, rows)
        member = rows[0][0]
        if (
            opener.text in ("set", "{")
            and len(rows[0]) == 1
            and member.kind in ("symbol", "domain")
        ):
            return conjunction(given if member.text != "integer" else [member, *given])
        raise Misread("a condition can stand only in P, E, Var, SD, Cov or pdf")

    def case(self, value: Tree, condition: Tree, other: Tree) -> Node:
        parts = (self.build(value), self.build(condition))
        if other is None:
            return Node("case", parts)
        rest = self.build(other)
        return Node("case", (*parts, *(rest.args if rest.kind == "case" else (rest, TRUE))))

    def otherwise(self, value: Tree) -> Node:
        return Node("case", (self.build(value), TRUE))

    def infix(self, above: Tree, sign: Token, below: Tree) -> Node:
        return self.command(sign, above, below)

    def keyword(self, word: Token, value: Tree) -> Node:
        return Node("keyword", (self.build(value),), word.text)

    def logic(self, *children: Tree) -> Node:
        return _connect([self.build(c) for c in children[::2]], [c.text for c in children[1::2]])

    def negation(self, clause: Tree) -> Node:
        return Node("not", (self.build(clause),))

    def domain(self, first: Tree, second: Tree, *rest: Tree) -> Node:
        if isinstance(first, Token) and first.type == "DOMAIN":
            first, second = second, first
        subject = self.chain(first, *rest) if rest else self.build(first)
        if subject.kind not in ("symbol", "relation"):
            raise Misread(f"'{second.text}' must follow a symbol, as in n {second.text} >= 0")
        return Node("domain", (subject,), second.text)

    def chain(self, *children: Tree) -> Node:
        """Relations and unions. A ∪ between events is "or", and binds less tightly."""
        operands = [self.build(child) for child in children[::2]]
        runs, signs = [[[operands[0]]]], [[]]  # type: tuple[list[list[list[Node]]], list[list[str]]]
        for sign, operand in zip(children[1::2], operands[1:], strict=True):
            if sign.type == "RELATION":
                runs[-1].append([operand])
                signs[-1].append(sign.text)
            elif operand.kind in COLLECTIONS:
                runs[-1][-1].append(operand)
            else:
                runs.append([[operand]])
                signs.append([])
        events = [
            _relation([joined("union", members) for members in run], between)
            for run, between in zip(runs, signs, strict=True)
        ]
        return joined("or", events)

    def sum(self, *children: Tree) -> Node:
        terms = [self.build(children[0])]
        for sign, child in zip(children[1::2], children[2::2], strict=True):
            term = self.build(child)
            terms.append(neg(term) if sign.text == "-" else term)
        forms = [getattr(child, "data", "") for child in children[::2]]
        if "operator" in forms:
            terms = _widen_limit(terms, forms)
        elif "product" in forms:
            terms = _widen_bar(terms, children[::2])
        return joined("add", terms)

    def signed(self, sign: Token, operand: Tree) -> Node:
        return neg(self.build(operand)) if sign.text == "-" else self.build(operand)

    def product(self, *children: Tree) -> Node:
        factors, sign = [], ""
        for child in children:
            form = child.type if isinstance(child, Token) else child.data
            if form == "TIMES":
                sign = child.text
                continue
            if form == "UNIT":
                factors.append(Factor("unit", Node("unit", text=child.text), form))
            elif form == "evaluated":
                ends = tuple(end or _NOTHING for end in self._scripts(child.children[0]))
                factors.append(Factor("|", Node("ends", ends), form))
            else:
                if form == "power" and getattr(child.children[1], "data", "") != "group":
                    form = "open power"
                node = self.build(child)
                if form == "bare" and node.kind not in ("call", "statistic"):
                    form = "call"
                factors.append(Factor(sign, node, form))
            sign = ""
        self._check_differential(children, factors)
        return product(factors, self.source.variant)

    def _check_differential(self, children: tuple[Tree, ...], factors: list[Factor]) -> None:
        """Refuse ∫dx f(x), rather than read f(x) as a factor outside the integral."""
        for child in children[:-1]:
            if getattr(child, "data", "") == "integral" and child.children[2] is None:
                name = child.children[3].text
                if any(name in factor.node.symbols() for factor in factors):
                    raise Misread(f"write d{name} after the integrand")

    def power(self, base: Tree, exponent: Tree) -> Node:
        left, right = self.build(base), self.build(exponent)
        if right == symbol("T") and left.kind in ("tuple", "list", "matrix"):
            rows = [row.args for row in left.args] if left.kind == "matrix" else [left.args]
            return brackets.matrix([list(column) for column in zip(*rows, strict=True)])
        return Node("pow", (left, right))

    def _function(self, name: Token, scripts: Tree, args: list[Node], given: list[Node]) -> Node:
        lower, upper = self._scripts(scripts)
        if name.text == "log" and lower is None and self.source.variant is Variant.COMMON_LOGARITHM:
            lower = number(10)
        if lower is not None and (name.text != "log" or len(args) != 1):
            raise Misread(f"a subscript on {name.text} cannot be read")
        if lower is not None:
            node = calls.logarithm(args[0], lower)
        elif name.text in STATISTICS:
            node = calls.statistic(name.text, args, given)
        elif upper == neg(ONE):
            if name.text != "tan":
                raise Misread(f"{name.text}^-1 may be an inverse or a reciprocal")
            return calls.function("atan", args)
        else:
            node = calls.function(name.text, args)
        return node if upper is None else Node("pow", (node, upper))

    def call(self, name: Token, scripts: Tree, group: Tree) -> Node:
        if name.text not in STATISTICS:
            return self._function(name, scripts, self._arguments(group), [])
        rows, given = self._parts(group.children[1:-1])
        self._matched(group)
        return self._function(name, scripts, [item for row in rows for item in row], given)

    def bare(self, name: Token, scripts: Tree, operand: Tree) -> Node:
        return self._function(name, scripts, [self.build(operand)], [])

    def command(self, name: Token, first: Tree, second: Tree) -> Node:
        if name.text != "root":
            parts = (self.build(first), self.build(second))
            return Node("div", parts) if name.text == "div" else call("binomial", *parts)
        if len(first.children) == 2:
            return call("sqrt", self.build(second))
        return calls.root(self.build(second), self.build(first))

    def operator(self, name: Token, scripts: Tree, term: Tree) -> Node:
        lower, upper = self._scripts(scripts)
        if name.text != "limit":
            return calls.series(name.text, self.build(term), lower, upper)
        return calls.limit(self.build(term), None if upper else lower)

    def integral(self, _: Token, scripts: Tree, body: Tree, differential: Token) -> Node:
        lower, upper = self._scripts(scripts)
        if lower is None or upper is None:
            raise Misread("the integral needs both its limits")
        variable = symbol(differential.text)
        lower, upper = (
            end.args[1] if end.text == "=" and end.args[0] == variable else end
            for end in (lower, upper)
        )
        return Node("integral", (ONE if body is None else self.build(body), variable, lower, upper))

    def derivative(self, sign: Token, term: Tree) -> Node:
        name, order, *in_numerator = sign.text.split()
        body, variable = self.build(term), symbol(name)
        if in_numerator and body != variable:
            if body.kind in ("symbol", "index"):
                body = Node("apply", (body, variable))
            elif body.kind == "mul" and len(body.args) == 2 and body.args[1] == variable:
                body = Node("apply", body.args) if body.args[0].kind != "number" else body
        count = Node("number", text=order) if order.isdigit() else symbol(order)
        return Node("derivative", (body, variable, count))

    def between(self, body: Tree, scripts: Tree) -> Node:
        return calls.between(self.build(body), *self._scripts(scripts))

    def marked(self, operand: Tree, mark: Token) -> Node:
        node = self.build(operand)
        if mark.text == "!":
            if getattr(operand, "data", "") == "marked" and operand.children[1].text == "!":
                raise Misread("a double factorial cannot be read; write (n!)! or a product")
            return call("factorial", node)
        if mark.text == "%":
            return Node("percent", (node,))
        if mark.text in ("+", "-"):
            return Node("side", (node,), mark.text)
        if node.kind == "symbol" and mark.text == "'":
            return symbol(f"{node.text}'")
        if len(names := node.symbols()) != 1 or node.kind in ("symbol", "index"):
            raise Misread("the prime does not say which variable it is for")
        return Node("derivative", (node, symbol(*names), number(len(mark.text))))

    def attribute(self, head: Tree, name: Token) -> Node:
        return Node("attribute", (self._head(head),), name.text)

    def _head(self, tree: Tree) -> Node:
        return symbol(tree.text) if getattr(tree, "type", "") == "NAME" else self.build(tree)

    def index(self, head: Tree, group: Tree) -> Node:
        name, indices = self._head(head), self._arguments(group)
        if not indices:
            raise Misread("the subscript is empty")
        if name.text in ("1", "I", "chi") and is_statement(indices[0]):
            return call("indicator", conjunction(indices))
        return Node("index", (name, *indices))

    def apply(self, head: Tree, group: Tree) -> Node:
        args = self._arguments(group)
        if getattr(head, "data", "") == "marked":
            return self._primed(self._head(head.children[0]), len(head.children[1].text), args)
        name = self._head(head)
        if name.kind == "index" and name.args[0] == ONE and len(args) == 1:
            return call("indicator", relation(args[0], "in", name.args[1]))
        special = {"C": "binomial", "B": "beta", "beta": "beta", "Beta": "beta"}.get(name.text)
        is_law = group.children[0].start > 0 and "~" in self.source.text.replace("\\sim", "~")
        if special and name.kind == "symbol" and len(args) == 2 and not is_law:
            if name.text not in self.source.functions:
                return call(special, *args)
        return Node("apply", (name, *args))

    def _primed(self, head: Node, order: int, args: list[Node]) -> Node:
        if len(args) != 1:
            raise Misread("a prime needs a function of one variable")
        point = args[0]
        variable = point if point.kind == "symbol" else symbol(unused("x", point.symbols()))
        slope = Node("derivative", (Node("apply", (head, variable)), variable, number(order)))
        return slope if variable is point else Node("limit", (slope, variable, point))


def _connect(clauses: list[Node], words: list[str]) -> Node:
    """Split at the connective that binds least tightly."""
    word = next((word for word in _CONNECTIVES if word in words), None)
    if word is None:
        return clauses[0]
    cuts = [-1, *(i for i, each in enumerate(words) if each == word), len(words)]
    spans = zip(cuts, cuts[1:], strict=False)
    return Node(word, tuple(_connect(clauses[a + 1 : b + 1], words[a + 1 : b]) for a, b in spans))


def _relation(operands: list[Node], signs: list[str]) -> Node:
    if signs == ["in"] and operands[0].kind == "symbol":
        subject, place = operands
        if place == _REALS:
            return Node("domain", (subject,), "real")
        least = {"Z": None, "N": ZERO, "Z+": ONE, "N+": ONE}
        name = place.args[0].text + place.text if place.kind == "side" else place.text
        if place.kind in ("constant", "side") and name in least:
            bound = least[name]
            return Node(
                "domain", (relation(subject, ">=", bound) if bound else subject,), "integer"
            )
    return joined("relation", operands, " ".join(signs))


def _widen_limit(terms: list[Node], forms: list[str]) -> list[Node]:
    """In `lim 1 - 1/n` the limit takes in the later terms that have its variable."""
    for i, term in enumerate(terms):
        if forms[i] == "operator" and term.kind == "limit":
            name = term.args[1].text
            last = max((j for j in range(i, len(terms)) if name in terms[j].symbols()), default=i)
            if last > i:
                body = Node("add", (term.args[0], *terms[i + 1 : last + 1]))
                return [
                    *terms[:i],
                    Node("limit", (body, *term.args[1:]), term.text),
                    *terms[last + 1 :],
                ]
    return terms


def _widen_bar(terms: list[Node], trees: tuple[Tree, ...]) -> list[Node]:
    """In `x - x²|_0^1` the bar takes in the earlier terms that have its variable."""
    for i, tree in enumerate(trees):
        if (
            getattr(tree, "data", "") == "product"
            and getattr(tree.children[-1], "data", "") == "evaluated"
        ):
            negated = terms[i].kind == "neg"
            bar = terms[i].args[0] if negated else terms[i]
            name = bar.args[1].text
            first = next((j for j in range(i) if name in terms[j].symbols()), i)
            if first < i:
                body = Node("add", (*terms[first:i], neg(bar.args[0]) if negated else bar.args[0]))
                return [
                    *terms[:first],
                    Node(bar.kind, (body, *bar.args[1:]), bar.text),
                    *terms[i + 1 :],
                ]
    return terms
