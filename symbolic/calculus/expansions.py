"""Arithmetic on asymptotic expansions as w → +∞, each with a proved bound on its error.

A scale is exp(Σ c·m), where each m is a growth w^p (log w)^q (log log w)^r that tends to ∞. So
w^a is the scale exp(a log w), and two scales compare as their first differing coefficients do.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cmp_to_key

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.cases import nonzero, require, sign
from symbolic.calculus.expressions import Stuck

Growth = tuple[sp.Expr, sp.Expr, sp.Expr]
Scale = tuple[tuple[Growth, sp.Expr], ...]

_0, _1 = sp.S.Zero, sp.S.One
LINEAR: Growth = (_1, _0, _0)
LOG: Growth = (_0, _1, _0)
LOG_LOG: Growth = (_0, _0, _1)
UNIT: Scale = ()
# An error that tends to 0 at an unknown rate. It stands above every other scale that tends to 0.
VANISHING: Scale = (((_0, _0, sp.S.Half), -_1),)


class Imprecise(Stuck):
    """The known terms cancelled, so more are needed."""


@dataclass(frozen=True)
class Expansion:
    """Σ coefficient · scale, largest first, plus O(error). No error means that it is exact."""

    terms: tuple[tuple[Scale, sp.Expr], ...]
    error: Scale | None = None


def constant(value: sp.Expr | int) -> Expansion:
    return Expansion(((UNIT, sp.S(value)),) if value != 0 else ())


def scale(*growths: tuple[Growth, sp.Expr]) -> Scale:
    merged: dict[Growth, sp.Expr] = {}
    for growth, coefficient in growths:
        merged[growth] = merged.get(growth, _0) + coefficient
    expanded = ((growth, sp.expand(merged[growth])) for growth in sorted(merged, reverse=True))
    return tuple((growth, coefficient) for growth, coefficient in expanded if coefficient != 0)


def raised(base: Scale, exponent: sp.Expr | int) -> Scale:
    return scale(*((growth, coefficient * exponent) for growth, coefficient in base))


@dataclass(frozen=True)
class Arithmetic:
    """Operations that keep `order` terms of each Taylor series."""

    context: Context
    order: int

    def compare(self, first: Scale, second: Scale = UNIT) -> int:
        if first == second:
            return 0
        signs = (sign(c, self.context) for _, c in scale(*first, *raised(second, -1)))
        return next((found for found in signs if found), 0)

    def collect(
        self, terms: Iterable[tuple[Scale, sp.Expr]], errors: Iterable[Scale | None]
    ) -> Expansion:
        key = cmp_to_key(self.compare)
        error = max((e for e in errors if e is not None), key=key, default=None)
        merged: list[tuple[Scale, sp.Expr]] = []
        for size, coefficient in sorted(terms, key=lambda term: key(term[0]), reverse=True):
            if error is not None and self.compare(size, error) <= 0:
                break
            if merged and self.compare(merged[-1][0], size) == 0:
                coefficient = sp.expand_mul(coefficient + merged.pop()[1])
            if coefficient != 0:
                merged.append((size, coefficient))
        kept = 3 * self.order
        return Expansion(tuple(merged[:kept]), merged[kept][0] if len(merged) > kept else error)

    def add(self, *summands: Expansion) -> Expansion:
        return self.collect((t for s in summands for t in s.terms), (s.error for s in summands))

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        errors = [
            scale(*one.error, *size)
            for one, other in ((a, b), (b, a))
            if one.error is not None and (size := bound(other)) is not None
        ]
        products = ((scale(*s, *t), c * d) for s, c in a.terms for t, d in b.terms)
        return self.collect(products, errors)

    def trimmed(self, series: Expansion) -> Expansion:
        """The same expansion, starting with a term that is not zero. It has no terms only if 0."""
        for place, (_, coefficient) in enumerate(series.terms):
            if nonzero(coefficient, self.context):
                return Expansion(series.terms[place:], series.error)
        if series.error is not None:
            raise Imprecise
        return Expansion(())

    def sign(self, series: Expansion) -> int:
        """The sign from some point on."""
        terms = self.trimmed(series).terms
        return sign(terms[0][1], self.context) if terms else 0

    def split(self, series: Expansion) -> tuple[Expansion, sp.Expr, Expansion]:
        """The part that is unbounded, the constant, and the part that tends to 0."""
        if series.error is not None and self.compare(series.error) >= 0:
            raise Imprecise
        large, middle, small = (
            tuple(term for term in series.terms if self.compare(term[0]) == side)
            for side in (1, 0, -1)
        )
        return Expansion(large), sp.Add(*(c for _, c in middle)), Expansion(small, series.error)

    def taylor(self, coefficient: Callable[[int], sp.Expr], small: Expansion) -> Expansion:
        """Σ coefficient(j) · small^j, for a function that is analytic at 0."""
        size = bound(small)
        if size is None:
            return constant(coefficient(0))
        total, power = Expansion((), raised(size, self.order)), constant(1)
        for j in range(self.order):
            total = self.add(total, self.multiply(constant(coefficient(j)), power))
            power = self.multiply(power, small) if j + 1 < self.order else power
        return total

    def factored(self, series: Expansion) -> tuple[Scale, sp.Expr, Expansion]:
        """A scale s, a coefficient c and a vanishing ε, with series = c · s · (1 + ε)."""
        series = self.trimmed(series)
        if not series.terms:
            raise Stuck
        (size, coefficient), *rest = series.terms
        inverse = Expansion(((raised(size, -1), 1 / coefficient),))
        return size, coefficient, self.multiply(Expansion(tuple(rest), series.error), inverse)

    def power(self, base: Expansion, exponent: sp.Expr) -> Expansion:
        if exponent.is_Integer and 0 < exponent <= 3:
            return base if exponent == 1 else self.multiply(base, self.power(base, exponent - 1))
        size, coefficient, small = self.factored(base)
        if not self.context.is_integer(exponent):
            require(coefficient > 0, self.context)
        lead = Expansion(((raised(size, exponent), coefficient**exponent),))
        return self.multiply(lead, self.taylor(lambda j: _choose(exponent, j), small))

    def exp(self, series: Expansion) -> Expansion:
        large, middle, small = self.split(series)
        size = scale(*((_as_growth(s), c) for s, c in large.terms))
        lead = Expansion(((size, exponential(middle)),))
        return self.multiply(lead, self.taylor(lambda j: 1 / sp.factorial(j), small))

    def log(self, series: Expansion) -> Expansion:
        size, coefficient, small = self.factored(series)
        require(coefficient > 0, self.context)
        if any(growth[2] != 0 for growth, _ in size):
            raise Stuck
        large = tuple((scale((LOG, p), (LOG_LOG, q)), c) for (p, q, _), c in size)
        rest = self.taylor(lambda j: sp.Rational(-((-1) ** j), j) if j else _0, small)
        return self.add(Expansion(large), constant(logarithm(coefficient, self.context)), rest)


def bound(series: Expansion) -> Scale | None:
    """A scale that the expansion is O of, or None if it is exactly 0."""
    return series.terms[0][0] if series.terms else series.error


def exponential(exponent: sp.Expr) -> sp.Expr:
    """e^exponent, with e^(a log b) written as b^a."""
    factors = []
    for term in sp.Add.make_args(sp.expand_mul(exponent) if exponent.has(sp.log) else exponent):
        log = next((f for f in sp.Mul.make_args(term) if isinstance(f, sp.log)), None)
        factors.append(sp.exp(term) if log is None else log.args[0] ** (term / log))
    return sp.Mul(*factors)


def logarithm(positive: sp.Expr, context: Context) -> sp.Expr:
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(positive)]
    if all(context.positive(base) for base, _ in powers):
        return sp.Add(*(exponent * sp.log(base) for base, exponent in powers))
    return sp.log(positive)


def _choose(top: sp.Expr, count: int) -> sp.Expr:
    return sp.Mul(*(top - i for i in range(count))) / sp.factorial(count)


def _as_growth(size: Scale) -> Growth:
    powers = dict(size)
    if not set(powers) <= {LOG, LOG_LOG} or not all(p.is_Rational for p in powers.values()):
        raise Stuck
    return powers.get(LOG, _0), powers.get(LOG_LOG, _0), _0
