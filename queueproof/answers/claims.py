"""From what a student typed to the value that it claims.

Labels, working and conditions are parted from the value here; none of them is thrown away unread.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from symbolic.errors import InputError
from symbolic.notation import Variant, read
from symbolic.notation.forms import COLLECTIONS, Misread, conjunction, is_statement
from symbolic.written import Node

MAX_ANSWER = 20_000

_OPENING = r"(?:\s|\$|\\[(\[])*"
_PREAMBLE = re.compile(
    rf"{_OPENING}(?:(?:so|thus|hence|therefore)\b,?|∴|\\therefore\b)?\s*+"
    r"(?:(?:the |my )?(?:final )?(?:answer|ans|result)\b(?: is\b)?\s*+[:=]?)?"
    rf"{_OPENING}(?:[≈≃]|~=?|=(?!>)|\\approx(?![a-z])|\\sim(?:eq)?(?![a-z])|(?:about|approx(?:imately|\.)?)(?![a-z]))?",
    re.IGNORECASE,
)
# A name in words, which the grammar need not know: `Mean wait =`, `P(no arrivals) =`.
_LABEL = re.compile(
    rf"{_OPENING}(?!.*\b(?:or|not)\b[^()\[\]]*[=≈:])"
    r"(?>\\[a-zA-Z]+|_\w|[^\W\d]|[ '{}]){1,60}"
    r"(?:\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\])?\s*+(?:[=≈:](?![=>])|\\approx(?![a-z])|\bis\b)"
)
_QUOTED = re.compile(r'\s*+(`|"|\*\*)([^`"]+)\1')
_PRECISION = re.compile(r"(?<=[\d%]) ?\((?:to )?\d+ ?(?:s\.?f|d\.?p)\.?\)\.?\s*+$")
_SHORT_UNIT = re.compile(r"(?:(?<=[\d)}] )|(?<=[\ds]/)|(?<=per ))([sh])\s*+\.?\s*+$")
# An interval whose open ends are square brackets that face outwards: ]0, 1[.
_OUTWARD = re.compile(r"([\[\]])([^\[\],;]{1,200}[,;][^\[\],;]{1,200})([\[\]])")
_LINKS = frozenset({"=", "approx"})


@dataclass(frozen=True)
class Claim:
    """`earlier` holds the other members of a chain, its label included, and `signs` its links."""

    value: Node
    earlier: tuple[Node, ...] = ()
    signs: tuple[str, ...] = ()

    @property
    def whole(self) -> Node:
        if not self.earlier:
            return self.value
        return Node("relation", (*self.earlier, self.value), " ".join(self.signs))


def read_answer(text: str, names: frozenset[str], variant: Variant | None = None) -> Node:
    """Read `text`, allowing for an opening phrase, a label in words and a one-letter unit."""
    if not text.strip():
        raise InputError("the answer is blank")
    if len(text) > MAX_ANSWER:
        raise InputError(f"the answer is longer than {MAX_ANSWER:,} characters")
    if quoted := _QUOTED.fullmatch(text.rstrip()):
        text = " " * quoted.start(2) + quoted[2]
    text = _PRECISION.sub("", _blank(_PREAMBLE, text))
    if (unit := _SHORT_UNIT.search(text)) and unit[1] not in names:
        text = text[: unit.start()] + {"s": "seconds", "h": "hours"}[unit[1]]
    if variant is None and re.search(r"\(.*\d,\d[^()]*;", text[:400]):
        variant = Variant.DECIMAL_COMMA
    try:
        node = read(text, names=names, variant=variant)
    except InputError:
        with suppress(InputError):
            return read(_blank(_LABEL, text), names=names, variant=variant)
        with suppress(InputError):
            return read(text, names=names, variant=variant or Variant.DECIMAL_COMMA)
        with suppress(InputError):
            return read(_OUTWARD.sub(_round_brackets, text), names=names, variant=variant)
        raise
    if node.kind != "relation" and re.match(r"[A-Za-z ]+ is ", text):
        return read(_blank(_LABEL, text), names=names, variant=variant)
    return node


def _round_brackets(match: re.Match[str]) -> str:
    return match[1].replace("]", "(") + match[2] + match[3].replace("[", ")")


def _blank(opening: re.Pattern[str], text: str) -> str:
    """Spaces in place of the opening, so that columns in messages stay true."""
    match = opening.match(text[:300])
    if (
        match is None
        or match[0].count("{") != match[0].count("}")
        or not text[match.end() :].strip()
    ):
        return text
    return re.sub(r"[^\n]", " ", match[0]) + text[match.end() :]


def claim(node: Node, names: frozenset[str]) -> Claim:
    """Part a chain from its last member, and make trailing conditions a part of that member."""
    node = _attach_conditions(node)
    if node.kind == "relation" and _LINKS.issuperset(signs := tuple(node.text.split())):
        found = Claim(node.args[-1], node.args[:-1], signs)
    else:
        found = Claim(node)
    return Claim(_use_definitions(found.value, names), found.earlier, found.signs)


def is_equation(node: Node) -> bool:
    return node.kind == "relation" and _LINKS.issuperset(node.text.split())


def _attach_conditions(node: Node) -> Node:
    """`f(t) = λe^(-λt), t ≥ 0` is defined only where its conditions hold."""
    if node.kind not in ("tuple", "and") or not is_statement(node.args[1]):
        return node
    first = node.args[0]
    if is_statement(first) and not is_equation(first):
        return node
    value = first.args[-1] if is_equation(first) else first
    if all(map(is_equation, node.args)) and not any(
        e.args[0].text in value.symbols() for e in node.args[1:]
    ):
        return node
    try:
        limited = Node("cases", (value, conjunction(node.args[1:])))
    except Misread as fault:
        raise InputError(str(fault)) from None
    return (
        Node("relation", (*first.args[:-1], limited), first.text) if is_equation(first) else limited
    )


def _use_definitions(value: Node, names: frozenset[str]) -> Node:
    """`ρ/(1 − ρ), where ρ = λ/μ` defines a symbol that the problem lacks."""
    if value.kind != "cases" or len(value.args) != 2:
        return value
    value, condition = value.args
    kept: list[Node] = []
    for part in condition.args if condition.kind == "and" else (condition,):
        name = part.args[0].text if part.text == "=" and part.args[0].kind == "symbol" else ""
        if name and name not in names:
            value, *kept = (each.substitute({name: part.args[1]}) for each in (value, *kept))
        else:
            kept.append(part)
    return Node("cases", (value, conjunction(kept))) if kept else value


def labelled_entries(node: Node, like: Node | None = None) -> Node:
    """`p_0 = 4/7, p_1 = 3/7` as a vector, in the order of its subscripts or of the key's labels."""
    entries = _entries(node)
    if not entries:
        return node
    order = [entry.args[0] for entry in _entries(like)] if like else []
    if all(entry.args[0] in order for entry in entries):
        if len({entry.args[0] for entry in entries}) < len(entries):
            raise InputError("one name is given two values")
        entries.sort(key=lambda entry: order.index(entry.args[0]))
    return Node("tuple", tuple(entry.args[-1] for entry in entries))


def _entries(node: Node) -> list[Node]:
    if node.kind != "and" or not all(map(is_equation, node.args)):
        return []
    labels = [entry.args[0].text.partition("_") for entry in node.args]
    if len({base for base, _, _ in labels}) > 1 or not all(n.isdigit() for *_, n in labels):
        return list(node.args)
    return sorted(node.args, key=lambda entry: (len(entry.args[0].text), entry.args[0].text))


def has_stray_list(node: Node) -> bool:
    """Whether a list stands inside a formula, as `(1 − 0,8)` does until its comma is a point."""
    return node.kind not in COLLECTIONS and any(
        part.kind not in ("relation", "union") and any(arg.kind in COLLECTIONS for arg in part.args)
        for part in node.walk()
    )
