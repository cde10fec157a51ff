"""A vector drawing, in points, with the origin at the bottom left. A point is a complex number."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from reports.characters import printable
from reports.document import Text, spans
from reports.mathematics.formulas import as_unicode
from symbolic.written import Node

INK = "#222222"
LABEL_SIZE = 9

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
    return printable(
        "".join(
            as_unicode(span) if isinstance(span, Node) else getattr(span, "text", span)  # type: ignore[misc]
            for span in spans(text)
        )
    )


def as_pdf_operators(path: Path) -> list[str]:
    rgb = " ".join(short(int(path.colour[i : i + 2], 16) / 255) for i in (1, 3, 5))
    dashes = " ".join(map(short, path.dashes))
    operators = [f"q {rgb} RG {rgb} rg {short(path.thickness)} w 1 J 1 j [{dashes}] 0 d"]
    for kind, points in path.segments:
        numbers = " ".join(f"{short(point.real)} {short(point.imag)}" for point in points)
        operators.append(f"{numbers} {kind.lower()}")
    return [*operators, "f Q" if path.filled else "S Q"]


def as_svg(drawing: Drawing, description: str = "") -> str:
    width, height = drawing.size.real, drawing.size.imag

    def place(point: complex) -> tuple[str, str]:
        return short(point.real), short(height - point.imag)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {short(width)} {short(height)}" '
        f'width="{short(width * 1.6)}" role="img" aria-label="{escape(description)}" '
        f'font-size="{LABEL_SIZE}" font-family="serif" stroke-linecap="round" '
        'stroke-linejoin="round">'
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
        x, y = place(label.at - 0.33j * LABEL_SIZE)
        words = escape(flat(label.text))
        parts.append(f'<text x="{x}" y="{y}" text-anchor="{label.anchor}">{words}</text>')
    return "".join(parts) + "</svg>"
