"""A calculation as rows of LaTeX in two columns, for a page that is so many ems wide."""

from __future__ import annotations

from dataclasses import dataclass, replace

from reports.document import Calculation, Code, Display, Text, spans
from reports.mathematics.breaking import INDENT, broken, measure
from reports.mathematics.formulas import TEX_RELATIONS, as_tex
from symbolic.written import Node

LETTER = 0.48
"""The mean width of a letter of prose, in ems."""

_SHORT_START, _LONG_START = 5.0, 13.0
_ROOM_FOR_REASONS = 9.0


@dataclass(frozen=True)
class Row:
    """`left` ends at the point of alignment. `extent` is where `right` ends."""

    left: str
    right: str
    extent: float
    reason: Text = ""
    continues: bool = False


def text_width(text: Text) -> float:
    total = 0.0
    for span in spans(text):
        if isinstance(span, Node):
            total += measure(as_tex(span))
        else:
            letters = span if isinstance(span, str) else span.text
            total += len(letters) * (0.53 if isinstance(span, Code) else LETTER)
    return total


def rows(block: Calculation | Display, page: float) -> list[Row]:
    if isinstance(block, Display):
        return _line("", as_tex(block.formula), block.remark, 0, page)
    start = as_tex(block.start)
    lines = [
        (f"{TEX_RELATIONS[line.relation]} {as_tex(line.formula)}", line.reason)
        for line in block.lines
    ]
    margin = measure(start)
    logical = any(line.relation in {"iff", "implies"} for line in block.lines)
    room = page - _ROOM_FOR_REASONS - max((measure(tex) for tex, _ in lines), default=0)
    if lines and not logical and margin <= max(_SHORT_START, min(_LONG_START, room)):
        first, *rest = (row for tex, why in lines for row in _line("", tex, why, margin, page))
        return [replace(first, left=start), *rest]
    opening = [replace(row, continues=True) for row in _line("", start, "", 0, page)]
    return opening + [row for tex, why in lines for row in _line(r"\quad ", tex, why, 1, page)]


def _line(indent: str, tex: str, reason: Text, margin: float, page: float) -> list[Row]:
    first, *rest = broken(tex, page - margin)
    found = [Row("", indent + first, margin + measure(first), continues=True)]
    found += [
        Row("", rf"{indent}\qquad {part}", margin + INDENT + measure(part), continues=True)
        for part in rest
    ]
    return [*found[:-1], replace(found[-1], reason=reason, continues=False)]
