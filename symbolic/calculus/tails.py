"""Convergence and divergence by comparison with the dominant term."""

from __future__ import annotations

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.asymptotics import Approach
from symbolic.calculus.domains import continuous, defined
from symbolic.calculus.expressions import Stuck, linear, put, terms
from symbolic.calculus.integrands import Interval


def sum_divergence(body: sp.Expr, k: sp.Symbol, context: Context) -> int:
    """0 if the sum to ∞ converges, and otherwise the sign of its infinity."""
    approach = Approach(k, sp.oo, -1, context, integer=True)
    body = approach.settle(body)
    try:
        return approach.ask(lambda expander: expander.divergence(body))
    except Stuck:
        if all(_alternates(product, approach) for product in terms(body, k)):
            return 0
        raise


def _alternates(product: sp.Expr, approach: Approach) -> bool:
    """Whether the sum of a term converges absolutely, or because its signs alternate."""
    k = approach.x
    signs = [f for f in sp.Mul.make_args(product) if f.is_Pow and f.base == -1]
    if len(signs) != 1 or (linear(signs[0].exp, k) or (0,))[0] not in (1, -1):
        return approach.ask(lambda expander: expander.divergence(product)) == 0
    size = product / signs[0]
    if size.has(sp.sin, sp.cos, sp.floor, sp.ceiling):
        return False
    step = size - put(size, {k: k + 1})  # Dirichlet's test: small terms of bounded variation
    return approach.ask(lambda e: e.limit(size) == 0 and e.divergence(step) == 0)


def integral_divergence(body: sp.Expr, interval: Interval) -> int:
    """0 if the integral converges, and otherwise the sign of its infinity."""
    x, context = interval.x, interval.context
    if not continuous(body, x, interval.inside):
        raise Stuck
    signs = set()
    for end, side in ((interval.lower, 1), (interval.upper, -1)):
        there = context.bind(x).assume(sp.Eq(x, end, evaluate=False))
        if end.is_infinite or not (continuous(body, x, there) and defined(body, there)):
            approach = Approach(x, end, side, context)
            signs.add(approach.ask(lambda e: e.divergence(e.approach.settle(body))))
    if signs >= {1, -1}:
        raise Stuck
    return sum(signs)
