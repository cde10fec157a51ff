"""The last steps of a chain: sums and integrals worked out, and the form a textbook would print."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from derivations.questions.topic import Unsolvable
from symbolic.algebra import branches, cancel, equal, resolve
from symbolic.assumptions import Context
from symbolic.defined import require_defined
from symbolic.errors import InputError, RuleError
from symbolic.notation import write
from symbolic.rules import (
    Algebra,
    Antiderivative,
    Differentiate,
    Rewrite,
    Rule,
    Series,
    StandardLimit,
)
from symbolic.rules.base import shown
from symbolic.terms import RANGED, Limit, parts, substitute

_ROUNDS = 4
_FEW_TERMS = 40
_LONG_NUMBER = 200
"""In bits. A long sum whose value needs more is easier to read as a sum."""
_LARGEST_TIDIED = 600
_MOST_CASES = 24
_UNFINISHED = (sp.Integral, sp.Derivative, Limit)


@dataclass(frozen=True)
class Sums(Series):
    """`Series`, but for the finite sums that read better as they are."""

    def rewrite(self, term: sp.Basic, context: Context) -> sp.Basic | None:
        value = super().rewrite(term, context)
        if value is None or term.has(sp.oo, *_UNFINISHED):
            return value
        if value.has(sp.Sum, sp.Product):
            return value if _size(value) < _size(term) else None
        _, _, lower, upper = parts(term)
        many = (upper - lower).is_Integer and upper - lower > _FEW_TERMS
        long = many and any(n.q.bit_length() > _LONG_NUMBER for n in value.atoms(sp.Rational))
        return None if long and not value.is_Rational else value


_METHODS: tuple[tuple[tuple[type, ...], Rewrite], ...] = (
    ((sp.Sum, sp.Product), Sums()),
    ((sp.Integral,), Antiderivative()),
    ((sp.Derivative,), Differentiate()),
    ((Limit,), StandardLimit()),
)


def finish(line: sp.Expr, context: Context) -> list[tuple[sp.Expr, Rule]]:
    steps: list[tuple[sp.Expr, Rule]] = []
    load = _load(line)
    for _ in range(_ROUNDS):
        before = line
        for kinds, rule in _METHODS:
            with suppress(RuleError):
                if line.has(*kinds) and (following := rule.apply(line, context)) != line:
                    line = following
                    steps.append((line, rule))
        if line == before:
            break
    for part in line.atoms(*_UNFINISHED):
        raise Unsolvable(f"the answer needs {shown(part)}, for which no closed form is found")
    if (best := tidy(line, context, load)) != line:
        steps.append((best, Algebra("simplify")))
    return steps


def _load(line: sp.Expr) -> sp.Expr | None:
    """A ratio such as λ/μ that is raised to a symbolic power, and is best kept whole."""
    bases = {p.base for p in line.atoms(sp.Pow) if p.exp.free_symbols and p.base.is_Mul}
    ratios = [b for b in bases if sp.numer(b).is_Symbol and sp.denom(b).free_symbols]
    return min(ratios, key=sp.default_sort_key, default=None)


def tidy(value: sp.Expr, context: Context, load: sp.Expr | None = None) -> sp.Expr:
    """The shortest of the usual forms of `value` that is proved to be defined and equal to it."""
    if value.is_Atom or (value.has(sp.oo, sp.nan, sp.zoo, sp.RootSum) and not value.has(sp.Sum)):
        return value
    if not value.has(sp.Piecewise):
        return _shortest(resolve(value, context), value, context, load)
    found = []
    for case, conditions, piece in branches(value, context):
        found.append((_shortest(case.reduce(piece), piece, case, load), conditions))
        if len(found) > _MOST_CASES:
            return value
    whole = _tree(found, context)
    return whole if _is_defined(whole, context) and equal(whole, value, context) else value


def _tree(found: Sequence[tuple[sp.Expr, tuple[sp.Basic, ...]]], context: Context) -> sp.Expr:
    """One value by cases, from the leaves of a tree of decisions."""
    if not found[0][1]:
        return found[0][0]
    sides: dict[sp.Basic, list[tuple[sp.Expr, tuple[sp.Basic, ...]]]] = {}
    for value, (first, *rest) in found:
        sides.setdefault(first, []).append((value, tuple(rest)))
    values = [_tree(leaves, context.assume(first)) for first, leaves in sides.items()]
    return values[0] if len(values) == 1 else joined(list(sides), values, context)


def joined(conditions: Sequence[sp.Basic], values: Sequence[sp.Expr], context: Context) -> sp.Expr:
    """The value that is one of two `values`, according to which of two opposites holds."""
    for kept, other in ((1, 0), (0, 1)):
        there = context.assume(conditions[other])
        if _is_defined(values[kept], there) and equal(values[kept], values[other], there):
            return values[kept]
    (condition, _), (first, second) = conditions, values
    if isinstance(condition, sp.Ne) or (first.is_Piecewise and not second.is_Piecewise):
        condition, first, second = conditions[1], second, first
    pieces = [(value, sp.And(condition, when)) for value, when in _pieces(first)]
    return sp.Piecewise(*pieces, *_pieces(second), evaluate=False)


def _pieces(value: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    whole = value.is_Piecewise and value.args[-1].cond == sp.true
    return [tuple(piece) for piece in value.args] if whole else [(value, sp.true)]


def _shortest(value: sp.Expr, original: sp.Expr, context: Context, load: sp.Expr | None) -> sp.Expr:
    sizes = {form: _size(form) for form in _forms(value, context)}
    if load is not None and len(sizes) > 1 and _has_powers(value):
        rho = sp.Dummy("rho")
        form = cancel(substitute(value, {sp.numer(load): rho * sp.denom(load)}), context)
        form = sp.powsimp(form, deep=True, combine="exp")
        if equal(whole := substitute(form, {rho: load}), value, context):
            sizes[whole] = _size(form)
    for form in sorted(sizes, key=sizes.__getitem__):
        if form == original or _is_defined(form, context):
            return form
    return original


def _has_powers(value: sp.Expr) -> bool:
    return any(power.exp.free_symbols for power in value.atoms(sp.Pow))


def _forms(value: sp.Expr, context: Context) -> Iterator[sp.Expr]:
    yield value
    if value.is_Atom or _size(value) > _LARGEST_TIDIED or value.has(sp.nan, sp.zoo):
        return
    whole = cancel(value, context)
    yield whole
    if value.has(sp.exp, sp.E) and not value.has(*RANGED):
        yield _by_exponentials(value, context)
    elif value.is_number and not value.has(*RANGED):
        yield sp.expand(whole)


def _by_exponentials(value: sp.Expr, context: Context) -> sp.Expr:
    """`value` as a sum of exponentials, each with its coefficient in lowest terms."""
    whole = {power: sp.Dummy() for power in value.atoms(sp.Pow) if not 0 < _degree(power) < 4}
    whole |= {power: sp.Dummy() for power in value.atoms(sp.Function)}
    spread = substitute(sp.expand(substitute(value, whole)), {v: k for k, v in whole.items()})
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(spread):
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(term)]
        exponent = sp.factor(sp.Add(*(power for base, power in factors if base is sp.E)))
        rest = sp.Mul(*(base**power for base, power in factors if base is not sp.E))
        coefficients[exponent] = coefficients.get(exponent, 0) + rest
    return sp.Add(*(cancel(c, context) * sp.exp(exponent) for exponent, c in coefficients.items()))


def _degree(power: sp.Pow) -> int:
    return int(power.exp) if power.exp.is_Integer else 0


def _size(value: sp.Expr) -> int:
    return sum(1 + len(part.text) // 4 * (part.kind == "number") for part in write(value).walk())


def _is_defined(value: sp.Expr, context: Context) -> bool:
    if value.has(sp.nan, sp.zoo):
        return False
    try:
        require_defined(write(value), context)
    except (RuleError, InputError):
        return False
    return True
