"""Points that satisfy polynomial inequalities. They only spare the search for a hopeless proof."""

from __future__ import annotations

import random
from collections.abc import Sequence

from flint import fmpq

from symbolic.algebra.ratio import Poly, variables

ATTEMPTS = 14
MAX_DEGREE = 60

_SHARES = tuple(fmpq(n, 20) for n in (1, 6, 10, 15, 19))
_STEPS = (fmpq(1, 9), fmpq(1), fmpq(2), fmpq(5), fmpq(30))

Fact = tuple[Poly, bool]


def witnesses(facts: Sequence[Fact], size: int, integers: set[int]) -> list[list[fmpq]]:
    """Each variable in turn takes a value within the bounds that the earlier ones leave it."""
    if any(poly.total_degree() > MAX_DEGREE for poly, _ in facts):
        return []
    rng, found = random.Random(0), []
    uses = [set(variables(poly)) for poly, _ in facts]
    order = sorted(set().union(*uses))
    for _ in range(ATTEMPTS):
        point, done = [rng.choice(_STEPS[1:]) for _ in range(size)], set()
        for index in order:
            done.add(index)
            ready = [f for f, used in zip(facts, uses, strict=True) if index in used <= done]
            point[index] = _choose(point, index, ready, rng)
            if index in integers:
                point[index] = fmpq(point[index].floor())
        if all(
            (value := poly(*point)) > 0 or (value == 0 and not strict) for poly, strict in facts
        ):
            found.append(point)
        else:
            rng.shuffle(order)
    return found


def _choose(point: list[fmpq], index: int, facts: list[Fact], rng: random.Random) -> fmpq:
    lowers: list[fmpq] = []
    uppers: list[fmpq] = []
    for poly, _ in facts:
        if poly.degrees()[index] == 1:
            start, end = (poly(*point[:index], fmpq(x), *point[index + 1 :]) for x in (0, 1))
            if end != start:
                (lowers if end > start else uppers).append(start / (start - end))
    if lowers and uppers:
        return max(lowers) + (min(uppers) - max(lowers)) * rng.choice(_SHARES)
    step = rng.choice(_STEPS)
    return max(lowers) + step if lowers else min(uppers) - step if uppers else step - 2
