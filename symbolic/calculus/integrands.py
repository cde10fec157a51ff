"""A product taken apart for integration, on an interval where none of its factors changes sign."""

from __future__ import annotations

from dataclasses import dataclass, field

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

    @property
    def inside(self) -> Context:
        return self.context.bind(self.x, self.lower, self.upper)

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
                found._take(*factor.as_base_exp(), interval)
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
            self._take_linear(*form, power, interval)
        elif (base.is_Mul or base.is_Pow) and _splits(base, interval):
            for factor in sp.Mul.make_args(base):
                inner, count = factor.as_base_exp()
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


def _splits(base: sp.Expr, interval: Interval) -> bool:
    """Whether a power of a product is the product of the powers."""
    inside = interval.inside
    return all(inside.positive(factor.as_base_exp()[0]) for factor in sp.Mul.make_args(base))
