"""A document that knows nothing of its format.

A `str` is always plain text: every format escapes it, so a user's words are safe anywhere.
A `Node` is mathematics. `Text` is one span, or a sequence of spans that are run together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from symbolic.derivation import Diagram
from symbolic.written import Node


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Code:
    """Text in a fixed-width font, such as an id or an answer as it was typed."""

    text: str


@dataclass(frozen=True)
class Link:
    """A reference to the heading whose label is `target`."""

    text: str
    target: str


@dataclass(frozen=True)
class Mark:
    """A status or a verdict, shown as a word in its colour."""

    text: str

    @property
    def tone(self) -> Literal["good", "bad", "open"]:
        if self.text in {"proved", "exact", "rounded", "shown"}:
            return "good"
        return "bad" if self.text in {"refuted", "wrong"} else "open"


Span = str | Node | Strong | Code | Link | Mark
Text = Span | Sequence[Span]


@dataclass(frozen=True)
class Heading:
    """Level 0 is a chapter, 1 a section, and 2 an unlisted heading within a section."""

    text: Text
    level: int = 1
    label: str = ""
    number: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    small: bool = False


@dataclass(frozen=True)
class Display:
    """A formula on a line of its own, with a remark beside it."""

    formula: Node
    remark: Text = ""


@dataclass(frozen=True)
class Line:
    """`relation` is one of `written.RELATIONS`, `iff` or `implies`."""

    relation: str
    formula: Node
    reason: Text = ""


@dataclass(frozen=True)
class Calculation:
    start: Node
    lines: Sequence[Line]


@dataclass(frozen=True)
class Table:
    """`align` has an `l` or an `r` for each column; without it, columns of numbers go right."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    caption: Text = ""
    align: str = ""


@dataclass(frozen=True)
class Items:
    items: Sequence[Text]
    small: bool = False


@dataclass(frozen=True)
class Verbatim:
    """Lines of text in a fixed-width font."""

    text: str


@dataclass(frozen=True)
class Series:
    """A point whose height is not finite leaves a gap."""

    name: Text
    points: Sequence[tuple[float, float]]
    style: Literal["line", "dots", "bars", "steps"] = "line"


@dataclass(frozen=True)
class Chart:
    """`ticks` names places on the horizontal axis, such as dates, in place of round numbers."""

    caption: Text
    series: Sequence[Series]
    x_label: Text = ""
    y_label: Text = ""
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Transitions:
    caption: Text
    diagram: Diagram


@dataclass(frozen=True)
class Statement:
    """Paragraphs and displays that are set off from the rest: a theorem, or an answer."""

    blocks: Sequence[Block]


@dataclass(frozen=True)
class Directive:
    """An unprinted comment for `queueproof audit`, such as `given 0 < rho < 1`."""

    text: str


Block = (
    Heading
    | Paragraph
    | Display
    | Calculation
    | Table
    | Items
    | Verbatim
    | Chart
    | Transitions
    | Statement
    | Directive
)


@dataclass(frozen=True)
class Document:
    """With `contents`, the headings of levels 0 and 1 are listed below the title."""

    title: Text
    blocks: Sequence[Block]
    subtitle: Text = ""
    contents: bool = False

    @property
    def outline(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.level < 2]


def spans(text: Text) -> Iterator[Span]:
    """The spans of `text` that are not empty."""
    for span in (text,) if isinstance(text, Span) else text:
        if span != "":
            yield span


def joined(separator: str, texts: Sequence[Text]) -> list[Span]:
    return [span for text in texts for span in (separator, *spans(text))][1:]


def alignment(table: Table) -> str:
    """An `l` or an `r` for each column."""

    def is_number(cell: Text) -> bool:
        return isinstance(cell, str) and not cell.strip("0123456789.,-+−–%e ")

    columns = range(len(table.header))
    return table.align or "".join(
        "r" if all(is_number(row[column]) for row in table.rows) else "l" for column in columns
    )
