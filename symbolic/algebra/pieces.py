"""Cases, minima, maxima and absolute values: settling them, and splitting on what stays open."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational

from symbolic.terms import RANGED, Limit, Statistic, rebuild

if TYPE_CHECKING:
    from symbolic.assumptions import Context

PIECEWISE = (sp.Piecewise, sp.Min, sp.Max, sp.Abs)


def settle(term: sp.Expr, context: Context) -> sp.Expr:
    """One piecewise term without the pieces that the context rules out."""
    if isinstance(term, sp.Abs):
        signs = context.signs(term.args[0])
        return term.args[0] if -1 not in signs else -term.args[0] if 1 not in signs else term
    if isinstance(term, sp.Piecewise):
        kept = []
        for value, condition in term.args:
            truth = context.truth(condition)
            if truth is not False:
                kept.append((value, sp.true if truth else condition))
            if truth:
                break
        if not kept or kept[0][1] is sp.true:
            return kept[0][0] if kept else sp.nan
        return sp.Piecewise(*kept, evaluate=False)
    rest = list(term.args)
    direction = 1 if isinstance(term, sp.Max) else -1
    for arg in term.args:
        if any(o is not arg and context.nonnegative(direction * (o - arg)) for o in rest):
            rest.remove(arg)
    return rest[0] if len(rest) == 1 else rebuild(term, rest)


def _open_conditions(term: sp.Expr, context: Context) -> Iterator[Relational]:
    if isinstance(term, sp.Piecewise):
        found = [r for _, condition in term.args for r in relations(condition)]
    elif isinstance(term, sp.Abs):
        found = [sp.Ge(term.args[0], 0, evaluate=False)]
    else:
        found = [sp.Le(a, b, evaluate=False) for a, b in combinations(term.args, 2)]
    return (relation for relation in found if context.truth(relation) is None)


def relations(condition: sp.Basic) -> list[Relational]:
    """The comparisons of which a condition is made."""
    if isinstance(condition, Relational):
        return [condition]
    return [relation for arg in condition.args for relation in relations(arg)]


def first_question(term: sp.Expr, context: Context) -> sp.Expr | None:
    """A term whose sign would help to settle a piecewise term."""
    return next((r.lhs - r.rhs for r in _open_conditions(term, context)), None)


def resolve(term: sp.Basic, context: Context) -> sp.Basic:
    """`term` with every piecewise part settled as far as the context allows."""
    if not term.has(*PIECEWISE):
        return term
    term = context.descend(term, resolve)
    return settle(term, context) if isinstance(term, PIECEWISE) else term


def _open_in(term: sp.Basic, context: Context) -> Iterator[Relational]:
    """Open conditions on the free parameters of `term`, the innermost first."""
    if isinstance(term, Statistic) or not term.has(*PIECEWISE):
        return
    bound = term.variables if isinstance(term, RANGED) else ()
    bound = (term.args[1],) if isinstance(term, Limit) else bound
    for arg in term.args:
        yield from (found for found in _open_in(arg, context) if not found.has(*bound))
    if isinstance(term, PIECEWISE):
        yield from _open_conditions(term, context)


def branches(
    term: sp.Basic, context: Context
) -> Iterator[tuple[Context, tuple[sp.Basic, ...], sp.Basic]]:
    """Cases that cover the context: each with its context, its conditions and `term` there."""
    term = resolve(term, context)
    condition = next((c for c in _open_in(term, context) if c not in context.split_on), None)
    if condition is None:
        yield context, (), term
        return
    for choice in (condition, condition.negated):
        case = context.assume(choice).having_split(condition)
        if case.consistent():
            for inner, conditions, value in branches(term, case):
                yield inner, (choice, *conditions), value


def sign_cases(question: sp.Expr, context: Context) -> Iterator[Context]:
    """The context cut into the parts where `question` is negative, zero and positive."""
    for sign in sorted(context.signs(question)):
        case = context.assume((sp.Lt, sp.Eq, sp.Gt)[sign + 1](question, 0, evaluate=False))
        if case.consistent():
            yield case
