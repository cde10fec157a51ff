"""Deciding equality: compare normal forms, and split into cases where they differ."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from symbolic.algebra.generators import Table, rational, with_table
from symbolic.algebra.normal import Form
from symbolic.algebra.pieces import resolve, sign_cases
from symbolic.algebra.ratio import NoNormalForm
from symbolic.terms import RANGED

if TYPE_CHECKING:
    from symbolic.assumptions import Context

MAX_SPLITS = 12


def equal(left: sp.Expr | int, right: sp.Expr | int, context: Context) -> bool:
    """Whether the two are proved equal wherever both are defined."""
    return _equal(sp.sympify(left, strict=True), sp.sympify(right, strict=True), context, ())


def _equal(left: sp.Expr, right: sp.Expr, context: Context, asked: tuple[sp.Expr, ...]) -> bool:
    a, b = context.reduce(left), context.reduce(right)
    if a == b:
        return not resolve(a, context).has(sp.nan, sp.zoo)

    def compare(table: Table) -> tuple[bool, list[sp.Expr]]:
        form = Form(table, context, thorough=True)
        return table.reduced((form.of(a) - form.of(b)).top).top.is_zero(), form.questions

    try:
        zero, questions = with_table(compare)
    except NoNormalForm:
        a, b = resolve(a, context), resolve(b, context)
        return a == b and not a.has(sp.nan, sp.zoo)
    if zero or len(asked) >= MAX_SPLITS:
        return zero
    questions += context.few_valued(a.free_symbols | b.free_symbols)
    question = next((q for q in questions if q not in asked), None)
    if question is None:
        return False
    return all(_equal(a, b, case, (*asked, question)) for case in sign_cases(question, context))


def same(left: sp.Basic, right: sp.Basic, context: Context) -> bool:
    """Whether two terms are equal, or two conditions the same but for algebra within them."""
    if isinstance(left, sp.Expr) and isinstance(right, sp.Expr):
        return equal(left, right, context)

    def compare(table: Table) -> bool:
        form = Form(table, context, thorough=True)
        return form.key(context.reduce(left)) == form.key(context.reduce(right))

    try:
        return bool(left == right) or with_table(compare)
    except NoNormalForm:
        return False


def cancel(term: sp.Expr, context: Context) -> sp.Expr:
    """`term` in lowest terms, factored.

    The result equals `term` wherever both are defined, but may be undefined at an edge where
    `term` is not: C(n, k) comes back in factorials, which need k ≤ n.
    """

    def factor(table: Table) -> sp.Expr:
        value = Form(table, context).of(term)
        value = table.reduced(value.top) * table.reduced(value.bottom) ** -1
        if value.top.is_zero():
            return sp.S.Zero
        constant, found = value.factored()
        written = []
        for poly, count in found:
            base = table.polynomial(poly)
            cheap = (
                not base.has(*RANGED)
                if len(poly) == 2
                else 2 < len(poly) <= 6 and base.is_polynomial()
            )
            if cheap and 1 not in context.signs(base):
                base, constant = -base, -constant if count % 2 else constant
            written.append(base**count)
        return rational(constant) * _merge_powers(written)

    try:
        return with_table(factor)
    except NoNormalForm:
        return term


def _merge_powers(written: list[sp.Expr]) -> sp.Expr:
    """A product with one power of each base, so that s^k / s is s^(k-1) again."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in written:
        base, exponent = factor.as_base_exp()
        exponents[base] = exponents.get(base, 0) + exponent
    return sp.Mul(*(base**exponent for base, exponent in exponents.items()))
