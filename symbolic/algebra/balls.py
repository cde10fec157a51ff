"""The sign of a constant, by ball arithmetic, which encloses the true value."""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import add, mul

import sympy as sp
from flint import arb, ctx, fmpq

_FUNCTIONS = {"exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "gamma", "erf"}
PRECISIONS = (64, 320, 4000)


def _ball(term: sp.Expr) -> arb:
    if term.is_Rational:
        return arb(fmpq(term.p, term.q))
    if term in (sp.E, sp.pi):
        return arb(1).exp() if term is sp.E else arb.pi()
    if term.is_Add or term.is_Mul:
        return reduce(add if term.is_Add else mul, map(_ball, term.args))
    if term.is_Pow:
        return _ball(term.base) ** _ball(term.exp)
    if isinstance(term, sp.factorial):
        return (_ball(term.args[0]) + 1).gamma()
    if isinstance(term, sp.Function) and type(term).__name__ in _FUNCTIONS:
        if type(term) is getattr(sp, type(term).__name__):  # not a user's function of that name
            return getattr(_ball(term.args[0]), type(term).__name__)()
    return arb("nan")


@lru_cache(maxsize=1024)
def constant_sign(term: sp.Expr) -> int | None:
    """1 or -1, or None if the term is zero, too near it, or not a real constant."""
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            ball = _ball(term)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    return None


def enclosure(term: sp.Expr) -> tuple[sp.Rational, sp.Rational] | None:
    """Rationals strictly below and above a constant of moderate size."""
    with ctx.workprec(96):
        scaled = _ball(term) * 2**40
        if not abs(scaled) < 2**90:
            return None
        lower, upper = scaled.lower().floor().unique_fmpz(), scaled.upper().ceil().unique_fmpz()
    return sp.Rational(int(lower) - 1, 2**40), sp.Rational(int(upper) + 1, 2**40)
