"""Drawing a transition diagram: in a row if it moves only between neighbours, else in a ring."""

from __future__ import annotations

import cmath
import math

from reports.figures.drawing import LABEL_SIZE, Drawing, Label, Path, Segment, polyline
from reports.mathematics.layout import text_width
from symbolic.derivation import Diagram
from symbolic.written import Node

MAX_STATES = 10
"""Of a larger chain only the first states are drawn, and then dots."""

_WIDEST_RING = 190.0
_BEND = cmath.rect(1, math.radians(30))
_KAPPA = 4 * (math.sqrt(2) - 1) / 3


def draw_diagram(diagram: Diagram) -> Drawing:
    states, arrows = list(diagram.states), list(diagram.arrows)
    if len(states) > MAX_STATES:
        states[MAX_STATES - 2 :] = [Node("ellipsis")]
        arrows = [arrow for arrow in arrows if max(arrow[:2]) < len(states)]
    radius = max([12.0, *(_breadth(state) / 2 + 2 for state in states)])
    pitch = max([2 * radius + 30, *(_breadth(rate) + 12 for *_, rate in arrows)])
    if all(abs(source - target) <= 1 for source, target, _ in arrows):
        centres = [complex(index * pitch) for index in range(len(states))]
        outwards = [1j] * len(states)
        bend = _BEND
    else:
        outwards = [-cmath.rect(1, -math.tau * i / len(states)) for i in range(len(states))]
        reach = 0.85 * pitch / math.sin(math.pi / len(states))
        crowded = any(1 < abs(i - j) < len(states) - 1 for i, j, _ in arrows)
        centres = [way * min(reach * (1.6 if crowded else 1), _WIDEST_RING) for way in outwards]
        bend = _BEND**0.35
    labels = [Label(centre, state) for centre, state in zip(centres, states, strict=True)]
    paths = [_circle(label.at, radius) for label in labels if label.text != Node("ellipsis")]
    for source, target, rate in arrows:
        if source == target:
            curve, side = _loop(centres[source], outwards[source], radius), outwards[source]
        else:
            curve = _arc(centres[source], centres[target], radius, bend)
            side = 1j * _unit(centres[target] - centres[source])
        paths += _arrow(curve)
        # Chords of a ring cross near their middles, so their rates stand nearer the source.
        crossing = 1 < abs(source - target) < len(states) - 1
        clearance = abs(side.real) * (_breadth(rate) / 2 + 3) + abs(side.imag) * 8
        labels.append(Label(_along(curve, 0.33 if crossing else 0.5) + side * clearance, rate))
    return _cropped(paths, labels)


def _breadth(node: Node) -> float:
    return text_width(node) * LABEL_SIZE


def _unit(vector: complex) -> complex:
    return vector / abs(vector)


def _circle(centre: complex, radius: float) -> Path:
    segments: list[Segment] = [("M", [centre + radius])]
    for turn in (1, 1j, -1, -1j):
        quarter = (1 + _KAPPA * 1j, _KAPPA + 1j, 1j)
        segments.append(("C", [centre + radius * turn * point for point in quarter]))
    return Path(segments, thickness=0.7)


def _arc(source: complex, target: complex, radius: float, bend: complex) -> list[complex]:
    way = _unit(target - source)
    start, end = source + radius * way * bend, target - radius * way / bend
    reach = abs(end - start) / 3
    return [start, start + reach * way * bend, end - reach * way / bend, end]


def _loop(centre: complex, way: complex, radius: float) -> list[complex]:
    out, back = way * _BEND, way / _BEND
    reaches = (out * radius, out * (radius + 24), back * (radius + 24), back * radius)
    return [centre + reach for reach in reaches]


def _along(curve: list[complex], t: float) -> complex:
    return sum((math.comb(3, i) * t**i * (1 - t) ** (3 - i) * p for i, p in enumerate(curve)), 0j)


def _arrow(curve: list[complex]) -> list[Path]:
    tip = curve[-1]
    back = _unit(_along(curve, 0.88) - tip)
    head = polyline([tip, tip + back * (5.5 + 2j), tip + back * (5.5 - 2j)])
    return [Path([("M", curve[:1]), ("C", curve[1:])]), Path(head, filled=True)]


def _cropped(paths: list[Path], labels: list[Label]) -> Drawing:
    points = [point for path in paths for _, part in path.segments for point in part]
    for label in labels:
        corner = complex(text_width(label.text) * LABEL_SIZE / 2, LABEL_SIZE)
        points += [label.at - corner, label.at + corner]
    xs, ys = [p.real for p in points] or [0], [p.imag for p in points] or [0]
    low, high = complex(min(xs) - 2, min(ys) - 2), complex(max(xs) + 2, max(ys) + 2)
    moved = [
        Path(
            [(kind, [point - low for point in part]) for kind, part in path.segments],
            thickness=path.thickness,
            filled=path.filled,
        )
        for path in paths
    ]
    return Drawing(high - low, moved, [Label(label.at - low, label.text) for label in labels])
