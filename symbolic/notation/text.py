"""The written form as text: ASCII for files, Unicode for terminals. Both read back as equal."""

from __future__ import annotations

from symbolic.notation.forms import ONE, is_integer
from symbolic.notation.layout import Level, Printer, unit_words
from symbolic.notation.vocabulary import GREEK, SUBSCRIPTS, SUPERSCRIPTS
from symbolic.written import TRUE, Node

_RAISED = {plain: raised for raised, plain in SUPERSCRIPTS.items() if plain in "0123456789-nk"}
_LOWERED = {plain: lowered for lowered, plain in SUBSCRIPTS.items() if plain.isdigit()}


class _Plain(Printer):
    minus = "-"

    def _number(self, node: Node) -> str:
        return node.text

    def _symbol(self, node: Node) -> str:
        base, _, label = node.text.partition("_")
        return f"{base}_{{{label}}}" if len(label) > 1 and not label.isdigit() else node.text

    def _constant(self, node: Node) -> str:
        return node.text

    def _ellipsis(self, _: Node) -> str:
        return "..."

    def _add(self, node: Node) -> str:
        return self.added(node, self.minus)

    def _neg(self, node: Node) -> str:
        return self.minus + self.above(node.args[0], Level.NEGATIVE)

    def _percent(self, node: Node) -> str:
        return self.above(node.args[0], Level.POSTFIX) + "%"

    def factors(self, node: Node) -> list[str]:
        first, *rest = node.args
        head = self.show(first) if first.kind == "div" else self.above(first, Level.PRODUCT)
        return [head, *(self.above(factor, Level.PRODUCT) for factor in rest)]

    def _mul(self, node: Node) -> str:
        return "*".join(self.factors(node))

    def _div(self, node: Node) -> str:
        above, below = node.args
        top = self.show(above) if above.kind == "mul" else self.above(above, Level.PRODUCT)
        return f"{top}/{self.above(below, Level.PRODUCT)}"

    def _pow(self, node: Node) -> str:
        return "^".join(self.above(part, Level.POSTFIX) for part in node.args)

    def _call(self, node: Node) -> str:
        if node.text == "factorial":
            return self.above(node.args[0], Level.POSTFIX) + "!"
        return f"{'ln' if node.text == 'log' else node.text}({self.listed(node.args)})"

    def _apply(self, node: Node) -> str:
        return f"{self.show(node.args[0])}({self.listed(node.args[1:])})"

    def _index(self, node: Node) -> str:
        head, *indices = node.args
        if head.kind == "attribute" or (len(indices) == 1 and not indices[0].args):
            return f"{self.show(head)}[{self.listed(node.args[1:])}]"
        return f"{self.show(head)}_{{{self.listed(node.args[1:])}}}"

    def _attribute(self, node: Node) -> str:
        return f"{self.show(node.args[0])}.{node.text}"

    def _sum(self, node: Node) -> str:
        return f"{node.kind}({self.listed(node.args)})"

    _product = _integral = _sum

    def _between(self, node: Node) -> str:
        body, variable, lower, upper = map(self.show, node.args)
        return f"[{body}]_{{{variable} = {lower}}}^{{{upper}}}"

    def _limit(self, node: Node) -> str:
        body, variable, point = node.args
        end = f"{self.above(point, Level.POSTFIX)}^{node.text}" if node.text else self.show(point)
        return f"limit({self.listed((body, variable))}, {end})"

    def _derivative(self, node: Node) -> str:
        return f"diff({self.listed(node.args[:2] if node.args[2] == ONE else node.args)})"

    def _cases(self, node: Node) -> str:
        pairs = (self.listed(node.args[i : i + 2]) for i in range(0, len(node.args), 2))
        return f"piecewise({', '.join(f'({pair})' for pair in pairs)})"

    def _relation(self, node: Node) -> str:
        return self.chained(node, {"approx": "~="})

    def _and(self, node: Node) -> str:
        return self.joined(node, f" {node.kind} ")

    _or = _implies = _iff = _and

    def _not(self, node: Node) -> str:
        return f"not {self.above(node.args[0], Level.RELATION)}"

    def _statistic(self, node: Node) -> str:
        *operands, condition = node.args
        given = "" if condition == TRUE else f" | {self.event(condition)}"
        return f"{node.text}({', '.join(map(self.event, operands))}{given})"

    def event(self, node: Node) -> str:
        return self.joined(node, ", ") if node.kind == "and" else self.show(node)

    def _tuple(self, node: Node) -> str:
        return f"({self.listed(node.args)})"

    def _list(self, node: Node) -> str:
        return f"[{self.listed(node.args)}]"

    _matrix = _list

    def _set(self, node: Node) -> str:
        inside = self.listed(node.args)
        return f"{{{inside}}}" if len(node.args) > 1 else f"\\{{{inside}\\}}"

    def _union(self, node: Node) -> str:
        return self.joined(node, " ∪ ")

    def _interval(self, node: Node) -> str:
        return f"{node.text[0]}{self.listed(node.args)}{node.text[1]}"

    def _quantity(self, node: Node) -> str:
        return f"{self.above(node.args[0], Level.NEGATIVE)} {unit_words(node)}"

    def _keyword(self, node: Node) -> str:
        return f"{node.text}={self.show(node.args[0])}"

    def _declaration(self, node: Node) -> str:
        return f"{self.listed(node.args[:-1])} ~ {self.show(node.args[-1])}"

    def _domain(self, node: Node) -> str:
        subject = node.args[0]
        if subject.kind != "relation" or subject.args[0].kind != "symbol":
            return f"{self.show(subject)} {node.text}"
        name, _, rest = self.show(subject).partition(" ")
        return f"{name} {node.text} {rest}"


class _Pretty(_Plain):
    minus = "−"

    def _symbol(self, node: Node) -> str:
        base, bar, label = super()._symbol(node).partition("_")
        base = base if base == "Sigma" else GREEK.get(base, base)
        return base + (
            "".join(map(_LOWERED.__getitem__, label)) if label.isdigit() else bar + label
        )

    def _constant(self, node: Node) -> str:
        return {"pi": "π", "oo": "∞"}.get(node.text, node.text)

    def _ellipsis(self, _: Node) -> str:
        return "⋯"

    def _mul(self, node: Node) -> str:
        parts = self.factors(node)
        text = parts[0]
        for before, left, right in zip(node.args, parts, parts[1:], strict=False):
            text += right if _may_touch(before, left, right) else f"·{right}"
        return text

    def _pow(self, node: Node) -> str:
        base, exponent = node.args
        size = exponent.args[0] if exponent.kind == "neg" else exponent
        if is_integer(size) or (size.kind == "symbol" and size.text in _RAISED):
            raised = "".join(map(_RAISED.__getitem__, plain(exponent)))
            return self.above(base, Level.POSTFIX) + raised
        return super()._pow(node)

    def _call(self, node: Node) -> str:
        inside = self.listed(node.args)
        if node.text == "sqrt":
            return f"√({inside})"
        if node.text in ("floor", "ceiling"):
            return f"⌊{inside}⌋" if node.text == "floor" else f"⌈{inside}⌉"
        if name := {"gamma": "Γ", "binomial": "C", "beta": "B"}.get(node.text):
            return f"{name}({inside})"
        if node.text == "factorial":
            return super()._call(node)
        return f"{'ln' if node.text == 'log' else node.text}({inside})"

    def _relation(self, node: Node) -> str:
        return self.chained(node, {"approx": "≈", "<=": "≤", ">=": "≥", "!=": "≠", "in": "∈"})

    def _implies(self, node: Node) -> str:
        return self.joined(node, " ⇒ ")

    def _iff(self, node: Node) -> str:
        return self.joined(node, " ⇔ ")


def _may_touch(before: Node, left: str, right: str) -> bool:
    """Whether two factors read as a product with no sign between them, as `2λt` does."""
    starts_greek = right[0] in "αβδεθλμνπρστφω"
    one_letter = right[0].isalpha() and not right[1:2].isalpha() and right[0] not in "CE"
    if before.kind == "div":
        return False
    if before.kind == "number" or left.endswith(")"):
        return right[0] == "(" or starts_greek or (one_letter and right[0] != "U")
    if before.kind == "symbol" and len(left) == 1 and left.islower():
        return starts_greek or (not left.isascii() and (one_letter or right[0] == "("))
    return False


def plain(node: Node) -> str:
    """`node` as one would type it."""
    return _Plain().show(node)


def pretty(node: Node) -> str:
    """`node` with Greek letters, raised digits and real signs, for a terminal."""
    return _Pretty().show(node)
