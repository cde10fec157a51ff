"""A vector drawing, in points, with the origin at the bottom left. A point is a complex number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from reports.characters import printable
from reports.document import Span, Text, spans
from reports.mathematics.formulas import as_unicode
from symbolic.written import Node

INK = "#222222"
LABEL_SIZE = 9
_SIDES = {"start": "left", "middle": "center", "end": "right"}

Segment = tuple[Literal["M", "L", "C"], Sequence[complex]]
"""A move, a line or a cubic curve."""


@dataclass(frozen=True)
class Path:
    segments: Sequence[Segment]
    colour: str = INK
    thickness: float = 0.6
    dashes: Sequence[float] = ()
    filled: bool = False


@dataclass(frozen=True)
class Label:
    """Text that is centred vertically on `at`, and begins, is centred or ends there."""

    at: complex
    text: Text
    anchor: Literal["start", "middle", "end"] = "middle"


@dataclass(frozen=True)
class Drawing:
    size: complex
    paths: Sequence[Path]
    labels: Sequence[Label] = ()


def polyline(points: Sequence[complex]) -> list[Segment]:
    """A single point gives a dot, since lines have round ends."""
    rest: list[Segment] = [("L", [point]) for point in points[1:] or [points[0] + 0.01]]
    return [("M", points[:1]), *rest]


def short(value: float) -> str:
    return f"{round(value, 2) + 0.0:g}"


def flat(text: Text) -> str:
    """`text` without its styles, and with its mathematics in Unicode."""
    return printable("".join(map(_flat_span, spans(text))))


def _flat_span(span: Span) -> str:
    if isinstance(span, Node):
        return as_unicode(span)
    return span if isinstance(span, str) else span.text


def as_pdf_operators(path: Path) -> list[str]:
    rgb = " ".join(short(int(path.colour[i : i + 2], 16) / 255) for i in (1, 3, 5))
    dashes = " ".join(map(short, path.dashes))
    operators = [f"q {rgb} RG {rgb} rg {short(path.thickness)} w 1 J 1 j [{dashes}] 0 d"]
    for kind, points in path.segments:
        numbers = " ".join(f"{short(point.real)} {short(point.imag)}" for point in points)
        operators.append(f"{numbers} {kind.lower()}")
    return [*operators, "f Q" if path.filled else "S Q"]


def as_svg(
    drawing: Drawing, description: str = "", as_html: Callable[[Text], str] | None = None
) -> str:
    """With `as_html`, labels that hold mathematics are typeset by it."""
    width, height = drawing.size.real, drawing.size.imag

    def place(point: complex) -> tuple[str, str]:
        return short(point.real), short(height - point.imag)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {short(width)} {short(height)}" '
        f'width="{short(width * 1.6)}" role="img" aria-label="{escape(description)}" '
        f'font-size="{LABEL_SIZE}" font-family="Latin Modern Roman, Cambria, serif" '
        'stroke-linecap="round" stroke-linejoin="round">'
    ]
    for path in drawing.paths:
        outline = "".join(
            kind + " ".join(" ".join(place(point)) for point in points)
            for kind, points in path.segments
        )
        paint = f'fill="none" stroke="{path.colour}" stroke-width="{short(path.thickness)}"'
        if path.dashes:
            paint += f' stroke-dasharray="{" ".join(map(short, path.dashes))}"'
        if path.filled:
            paint = f'fill="{path.colour}"'
        parts.append(f'<path d="{outline}" {paint}/>')
    for label in drawing.labels:
        if as_html and any(isinstance(span, Node) for span in spans(label.text)):
            shift = {"start": 0, "middle": 0.5, "end": 1}[label.anchor]
            x, y = place(label.at - shift * width + 20j)
            parts.append(
                f'<foreignObject x="{x}" y="{y}" width="{short(width)}" height="40">'
                f'<div style="line-height: 40px; text-align: {_SIDES[label.anchor]}">'
                f"{as_html(label.text)}</div></foreignObject>"
            )
        else:
            x, y = place(label.at - 0.33j * LABEL_SIZE)
            words = escape(flat(label.text))
            parts.append(f'<text x="{x}" y="{y}" text-anchor="{label.anchor}">{words}</text>')
    return "".join(parts) + "</svg>"
