"""Products of a formula without switches, over a finite range that is not empty."""

from __future__ import annotations

import sympy as sp

from symbolic.algebra import equal
from symbolic.assumptions import Context
from symbolic.calculus.cases import nonzero
from symbolic.calculus.expressions import Stuck, depends, is_rational, linear, put
from symbolic.calculus.hypergeometric import gamma, power
from symbolic.calculus.sums import sum_of
from symbolic.terms import is_abstract, ranged


def product_of(
    body: sp.Expr, k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> tuple[sp.Expr, sp.Expr]:
    """The product of those factors of `body` that can be multiplied up, and the other factors."""
    value, others = sp.S.One, []
    for factor in sp.Mul.make_args(sp.factor(body) if is_rational(body, k) else body):
        try:
            value *= _product(factor, k, lower, upper, context)
        except Stuck:
            others.append(factor)
    above, below = sp.fraction(sp.Mul(*others))
    inside = context.bind(k, lower, upper, integer=True)
    if others and inside.nonzero(above) and inside.nonzero(below):
        for first, second, exponent in ((below, above, 1), (above, below, -1)):
            if equal(put(first, {k: k + 1}), second, inside):
                ratio = put(second, {k: upper}) / put(first, {k: lower})
                return value * ratio**exponent, sp.S.One
    return value, sp.Mul(*others)


def _product(
    factor: sp.Expr, k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> sp.Expr:
    count = sp.expand(upper - lower + 1)
    if not depends(factor, k):
        return power(factor, count)
    base, exponent = factor.as_base_exp()
    if not depends(base, k) and context.positive(base):
        exponents, rest = sum_of(exponent, k, lower, upper, context)
        if rest == 0:
            return base**exponents
        if is_abstract(rest):
            return base ** (exponents + ranged(sp.Sum, rest, k, lower, upper))
    form = linear(base, k)
    if form is None or not exponent.is_Integer or not nonzero(form[0], context):
        raise Stuck
    slope, offset = form[0], sp.expand(form[1] / form[0])
    if context.positive(lower + offset):
        run = gamma(upper + offset + 1, context) / gamma(lower + offset, context)
        return (power(slope, count) * run) ** exponent
    if context.positive(-upper - offset):
        run = gamma(1 - lower - offset, context) / gamma(-upper - offset, context)
        return (power(-slope, count) * run) ** exponent
    if exponent < 0:
        raise Stuck
    # A run of consecutive numbers that may pass through 0 is a binomial coefficient.
    slope, top = (-slope, -lower - offset) if context.positive(-slope) else (slope, upper + offset)
    return (power(slope, count) * gamma(count + 1, context) * sp.binomial(top, count)) ** exponent
