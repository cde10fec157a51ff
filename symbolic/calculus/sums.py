"""Sums of a formula without switches, over a range that is not empty and starts at an integer."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.algebra import equal
from symbolic.assumptions import Context
from symbolic.calculus.cases import decide, nonzero, require
from symbolic.calculus.domains import defined
from symbolic.calculus.expressions import Stuck, is_infinite, is_rational, put, terms
from symbolic.calculus.hypergeometric import Term, absorb, duplicate, parse, reduce
from symbolic.calculus.limits import limit
from symbolic.calculus.rational_sums import partial_fractions, proper_sum
from symbolic.calculus.series import SERIES, alternating_binomial, shape, standard_sum


def sum_of(
    body: sp.Expr, k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> tuple[sp.Expr, sp.Expr]:
    """The finite sum of those terms of `body` that can be summed, and the other terms."""
    alike: dict[Term, list[tuple[sp.Expr, sp.Expr]]] = {}
    others = []
    for product in terms(body, k):
        try:
            term = parse(product, k, lower, upper, context)
            alike.setdefault(replace(term, rational=sp.S.One), []).append((term.rational, product))
        except Stuck:
            others.append(product)
    value = sp.S.Zero
    for core, members in alike.items():
        term = replace(core, rational=sp.Add(*(rational for rational, _ in members)))
        try:
            value += _sum_term(term, lower, upper, context)
        except Stuck:
            others += [product for _, product in members]
    try:
        return value + _telescope(others, k, lower, upper, context), sp.S.Zero
    except Stuck:
        return value, sp.Add(*others)


def series_name(
    body: sp.Expr, k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> str:
    """What a textbook calls the sum, going by its least simple term."""
    found = [parse(product, k, lower, upper, context) for product in terms(body, k)]
    term = max(found, key=lambda term: (len(term.above + term.below), term.base != 1))
    slopes = tuple(tuple(slope // abs(slope) for slope in side) for side in shape(term))
    if slopes == ((), (-1,)):
        return "exponential series"
    if term.above or term.below:
        return SERIES[slopes][0] if slopes in SERIES else "telescoping sum"
    if not is_rational(term.rational, k, polynomial=True):
        return "partial fractions" if term.base == 1 else "logarithmic series"
    return "sum of powers" if term.base == 1 else "geometric series"


def _sum_term(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    k = term.k
    if term.rational == 0:
        return sp.S.Zero
    if {2} < {term.slope(argument) for argument in term.above + term.below}:
        term = duplicate(term)
    if not is_rational(term.rational, k, polynomial=True):
        inside = context.bind(k, lower, upper, integer=True)
        if not (term.above or term.below):
            return _sum_fractions(term, lower, upper, context)
        if not defined(term.rational, inside):
            raise Stuck
        with suppress(Stuck):
            return alternating_binomial(term, lower, upper, context)
        term = absorb(term, lower, upper, context)
    slopes = {term.slope(argument) for argument in term.above + term.below}
    if slopes and slopes <= {2, -2}:
        return _sum_even_terms(term, lower, upper, context)
    lower, upper = _support(term, lower, 1, context), _support(term, upper, -1, context)
    if not decide(lower <= upper, context):
        return sp.S.Zero
    if slopes == {-1} and not upper.is_infinite:
        term, lower, upper = term.moved(-k, 1 / term.base), -upper, -lower
    return _sum_reduced(term, lower, upper, context)


def _support(term: Term, end: sp.Expr, inward: int, context: Context) -> sp.Expr:
    """An end of the range, moved past the terms in which 1/Γ vanishes."""
    k = term.k
    edges = [
        sp.expand(inward * (1 - argument) + k)
        for argument in term.below
        if term.slope(argument) == inward and context.is_integer(argument - inward * k)
    ]
    if end.is_infinite and edges:
        return min(edges, key=sp.default_sort_key)
    for edge in edges:
        if edge == end or context.nonnegative(inward * (edge - end)):
            return edge
    return next((edge for edge in edges if decide(inward * edge > inward * end, context)), end)


def _sum_reduced(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    k = term.k
    above, below = (sp.Poly(side, k) for side in term.ratio())
    growth = above.degree() - below.degree()
    critical = below.LC() / above.LC()
    if growth == 0 and upper.is_infinite and not equal(term.base, critical, context):
        require(term.base < abs(critical), context)
        require(term.base > -abs(critical), context)
    elif growth == 0 and not nonzero(term.base - critical, context):
        term = replace(term, base=critical)
    elif growth > 0 and upper.is_infinite:
        raise Stuck
    reduction = reduce(term, context)
    value = -_edge(reduction.entering, term, lower, context)
    if not upper.is_infinite:
        value += _edge(reduction.leaving, term, upper, context)
    elif growth == 0 and term.base == critical:
        inside = context.bind(k, lower, upper, integer=True)
        tail = limit(reduction.leaving * term.core(k, inside), k, sp.oo, 0, context, integer=True)
        if is_infinite(tail) or reduction.remainder != 0:
            raise Stuck
        value += tail
    if reduction.remainder == 0:
        return value
    if reduction.remainder.has(k):
        raise Stuck
    return value + reduction.remainder * standard_sum(term, lower, upper, context)


def _edge(polynomial: sp.Expr, term: Term, at: sp.Expr, context: Context) -> sp.Expr:
    factors = [put(factor, {term.k: at}) for factor in sp.Mul.make_args(polynomial)]
    return sp.S.Zero if 0 in factors else sp.Mul(*factors) * term.core(at, context)


def _sum_fractions(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    k = term.k
    found = partial_fractions(term.rational, k, context)
    whole = [part for part in found if is_rational(part, k, polynomial=True)]
    proper = [part for part in found if part not in whole]
    value = _sum_term(replace(term, rational=sp.Add(*whole)), lower, upper, context)
    return value + proper_sum(proper, term.base, k, lower, upper, context)


def _sum_even_terms(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ t(2k) is half of Σ t(j) + Σ (−1)^j t(j)."""
    if decide(term.base < 0, context):
        return _sum_trigonometric(term, lower, upper, context)
    root = square_root(term.base, context)
    halves = (term.moved(term.k / 2, base) for base in (root, -root))
    if upper.has(sp.floor) and not term.above:  # an odd term cancels, and may complete the range
        upper += sp.S.Half
    return sp.Add(*(_sum_term(half, 2 * lower, 2 * upper, context) for half in halves)) / 2


def _sum_trigonometric(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """The series of cos and sin, from their first terms."""
    first = [put(argument, {term.k: lower}) for argument in term.below]
    if term.above or term.rational.has(term.k) or upper != sp.oo or first not in ([1], [2]):
        raise Stuck
    x = square_root(-term.base, context)
    return term.rational * term.base**lower * (sp.cos(x) if first == [1] else sp.sin(x) / x)


def square_root(square: sp.Expr, context: Context) -> sp.Expr:
    """The positive root of a positive product, taken factor by factor where that is valid."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(square)]
    if all(context.positive(base) for base, _ in powers):
        return sp.Mul(*(base ** (exponent / 2) for base, exponent in powers))
    return sp.sqrt(square)


def _telescope(
    products: list[sp.Expr], k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> sp.Expr:
    """Σ (F(k+1) − F(k)), where the terms of F are among those of the summand."""
    if not products:
        return sp.S.Zero
    inside = context.bind(k, lower, upper, integer=True)
    body = sp.Add(*products)
    for primitive in primitives(body, k, inside):
        if equal(put(primitive, {k: k + 1}) - primitive, body, inside):
            if upper.is_infinite:
                last = limit(primitive, k, sp.oo, 0, context, integer=True)
            else:
                last = put(primitive, {k: upper + 1})
            if not is_infinite(last):
                return last - put(primitive, {k: lower})
    raise Stuck


def primitives(body: sp.Expr, k: sp.Symbol, inside: Context) -> list[sp.Expr]:
    """Guesses at an F with F(k + 1) − F(k) = body, for the caller to check."""
    products = terms(body, k)
    if len(products) == 1 and isinstance(body, sp.log):
        return [sp.log(sp.denom(sp.together(body.args[0])))]
    if not 2 <= len(products) <= 6:
        return []
    earlier = [
        -first
        for first in products
        if any(equal(put(first, {k: k + 1}), -second, inside) for second in products)
    ]
    return [sp.Add(*earlier)] if earlier else []
