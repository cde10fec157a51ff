"""Guessing the values at which a general fact speaks of a given term. Callers verify the guess."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symbolic.terms import RANGED, Limit, Statistic, parts, rebuild, substitute

Values = dict[sp.Symbol, sp.Expr]


def same_kind(pattern: sp.Basic, term: sp.Basic) -> bool:
    if isinstance(pattern, Relational):
        return isinstance(term, Relational)
    if isinstance(pattern, Statistic):
        return isinstance(term, Statistic) and term.name == pattern.name
    return bool(pattern.func == term.func)


def guess(
    pattern: sp.Basic, term: sp.Basic, unknowns: set[sp.Symbol], known: Values | None = None
) -> Values:
    """Values for some of `unknowns` that, with those `known`, make `pattern` look like `term`."""
    hidden = {unknown: sp.Dummy(unknown.name) for unknown in unknowns}
    found: Values = {}
    pending = _pairs(substitute(pattern, hidden | (known or {})), term)
    for _ in range(2):  # an argument such as n - k may have to wait for k
        for left, right in pending:
            left = substitute(left, found)
            open_ = left.free_symbols & set(hidden.values())
            if len(open_) == 1:
                (unknown,) = open_
                rest, moving = left.as_independent(unknown, as_Add=True)
                if not (slope := moving / unknown).has(unknown):
                    found[unknown] = (right - rest) / slope
    return {unknown: found[dummy] for unknown, dummy in hidden.items() if dummy in found}


def _pairs(pattern: sp.Basic, term: sp.Basic) -> list[tuple[sp.Expr, sp.Expr]]:
    """Corresponding parts, the plainest first."""
    if pattern.is_Symbol or pattern.is_Add or pattern.is_Mul:
        return [(pattern, term)] if isinstance(term, sp.Expr) else []
    if not same_kind(pattern, term) or len(pattern.args) != len(term.args):
        return []
    left, right = pattern.args, term.args
    if isinstance(pattern, Relational) and pattern.rel_op != term.rel_op:
        right = right[::-1]
    bound = None
    if isinstance(pattern, (*RANGED, Limit)):
        (body, mine, *left), (other, bound, *right) = (
            each.args if isinstance(each, Limit) else parts(each) for each in (pattern, term)
        )
        body = substitute(body, {mine: bound})
        left, right = [*left, body], [*right, other]
        calls = [each.atoms(AppliedUndef) for each in (body, other)]
        if len(calls[0]) == len(calls[1]) == 1:  # as J(i, k, t) does in J(i, k, t)/t
            left, right = [*left, *calls[0]], [*right, *calls[1]]
    found = [pair for a, b in zip(left, right, strict=True) for pair in _pairs(a, b)]
    free = [(a, b) for a, b in found if bound is None or not (a.has(bound) or b.has(bound))]
    return sorted(free, key=lambda pair: not pair[0].is_Symbol)


def define(term: sp.Basic, definitions: Mapping[sp.Expr, sp.Expr]) -> sp.Basic:
    """`term` with formulas in place of abstract functions, given as {G(u): 1 - exp(-u)}."""
    by_function = {head.func: (head.args, body) for head, body in definitions.items()}
    calls = {call for call in term.atoms(AppliedUndef) if call.func in by_function}
    if not calls:
        return term
    # A formula's own symbols must not be caught by the binders of `term`.
    outside = set().union(*(b.free_symbols - set(args) for args, b in by_function.values()))
    hidden = {symbol: sp.Dummy(symbol.name) for symbol in outside}

    def visit(part: sp.Basic) -> sp.Basic:
        part = rebuild(part, [visit(arg) for arg in part.args]) if part.args else part
        if part.func not in by_function:
            return part
        args, body = by_function[part.func]
        return substitute(body, hidden | dict(zip(args, part.args, strict=True)))

    return substitute(visit(term), {dummy: symbol for symbol, dummy in hidden.items()})
