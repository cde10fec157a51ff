"""Sums of z^k times a proper rational function: telescoping, harmonic, logarithmic and ζ."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.cases import decide, nonzero, require
from symbolic.calculus.expressions import Stuck, depends, linear, separate
from symbolic.calculus.hypergeometric import power
from symbolic.calculus.partial_sums import head

HALF = sp.S.Half


def partial_fractions(expr: sp.Expr, x: sp.Symbol, context: Context) -> list[sp.Expr]:
    """The terms of a rational function, with no coefficient that could divide by zero."""
    constant, moving = separate(expr, x)
    try:
        found = sp.Add.make_args(sp.apart(moving, x))
    except (sp.PolynomialError, NotImplementedError):
        raise Stuck from None
    if sp.cancel(sp.Add(*found) - moving) != 0:
        raise Stuck
    for term in found:
        for factor in sp.Mul.make_args(sp.denom(term)):
            if not depends(factor, x) and not nonzero(factor, context):
                raise Stuck
    return [constant * term for term in found]


def proper_sum(
    fractions: list[sp.Expr],
    z: sp.Expr,
    k: sp.Symbol,
    lower: sp.Expr,
    upper: sp.Expr,
    context: Context,
) -> sp.Expr:
    """Σ z^k Σ fractions, each of the form A/(k + c)^m with no pole in the range."""
    if upper.is_infinite:
        require(z <= 1, context)
        require(z >= -1, context)
    value = sp.S.Zero
    tails: dict[tuple[sp.Expr, int], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for fraction in fractions:
        weight, c, m = _simple(fraction, k, context)
        if not decide(lower + c > 0, context):
            if upper.is_infinite or not decide(upper + c < 0, context):
                raise Stuck
            mirrored = [weight * (-1) ** m / (k - c) ** m]
            value += proper_sum(mirrored, 1 / z, k, -upper, -lower, context)
            continue
        shift = c if context.is_integer(c) else sp.floor(c.as_coeff_Add()[0])
        weight, part = weight * power(z, -shift), c - shift
        value -= weight * _head(z, part, m, lower + shift - 1, context)
        if upper.is_infinite:
            tails[part, m] += weight
        else:
            value += weight * _head(z, part, m, upper + shift, context)
    return value + _totals(tails, z, context)


def _simple(fraction: sp.Expr, k: sp.Symbol, context: Context) -> tuple[sp.Expr, sp.Expr, int]:
    constant, moving = separate(fraction, k)
    base, exponent = moving.as_base_exp()
    form = linear(base, k)
    if form is None or not nonzero(form[0], context):
        raise Stuck
    return constant * form[0] ** exponent, sp.expand(form[1] / form[0]), int(-exponent)


def _head(z: sp.Expr, part: sp.Expr, m: int, last: sp.Expr, context: Context) -> sp.Expr:
    """Σ z^j/(j + part)^m up to `last`, from 1 if the part is 0, and otherwise from 0."""
    first = int(part == 0)
    if not (context.nonnegative(last - first + 1) and context.positive(first + part)):
        raise Stuck
    return head(lambda j: power(z, j) / (j + part) ** m, first, last, context)


def _totals(tails: dict[tuple[sp.Expr, int], sp.Expr], z: sp.Expr, context: Context) -> sp.Expr:
    weights = {key: weight for key, w in tails.items() if (weight := sp.factor(w)) != 0}
    value = sp.S.Zero
    if (
        z == 1
        and (HALF, 1) in weights
        and sp.expand(weights[HALF, 1] + weights.get((0, 1), 0)) == 0
    ):
        # Σ 1/(j + ½) and Σ 1/j diverge, but their partial sums differ by 2 log 2 in the limit.
        value = weights.pop((HALF, 1)) * 2 * sp.log(2)
        del weights[sp.S.Zero, 1]
    return value + sp.Add(*(w * _total(z, *key, context) for key, w in weights.items()))


def _total(z: sp.Expr, part: sp.Expr, m: int, context: Context) -> sp.Expr:
    if (part, m) == (0, 1):
        require(z < 1, context)
        return -sp.log(1 - z)
    if (part, m) == (HALF, 1) and decide(z < 0, context):
        return 2 * sp.atan(sp.sqrt(-z)) / sp.sqrt(-z)
    if (part, m) == (HALF, 1):
        require(z < 1, context)
        return sp.log((1 + sp.sqrt(z)) / (1 - sp.sqrt(z))) / sp.sqrt(z)
    multiples = {(0, 1): 1, (0, -1): sp.Rational(2, 2**m) - 1, (HALF, 1): 2**m - 1}
    if m % 2 or (part, z) not in multiples:
        raise Stuck
    return multiples[part, z] * sp.zeta(m)
