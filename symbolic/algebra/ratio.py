"""Quotients of FLINT polynomials, with guards against work that could not be interrupted."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb
from typing import Any

from flint import fmpq

Poly = Any  # flint.fmpq_mpoly

MAX_TERMS = 2_000_000
MAX_DEGREE = 3000  # greatest common divisors and factors are dense in the degree
MAX_FACTORED_DEGREE = 120


class NoNormalForm(Exception):
    """The term is undefined, infinite or too large, so algebra says nothing about it."""


def times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > MAX_TERMS:
        raise NoNormalForm
    return a * b


def raised(poly: Poly, exponent: int) -> Poly:
    if poly.is_zero():
        return poly**exponent
    bits = max(int(c.height_bits()) for c in poly.coeffs()) + len(poly) - 2
    terms = 1
    if len(poly) > 1:
        if exponent > MAX_DEGREE * 4:
            raise NoNormalForm
        dense = 1
        for degree in poly.degrees():
            dense *= int(degree) * exponent + 1
        terms = min(dense, comb(exponent + len(poly) - 1, exponent))
    if terms * 20 > MAX_TERMS or terms * bits * exponent > 200 * MAX_TERMS:
        raise NoNormalForm
    return poly**exponent


def common(a: Poly, b: Poly) -> Poly:
    """A common divisor: the greatest, unless the degrees are out of reach."""
    if max(a.total_degree(), b.total_degree()) > MAX_DEGREE and min(len(a), len(b)) > 1:
        return a if a == b else a.term_content().gcd(b.term_content())
    return a.gcd(b)


def factors(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """A constant, and factors with their multiplicities; irreducible where that is affordable."""
    if poly.total_degree() <= MAX_FACTORED_DEGREE and len(poly) <= 2000:
        constant, found = poly.factor()
        return constant, [(factor, int(count)) for factor, count in found]
    monomial = poly.term_content()
    rest = poly / monomial
    found = [(poly.context().gen(i), int(d)) for i, d in enumerate(monomial.degrees()) if d > 0]
    lead = rest.leading_coefficient()
    return lead, found if rest.is_constant() else [*found, (rest / lead, 1)]


def variables(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def coefficients(poly: Poly, index: int) -> dict[int, Poly]:
    """`poly` as a polynomial in one variable: its coefficients by degree."""
    grouped: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for powers, coefficient in poly.terms():
        rest = (*powers[:index], 0, *powers[index + 1 :])
        grouped.setdefault(int(powers[index]), {})[rest] = coefficient
    return {degree: poly.context().from_dict(terms) for degree, terms in grouped.items()}


@dataclass(frozen=True, slots=True, eq=False)
class Ratio:
    """A quotient in lowest terms, with a monic denominator."""

    top: Poly
    bottom: Poly

    @staticmethod
    def of(top: Poly, bottom: Poly | None = None) -> Ratio:
        if bottom is not None and bottom.is_zero():
            raise NoNormalForm
        if bottom is None or top.is_zero():
            return Ratio(top, top.context().constant(1))
        if not bottom.is_constant():
            divisor = common(top, bottom)
            top, bottom = top / divisor, bottom / divisor
        lead = bottom.leading_coefficient()
        return Ratio(top / lead, bottom / lead)

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom == other.bottom:
            return Ratio.of(self.top + other.top, self.bottom)
        divisor = common(self.bottom, other.bottom)
        mine, theirs = self.bottom / divisor, other.bottom / divisor
        top = times(self.top, theirs) + times(other.top, mine)
        return Ratio.of(top, times(mine, other.bottom))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio.of(times(self.top, other.top), times(self.bottom, other.bottom))

    def __pow__(self, exponent: int) -> Ratio:
        top, bottom = raised(self.top, abs(exponent)), raised(self.bottom, abs(exponent))
        return Ratio(top, bottom) if exponent >= 0 else Ratio.of(bottom, top)

    def scaled(self, factor: fmpq | int) -> Ratio:
        return Ratio.of(self.top * factor, self.bottom)

    def shifted(self, term: fmpq | int) -> Ratio:
        return Ratio.of(self.top + self.bottom * term, self.bottom)

    @property
    def constant(self) -> fmpq | None:
        """The value, if it is a rational number."""
        if self.top.is_zero():
            return fmpq(0)
        rational = self.top.is_constant() and self.bottom.is_constant()
        return self.top.leading_coefficient() if rational else None

    @property
    def key(self) -> tuple[str, str]:
        return str(self.top), str(self.bottom)

    def factored(self) -> tuple[fmpq, list[tuple[Poly, int]]]:
        (above, top), (below, bottom) = factors(self.top), factors(self.bottom)
        return above / below, top + [(factor, -count) for factor, count in bottom]

    def split(self) -> tuple[fmpq, list[tuple[fmpq, Ratio]]]:
        """A rational number, and rational multiples of monic terms, that add up to this."""
        ring = self.top.context()
        whole, rest = divmod(self.top, self.bottom)
        constant, terms = fmpq(0), []
        for part, bottom in ((whole, None), (rest, self.bottom)):
            for powers, coefficient in part.terms():
                if bottom is None and not any(powers):
                    constant = coefficient
                else:
                    terms.append((coefficient, Ratio.of(ring.term(exp_vec=powers), bottom)))
        return constant, terms
