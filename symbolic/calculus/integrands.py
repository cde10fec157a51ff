"""A product taken apart for integration, on an interval where none of its factors changes sign."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.cases import decide, require, sign
from symbolic.calculus.expressions import (
    Stuck,
    coefficients,
    depends,
    is_rational,
    linear,
    put,
    separate,
)


@dataclass(frozen=True)
class Interval:
    """The open range of `x`, with lower < upper."""

    x: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr
    context: Context

    @cached_property
    def inside(self) -> Context:
        # One end at a time, which spares the context proving again that they are in order.
        above, below = (
            self.context.bind(self.x, self.lower),
            self.context.bind(self.x, None, self.upper),
        )
        return replace(above, facts=tuple(dict.fromkeys(above.facts + below.facts)))

    def distance(self, root: sp.Expr) -> Distance:
        if self.lower != -sp.oo and decide(root <= self.lower, self.context):
            return Distance(root, 1)
        require(root >= self.upper, self.context)
        return Distance(root, -1)


@dataclass(frozen=True)
class Distance:
    """u = side · (x − root), which is positive on the interval."""

    root: sp.Expr
    side: int

    def at(self, x: sp.Expr) -> sp.Expr:
        return sp.oo if x.is_infinite else self.side * (x - self.root)

    def rewrite(self, polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
        """The coefficients of a polynomial in x, as one in u."""
        return coefficients(put(polynomial, {x: self.root + self.side * x}), x)


@dataclass
class Integrand:
    """constant · polynomial · e^exponent · Π distance^power · Π others."""

    constant: sp.Expr
    polynomial: sp.Expr = sp.S.One
    exponent: sp.Expr = sp.S.Zero
    powers: dict[Distance, sp.Expr] = field(default_factory=dict)
    others: list[sp.Expr] = field(default_factory=list)

    @classmethod
    def of(cls, product: sp.Expr, interval: Interval) -> Integrand:
        constant, moving = separate(product, interval.x)
        found = cls(constant)
        for factor in sp.Mul.make_args(moving):
            if is_rational(factor, interval.x, polynomial=True):
                found.polynomial *= factor
            else:
                base, power = factor.as_base_exp()
                found._take(base, power, interval)
        offset, *rates = map(sp.expand, coefficients(found.exponent, interval.x))
        if not any(rates):
            found.constant, found.exponent = found.constant * sp.exp(offset), sp.S.Zero
        found.powers = {u: e for u, power in found.powers.items() if (e := sp.expand(power)) != 0}
        return found

    def _take(self, base: sp.Expr, power: sp.Expr, interval: Interval) -> None:
        x, context = interval.x, interval.context
        if isinstance(base, sp.exp):
            base, power = sp.E, base.exp * power
        if not depends(base, x) and not depends(power, x):
            self.constant *= base**power
        elif not depends(base, x) and is_rational(power, x, polynomial=True):
            require(base > 0, context)
            self.exponent += power * sp.log(base)
        elif depends(power, x):
            self.others.append(base**power)
        elif form := linear(base, x):
            self._take_linear(form[0], form[1], power, interval)
        elif factors := _positive_factors(base, power, interval):
            for inner, count in factors:
                self._take(inner, count * power, interval)
        else:
            self.others.append(base**power)

    def _take_linear(
        self, slope: sp.Expr, offset: sp.Expr, power: sp.Expr, interval: Interval
    ) -> None:
        direction = sign(slope, interval.context)
        if direction == 0:
            self.constant *= offset**power
            return
        distance = interval.distance(sp.expand_mul(-offset / slope))
        if direction != distance.side and not interval.context.is_integer(power):
            raise Stuck
        self.constant *= (slope * distance.side) ** power
        self.powers[distance] = self.powers.get(distance, 0) + power


def _positive_factors(
    base: sp.Expr, power: sp.Expr, interval: Interval
) -> list[tuple[sp.Expr, sp.Expr]]:
    """The base as a product of powers of positive terms, if it is one, so that its power splits."""
    if base.is_Add and not power.is_Integer and is_rational(base, interval.x):
        base = sp.factor(base)
    if not (base.is_Mul or base.is_Pow) or not interval.inside.positive(base):
        return []
    factors = []
    for factor in sp.Mul.make_args(base):
        inner, count = factor.as_base_exp()
        flip = count.is_Integer and interval.inside.positive(-inner)
        if not (flip or interval.inside.positive(inner)):
            return []
        factors.append((-inner if flip else inner, count))
    return [] if any(inner == base for inner, _ in factors) else factors
