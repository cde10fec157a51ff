"""Inverting a change of variable, and clearing up after it."""

from __future__ import annotations

import sympy as sp

from symbolic.assumptions import Context
from symbolic.calculus.expansions import exponential, logarithm
from symbolic.calculus.expressions import Stuck, depends
from symbolic.terms import rebuild


def inverse(expr: sp.Expr, x: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """A guess at the x for which `expr` is `value`, if x occurs once. The caller checks it."""
    if expr == x:
        return value
    moving = [arg for arg in expr.args if depends(arg, x)]
    if len(moving) != 1:
        raise Stuck
    (inner,) = moving
    if expr.is_Add or expr.is_Mul:
        rest = expr.func(*(arg for arg in expr.args if arg is not inner))
        return inverse(inner, x, value - rest if expr.is_Add else value / rest)
    if expr.is_Pow and inner is expr.base:
        return inverse(inner, x, value ** (1 / expr.exp))
    if expr.is_Pow or isinstance(expr, sp.exp):
        return inverse(inner, x, sp.log(value) / sp.log(expr.base))
    if isinstance(expr, sp.log):
        return inverse(inner, x, sp.exp(value))
    raise Stuck


def undo_inverses(expr: sp.Expr, inside: Context) -> sp.Expr:
    """Work out e^(a log u), log e^u and (u^a)^b."""
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp | sp.log)):
        return expr
    expr = rebuild(expr, [undo_inverses(arg, inside) for arg in expr.args])
    if isinstance(expr, sp.exp):
        return exponential(expr.exp)
    if isinstance(expr, sp.log):
        return logarithm(expr.args[0], inside)
    if expr.is_Pow and (expr.base.is_Pow or expr.base.is_Mul):
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(expr.base)]
        if all(inside.positive(base) for base, _ in powers):
            return sp.Mul(*(base ** sp.expand(power * expr.exp) for base, power in powers))
    return expr
