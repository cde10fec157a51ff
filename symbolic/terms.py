"""The SymPy side of the written form: the few terms that SymPy lacks, and their names.

Every symbol is a plain `Symbol(name)`. What is known of it lives in a `Context`, so that a term
means the same inside a sum, in one case of a proof, and in a lemma.

`G(u)`, `N(t)` and `Q.L(t)` are undefined functions named `G`, `N` and `Q.L`. `P_n` and `N.T[k]`
are undefined functions named `P[]` and `N.T[]`. `Q.L` is the symbol `Q.L`.
"""

from __future__ import annotations

import sympy as sp


class Statistic(sp.Expr):
    """`P(A | B)`, `E(X)`, `Var(X)`, `SD(X)`, `Cov(X, Y)` or `pdf(X, x)`, never evaluated."""

    is_commutative = True
    is_number = False

    def __new__(cls, name: str | sp.Basic, *operands_then_condition: sp.Basic) -> Statistic:
        head = sp.core.symbol.Str(name) if isinstance(name, str) else name
        args = (sp.sympify(arg, strict=True) for arg in operands_then_condition)
        return sp.Expr.__new__(cls, head, *args)

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def operands(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args[1:-1])

    @property
    def condition(self) -> sp.Basic:
        return self.args[-1]


class Limit(sp.Expr):
    """`Limit(body, variable, point, side)`, where side is 1, -1, or 0 for both.

    Unlike SymPy's, it binds its variable under substitution, and nothing evaluates it by accident.
    """

    is_commutative = True
    is_number = False

    def __new__(cls, body: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int = 0) -> Limit:
        args = (sp.sympify(arg, strict=True) for arg in (body, variable, point, side))
        return sp.Expr.__new__(cls, *args)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        body, variable, point, _ = self.args
        return set(body.free_symbols - {variable} | point.free_symbols)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> Limit | None:
        body, variable, point, side = self.args
        if variable in old.free_symbols:
            return Limit(body, variable, point.subs(old, new), side)
        if variable in new.free_symbols:
            fresh = sp.Dummy(variable.name)
            return Limit(body.subs(variable, fresh), fresh, point, side).subs(old, new)
        return None


def probability(event: sp.Basic, given: sp.Basic = sp.true) -> Statistic:
    return Statistic("P", event, given)


def expectation(value: sp.Expr, given: sp.Basic = sp.true) -> Statistic:
    return Statistic("E", value, given)


def indexed(name: str, *indices: sp.Expr | int) -> sp.Expr:
    """The term `name[indices]` of a sequence."""
    return sp.Function(f"{name}[]")(*indices)
