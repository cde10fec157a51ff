"""Where an elementary expression is defined, and where it is continuous or smooth."""

from __future__ import annotations

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.expressions import INFINITIES, OPERATORS, depends
from symbolic.terms import Statistic, parts

ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.erf)
SMOOTH = (*ENTIRE, sp.log, sp.tan, sp.gamma, sp.factorial, sp.beta, sp.Add, sp.Mul, sp.Pow)
KINKED = (sp.Abs, sp.Min, sp.Max)


def defined(expr: sp.Basic, context: Context) -> bool:
    """Whether `expr` is proved to be a finite real number, if its abstract terms are."""
    if expr.is_Atom:
        return expr not in (*INFINITIES, sp.zoo, sp.nan, sp.I)
    if isinstance(expr, Statistic):
        return True
    if isinstance(expr, sp.Sum | sp.Product):
        return _defined_throughout(expr, context)
    if isinstance(expr, OPERATORS):
        return False
    if isinstance(expr, sp.Piecewise):
        return _defined_in_each_case(expr, context)
    return all(defined(arg, context) for arg in expr.args) and in_domain(expr, context)


def in_domain(expr: sp.Basic, context: Context) -> bool:
    """Whether the outermost operation accepts its arguments."""
    if expr.is_Pow:
        base, exponent = expr.args
        if context.is_integer(exponent):
            return context.nonnegative(exponent) or context.nonzero(base)
        return context.positive(base) or (
            context.nonnegative(base) and context.nonnegative(exponent)
        )
    if isinstance(expr, sp.log | sp.gamma | sp.beta):
        return all(context.positive(arg) for arg in expr.args)
    if isinstance(expr, sp.factorial):
        return context.positive(expr.args[0] + 1)
    if isinstance(expr, sp.binomial):
        return context.is_integer(expr.args[1]) or context.positive(expr.args[0] + 1)
    if isinstance(expr, sp.tan):
        return context.positive(sp.pi / 2 - expr.args[0]) and context.positive(
            sp.pi / 2 + expr.args[0]
        )
    return True


def continuous(expr: sp.Basic, x: sp.Symbol, context: Context) -> bool:
    """Whether `expr` is proved to be continuous in `x`, on the set that the context describes."""
    if not depends(expr, x) or expr == x:
        return True
    if isinstance(expr, sp.Sum | sp.Product):
        body, k, lower, upper = parts(expr)
        if lower.has(x, *INFINITIES) or upper.has(x, *INFINITIES) or k == x:
            return False
        return continuous(body, x, context.bind(k, lower, upper, integer=True))
    if isinstance(expr, sp.binomial):
        top, bottom = expr.args
        return not depends(bottom, x) and context.is_integer(bottom) and continuous(top, x, context)
    if not isinstance(expr, (*SMOOTH, *KINKED)):
        return False
    if expr.is_Pow and depends(expr.exp, x):
        inside = context.positive(expr.base)
    else:
        inside = in_domain(expr, context)
    return inside and all(continuous(arg, x, context) for arg in expr.args)


def _defined_throughout(term: sp.Expr, context: Context) -> bool:
    body, k, lower, upper = parts(term)
    if lower.has(k, *INFINITIES) or upper.has(k, *INFINITIES):
        return False
    whole = context.is_integer(lower) and context.is_integer(upper)
    return whole and defined(body, context.bind(k, lower, upper, integer=True))


def _defined_in_each_case(expr: sp.Piecewise, context: Context) -> bool:
    for value, condition in expr.args:
        here = context.assume(condition)
        if here.consistent() and not defined(value, here):
            return False
        if context.holds(condition):
            return True
        context = context.assume(sp.Not(condition))
    return False
