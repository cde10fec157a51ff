"""Breaking a long formula into lines, where a typesetter would: before its outermost operators."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from reports.mathematics.atoms import (
    BIG,
    FRACTIONS,
    NAMED,
    RELATIONS,
    SIGNS,
    TIMES,
    Atom,
    Row,
    cells,
    parse,
    width,
)

INDENT = 2.0
_NEVER = math.inf
_LINE_COST, _DEPTH_COST = 10, 6
_OPENERS = frozenset({"(", "[", r"\{", r"\lfloor", r"\lceil", r"\lvert"})
_CLOSERS = frozenset({")", "]", r"\}", r"\rfloor", r"\rceil", r"\rvert"})
_OPERATORS = SIGNS | TIMES | RELATIONS


@dataclass(frozen=True)
class _Piece:
    """`cost` is that of a break before the piece, and `lead` then begins the new line."""

    tex: str
    width: float
    cost: float = _NEVER
    lead: str = ""


def measure(tex: str) -> float:
    return width(parse(tex))


def broken(tex: str, limit: float) -> list[str]:
    """Lines of at most `limit` ems, the later ones `INDENT` less, as far as `tex` allows."""
    row = parse(tex)
    return [tex] if width(row) <= limit else _fill(list(_pieces(row, limit - 2 * INDENT)), limit)


def _pieces(row: Row, limit: float, depth: int = 0) -> Iterator[_Piece]:
    for index, atom in enumerate(row):
        before = row[index - 1] if index else None
        after = row[index + 1] if index + 1 < len(row) else None
        cost, lead = _break_between(before, atom)
        size = width((atom,))
        whole = [_Piece(atom.source, size)]
        first, *rest = (size > limit and _opened(atom, after, limit, depth)) or whole
        yield replace(first, cost=cost + _DEPTH_COST * depth, lead=lead)
        yield from rest
        depth = max(0, depth + (atom.head in _OPENERS) - (atom.head in _CLOSERS))


def _break_between(before: Atom | None, atom: Atom) -> tuple[float, str]:
    if before is None or before.head in _OPERATORS | _OPENERS | BIG | NAMED:
        return _NEVER, ""
    if before.head == ",":
        return 1, ""
    if atom.head in RELATIONS or atom.source.startswith((r"\text{ and", r"\text{ or")):
        return 0, ""
    if atom.head in _OPERATORS:
        return (2 if atom.head in SIGNS else 5), "{}"
    ends_factor = before.above or before.head in FRACTIONS | {r"\left", r"\binom", ")", "!"}
    starts_factor = atom.head in FRACTIONS | BIG | {r"\left", r"\binom", "(", "e"}
    if ends_factor and starts_factor and not before.source.startswith(r"\frac{d"):
        return 5, r"{}\times "
    return _NEVER, ""


def _opened(atom: Atom, after: Atom | None, limit: float, depth: int) -> list[_Piece]:
    """An atom that no line can hold, rewritten so that it can be broken inside."""

    def fenced(opener: str, row: Row, closer: str, scripts: str = "") -> list[_Piece]:
        closing = _Piece(rf"\Bigr{closer}{scripts}", 0.6 + measure("{}" + scripts))
        return [_Piece(rf"\Bigl{opener}", 0.6), *_pieces(row, limit, depth + 1), closing]

    if atom.head == r"\left":
        return fenced(atom.fences[0], atom.parts[0], atom.fences[1], atom.scripts)
    if atom.head in FRACTIONS and not atom.scripts:
        above, below = (fenced("(", part, ")") for part in atom.parts)
        quotient = [*above, _Piece(r"\Big/", 0.9, _DEPTH_COST * depth + 1), *below]
        if after is None or after.head in SIGNS | RELATIONS:
            return quotient
        return [_Piece(r"\Bigl(", 0.6), *quotient, _Piece(r"\Bigr)", 0.6)]
    if atom.head == r"\sqrt" and not atom.scripts:
        return fenced("(", atom.parts[0], ")", "^{1/2}")
    if atom.head == "e" and not atom.below:
        return [_Piece(r"\exp", 1.8), *fenced("(", atom.above, ")")]
    if atom.head == r"\begin{cases}":
        tex = _narrow_cases(atom, limit)
        return [_Piece(tex, limit)]
    return []


def _narrow_cases(atom: Atom, limit: float) -> str:
    table = cells(atom)
    conditions = min(limit / 2, max(width(row[-1]) for row in table))

    def stacked(cell: Row, room: float) -> str:
        lines = broken(_join([part.source for part in cell]), room)
        body = r" \\ &\quad ".join(lines)
        return rf"\begin{{aligned}} &{body} \end{{aligned}}" if lines[1:] else body

    rows = (
        " & ".join(map(stacked, row, (limit - conditions - 3, conditions + 0.1))) for row in table
    )
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}" + atom.scripts


def _fill(pieces: list[_Piece], limit: float) -> list[str]:
    """The cheapest breaks. A line that is too long costs more than any number of others."""
    starts = [0, *(i for i, piece in enumerate(pieces) if i and piece.cost < _NEVER), len(pieces)]
    offsets = [0.0]
    for piece in pieces:
        offsets.append(offsets[-1] + piece.width)
    best = {0: (0.0, 0)}
    for count, end in enumerate(starts[1:], 1):
        options: list[tuple[float, int]] = []
        for start in (starts[i] for i in range(count - 1, -1, -1)):
            indent = INDENT + measure(pieces[start].lead) if start else 0
            slack = (limit - indent - offsets[end] + offsets[start]) / limit
            if slack < 0 and options:
                break
            badness = 1000 * (1 - slack) if slack < 0 else slack * slack
            cost = _LINE_COST + badness + (pieces[start].cost if start else 0)
            options.append((best[start][0] + cost, start))
        best[end] = min(options)
    lines, end = [], len(pieces)
    while end:
        start = best[end][1]
        lead = pieces[start].lead if start else ""
        lines.append(lead + _join([piece.tex for piece in pieces[start:end]]))
        end = start
    return lines[::-1]


def _join(sources: list[str]) -> str:
    """Digits stay together; all else is spaced, so that no command runs into a letter."""
    tex = ""
    for source in sources:
        within_number = tex[-1:] in "0123456789." and source[0] in "0123456789."
        tex += source if within_number else f" {source}"
    return tex.lstrip()
