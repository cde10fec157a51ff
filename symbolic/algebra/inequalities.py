"""Signs of polynomials, given polynomial inequalities.

Two certificates are tried. A linear one treats each monomial as an unknown and eliminates them
(Fourier and Motzkin). The other writes a variable as a bound plus a slack, or as a weighted mean
of two bounds, and asks that every coefficient of the slack be non-negative.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import product
from math import gcd, lcm

from flint import fmpq

from symbolic.algebra.ratio import Poly, coefficients, factors, times, variables
from symbolic.algebra.witnesses import witnesses

Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})
MAX_ROWS = 300
MAX_SLACK_DEGREE = 400
MAX_REDUCED_DEGREE = 6
EFFORT = 150

_Row = tuple[dict[tuple[int, ...], fmpq], bool]


class Known(IntEnum):
    NOTHING = 0
    NONNEGATIVE = 1
    POSITIVE = 2


@dataclass(frozen=True)
class _Bound:
    """`top / bottom`, with `bottom` positive, or zero for no bound."""

    top: Poly
    bottom: Poly
    strict: bool


def multiply(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


def raise_to(signs: Signs, exponent: int) -> Signs:
    """A negative power is taken to be defined."""
    return frozenset(s ** abs(exponent) for s in signs if s or exponent >= 0) or ANY


class Inequalities:
    def __init__(self, integers: set[int]) -> None:
        self._integers = integers
        self._facts: list[tuple[Poly, bool]] = []
        self._nonzero: list[Poly] = []
        self._plain: dict[int, Known] = {}
        self._curved: set[int] = set()  # the variables of the facts that are not linear
        self._witnesses: list[list[fmpq]] | None = None
        self._effort = 0

    def add(self, poly: Poly, *, strict: bool) -> None:
        """Note that `poly` is positive, or not negative."""
        if poly.is_constant():
            return
        if len(poly) > 1 and 1 < poly.total_degree() <= MAX_REDUCED_DEGREE:
            for factor, count in factors(poly)[1]:
                if self._by_terms(factor) is Known.POSITIVE and factor**count != poly:
                    poly = poly / factor**count  # λ² < 4μ² is λ < 2μ, which is linear
            if poly.is_constant():
                return
        poly, strict = self._tightened(poly, strict)
        self._facts.append((poly, strict))
        self._witnesses = None
        used = variables(poly)
        if poly.total_degree() > 1:
            self._curved.update(used)
        if poly.total_degree() == 1 and len(used) == 1 and poly.leading_coefficient() > 0:
            constant = poly.coeffs()[1] if len(poly) == 2 else 0
            if constant <= 0:
                known = Known.POSITIVE if strict or constant < 0 else Known.NONNEGATIVE
                self._plain[used[0]] = max(known, self._plain.get(used[0], Known.NOTHING))

    def add_nonzero(self, poly: Poly) -> None:
        self._nonzero += [factor for factor, _ in factors(poly)[1]]

    def signs(self, poly: Poly) -> Signs:
        """The signs that `poly` may have."""
        if poly.is_zero():
            return frozenset({0})
        for sign in (1, -1):
            if self._by_terms(poly * sign) is Known.POSITIVE:
                return frozenset({sign})
        constant, found = factors(poly)
        signs = frozenset({1 if constant > 0 else -1})
        for factor, count in found:
            signs = multiply(signs, raise_to(self._whole_signs(factor), count))
        if len(signs) > 1 and sum(count for _, count in found) > 1:
            signs &= self._whole_signs(poly)
        return signs or ANY

    def _whole_signs(self, poly: Poly) -> Signs:
        signs = ANY - {0} if any(poly == other for other in self._nonzero) else ANY
        for sign in (1, -1):
            self._effort = EFFORT
            known = self._bound_below(poly * sign, frozenset())
            if known is Known.POSITIVE:
                return frozenset({sign})
            if known:
                signs -= {-sign}
        return signs or ANY

    def _tightened(self, poly: Poly, strict: bool) -> tuple[Poly, bool]:
        """Among integers, 2n > 1 is n ≥ 1."""
        if not self._integers.issuperset(variables(poly)):
            return poly, strict
        moving = [c for powers, c in poly.terms() if any(powers)]
        scale = fmpq(lcm(*(int(c.q) for c in moving)), gcd(*(int(c.p) for c in moving)))
        poly = poly * scale
        constant = sum((c for powers, c in poly.terms() if not any(powers)), fmpq(0))
        return poly - constant + (constant.ceil() - 1 if strict else constant.floor()), False

    def _monomial(self, powers: tuple[int, ...]) -> Known:
        known = Known.POSITIVE
        for index, power in enumerate(powers):
            if power:
                square = Known.NOTHING if power % 2 else Known.NONNEGATIVE
                known = min(known, self._plain.get(index, square))
        return known

    def _by_terms(self, poly: Poly) -> Known:
        if any(c < 0 for c in poly.coeffs()):
            return Known.NOTHING
        found = [self._monomial(powers) for powers in poly.monoms()] or [Known.NONNEGATIVE]
        return max(found) if min(found) else Known.NOTHING

    def _bound_below(self, poly: Poly, gone: frozenset[int]) -> Known:
        known = self._by_terms(poly)
        if known is Known.POSITIVE or poly.is_constant() or self._effort <= 0:
            return known
        if self._witnesses and self._negative_somewhere(poly):
            return Known.NOTHING
        self._effort -= 1
        if self._contradicts(-poly, strict=False):
            return Known.POSITIVE
        if self._contradicts(-poly, strict=True):
            known = Known.NONNEGATIVE
        if poly.total_degree() == 1 and not self._curved.intersection(variables(poly)):
            return known
        if self._witnesses is None:
            self._witnesses = witnesses(self._facts, poly.context().nvars(), self._integers)
            if self._negative_somewhere(poly):
                return Known.NOTHING
        for index in reversed(variables(poly)):
            if poly.degrees()[index] <= MAX_SLACK_DEGREE:
                for lower, upper in self._ranges(index, gone):
                    known = max(known, self._by_slack(poly, index, lower, upper, gone | {index}))
                    if known is Known.POSITIVE or self._effort <= 0:
                        return known
        return known

    def _negative_somewhere(self, poly: Poly) -> bool:
        small = poly.total_degree() <= MAX_SLACK_DEGREE
        return small and any(poly(*point) < 0 for point in self._witnesses or ())

    def _ranges(self, index: int, gone: frozenset[int]) -> Iterator[tuple[_Bound, _Bound]]:
        lowers, uppers = [], []
        for fact, strict in self._facts:
            if fact.degrees()[index] != 1 or gone.intersection(variables(fact)):
                continue
            grouped = coefficients(fact, index)
            slope, rest = grouped[1], grouped.get(0, fact * 0)
            if self._by_terms(slope) is Known.POSITIVE:
                lowers.append(_Bound(-rest, slope, strict))
            elif self._by_terms(-slope) is Known.POSITIVE:
                uppers.append(_Bound(rest, -slope, strict))
        if lowers or uppers:
            one = (lowers + uppers)[0].bottom ** 0
            lowers, uppers = lowers[::-1], uppers[::-1]
            below, above = _Bound(-one, one * 0, True), _Bound(one, one * 0, True)
            yield from product(lowers or [below], uppers or [above])

    def _by_slack(
        self, poly: Poly, index: int, lower: _Bound, upper: _Bound, gone: frozenset[int]
    ) -> Known:
        """Put x = (lower + u·upper) / (1 + u) for u in [0, ∞], and clear the denominators."""
        slack, degree = poly.context().gen(index), int(poly.degrees()[index])
        top, bottom = lower.top + upper.top * slack, lower.bottom + upper.bottom * slack
        grouped = coefficients(poly, index)
        image, scale = poly * 0, bottom**0
        for power in range(degree, -1, -1):
            image = times(image, top) + times(grouped.get(power, poly * 0), scale)
            scale = times(scale, bottom)
        if degree > 1 and variables(image) == [index] and any(c < 0 for c in image.coeffs()):
            image, degree = image * (1 + slack) ** 60, degree + 60  # Pólya's multiplier
        found = {}
        for power, coefficient in sorted(coefficients(image, index).items()):
            found[power] = self._bound_below(coefficient, gone)
            if not found[power]:
                return Known.NOTHING
        positive = {power for power, known in found.items() if known is Known.POSITIVE}
        at_ends = (lower.strict or 0 in positive) and (upper.strict or degree in positive)
        return Known.POSITIVE if positive and at_ends else Known.NONNEGATIVE

    def _contradicts(self, poly: Poly, *, strict: bool) -> bool:
        """Whether `poly > 0` (or ≥) contradicts the facts, read as linear in their monomials."""
        rows = [(dict(p.terms()), s) for p, s in (*self._facts, self._tightened(poly, strict))]
        for powers in {powers for row, _ in rows for powers in row if sum(powers) > 1}:
            if known := self._monomial(powers):
                rows.append(({powers: fmpq(1)}, known is Known.POSITIVE))
        return _infeasible(rows)


def _infeasible(rows: list[_Row]) -> bool:
    while len(rows) <= MAX_ROWS:
        counts: dict[tuple[int, ...], list[int]] = {}
        for row, strict in rows:
            unknowns = [powers for powers in row if any(powers)]
            if not unknowns and (sum(row.values()) < 0 or (strict and not row)):
                return True
            for powers in unknowns:
                counts.setdefault(powers, [0, 0])[row[powers] > 0] += 1
        if not counts:
            return False
        if free := {powers for powers, count in counts.items() if 0 in count}:
            rows = [(row, strict) for row, strict in rows if free.isdisjoint(row)]
        else:
            rows = _eliminate(rows, min(counts, key=lambda m: counts[m][0] * counts[m][1]))
    return False


def _eliminate(rows: list[_Row], unknown: tuple[int, ...]) -> list[_Row]:
    result = [(row, strict) for row, strict in rows if unknown not in row]
    rising = [(row, strict) for row, strict in rows if row.get(unknown, 0) > 0]
    falling = [(row, strict) for row, strict in rows if row.get(unknown, 0) < 0]
    for (a, a_strict), (b, b_strict) in product(rising, falling):
        combined = {m: a.get(m, 0) / a[unknown] - b.get(m, 0) / b[unknown] for m in a | b}
        result.append(({m: c for m, c in combined.items() if c}, a_strict or b_strict))
    return result
