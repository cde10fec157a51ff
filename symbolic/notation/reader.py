"""Text to the written form: scan, tokenise, parse, build, and settle the subscripts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from symbolic.errors import InputError
from symbolic.notation.builder import Builder
from symbolic.notation.forms import ZERO, call
from symbolic.notation.scanner import Scanner
from symbolic.notation.source import MAX_DEPTH, MAX_LENGTH, Source, Token, Variant, variants
from symbolic.notation.tokeniser import Tokeniser
from symbolic.written import BINDERS, RELATIONS, Node, symbol

_ARITHMETIC = frozenset({"add", "neg", "mul", "div", "pow"})


def read(
    text: str,
    *,
    functions: Iterable[str] = (),
    sequences: Iterable[str] = (),
    names: Iterable[str] = (),
    variant: Variant | None = None,
) -> Node:
    """Read plain text, Unicode or LaTeX, or raise an `InputError` that gives the column.

    `f(x)` is a product unless `f` is among `functions`, and `P_n` is one symbol unless `P` is
    among `sequences` or `n` is bound. These and `names` are never split into letters. A string in
    place of a collection holds names separated by spaces.

    >>> print(read(r"\\frac{(λt)^n}{n!} e^(-λt)"))
    (lambda*t)^n/n!*e^(-lambda*t)
    """
    return _read(Source(text, _names(functions), _names(sequences), _names(names), variant))


def other_readings(text: str, **known: Any) -> Iterator[tuple[Variant, Node]]:
    """What else the author of `text` may have meant. It takes the keywords of `read`."""
    seen = set()
    for variant in (None, *variants(text)):
        try:
            node = read(text, **known, variant=variant)
        except InputError:
            continue
        if variant is not None and node not in seen:
            yield variant, node
        seen.add(node)


def _names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(names.replace(",", " ").split() if isinstance(names, str) else names)


class _NoLexer(Lexer):
    """Tokens are fed to the parser by hand."""

    def __init__(self, _: Any) -> None: ...

    def lex(self, *_: Any) -> Iterator[Any]:
        return iter(())


@cache
def _grammar() -> Lark:
    text = Path(__file__).with_name("notation.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer=_NoLexer)


@lru_cache(maxsize=2048)
def _read(source: Source) -> Node:
    if len(source.text) > MAX_LENGTH:
        raise InputError(f"the text is longer than {MAX_LENGTH:,} characters")
    tokens = Tokeniser(source, Scanner(source).scan()).tokenise()
    if not tokens:
        raise InputError("there is nothing to read")
    return _settle(Builder(source).build(_parse(source, tokens)), source, frozenset(), 0)


def _parse(source: Source, tokens: list[Token]) -> Any:
    state: Any = _grammar().parse_interactive("").parser_state
    token = last = tokens[0]
    try:
        for token in tokens:
            state.feed_token(token)
            last = token
        token = Token("$END", "", last.end, last.end)
        return state.feed_token(token, True)
    except UnexpectedToken:
        shown, before = (source.text[t.start : t.end][:40] for t in (token, last))
        if token.type == "$END":
            reason = f"something is missing after '{before}'"
        elif token is last:
            reason = f"a formula cannot begin with '{shown}'"
        else:
            reason = f"'{shown}' cannot follow '{before}'"
        raise source.error(reason, token.start) from None


def _settle(node: Node, source: Source, bound: frozenset[str], depth: int) -> Node:
    """Decide what needs the whole formula: which subscripts are indices, and what `^+` is."""
    if node.kind == "symbol":
        return _subscripted(node, source, bound) if "_" in node.text else node
    if not node.args:
        if node.kind == "constant" and node.text in ("Z", "N"):
            raise InputError(f"the set {node.text} can be read only as in n ∈ {node.text}")
        return node
    if depth > MAX_DEPTH:
        raise InputError(f"the formula is nested more than {MAX_DEPTH} deep")
    if node.kind == "relation" and not RELATIONS.issuperset(node.text.split()):
        raise InputError("an arrow can be read only under 'lim'")
    if node.kind == "case" or (node.kind == "side" and node.text == "-"):
        raise InputError("a condition or a raised sign stands where it has no meaning")
    inner = bound | {node.args[1].text} if node.kind in BINDERS else bound
    args = [_settle(node.args[0], source, inner, depth + 1)]
    args += [_settle(arg, source, bound, depth + 1) for arg in node.args[1:]]
    if node.kind in _ARITHMETIC:
        # Braces around one term of a formula are only brackets.
        args = [arg.args[0] if arg.kind == "set" and len(arg.args) == 1 else arg for arg in args]
    if node.kind == "side":
        return call("max", args[0], ZERO)
    return Node(node.kind, tuple(args), node.text)


def _subscripted(node: Node, source: Source, bound: frozenset[str]) -> Node:
    base, _, label = node.text.partition("_")
    if source.knows(node.text) and label not in bound:
        return node
    if label in bound or base in source.sequences:
        indices = [Node("number", text=label) if label.isdigit() else symbol(label)]
    elif len(label) == 2 and label.isalpha() and bound.intersection(label):
        indices = [symbol(letter) for letter in label]
    else:
        return node
    return Node("index", (symbol(base), *indices))
