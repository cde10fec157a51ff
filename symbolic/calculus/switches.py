"""The places where a formula changes: cases, indicators, min, max and absolute values."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy.core.relational import Relational

from symbolic.calculus.expressions import Stuck, depends, replace, visible
from symbolic.terms import rebuild


@dataclass(frozen=True)
class Switch:
    """`term` is `outcomes[0]`, `[1]` or `[2]` as `gap` is negative, zero or positive."""

    term: sp.Basic
    gap: sp.Expr
    outcomes: tuple[sp.Basic, sp.Basic, sp.Basic]

    def settle(self, expr: sp.Expr, sign: int) -> sp.Expr:
        settled = replace(expr, self.term, self.outcomes[sign + 1])
        if settled.has(sp.nan, sp.zoo) or settled == expr:
            raise Stuck
        return settled


def first_switch(expr: sp.Expr, x: sp.Symbol | None = None) -> Switch | None:
    """An innermost switch in `expr`, among those that affect how it depends on `x`, if given."""
    for term in visible(expr):
        if (x is None or depends(term, x)) and (switch := _switch(term)):
            return first_switch(switch.gap) or switch
    return None


def _switch(term: sp.Basic) -> Switch | None:
    if isinstance(term, sp.Piecewise):
        test = next((t for t in visible(term.args[0].cond) if isinstance(t, Relational)), None)
        if test is None:
            raise Stuck
        return Switch(
            test, test.lhs - test.rhs, (test.func(-1, 0), test.func(0, 0), test.func(1, 0))
        )
    if isinstance(term, sp.Abs):
        (inside,) = term.args
        return Switch(term, inside, (-inside, inside, inside))
    if isinstance(term, sp.Min | sp.Max):
        a, b, *others = term.args
        low, high = (a, b) if isinstance(term, sp.Min) else (b, a)
        below, above = (rebuild(term, [kept, *others]) if others else kept for kept in (low, high))
        return Switch(term, a - b, (below, above, above))
    if term.is_Pow and term.base == 0:
        return Switch(term, term.exp, (sp.zoo, sp.S.One, sp.S.Zero))
    return None
