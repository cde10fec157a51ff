"""Terms whose ratio t(k+1)/t(k) is rational, and Gosper's reduction of their sums."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement, PolyRing

from symbolic.assumptions import Context
from symbolic.calculus.cases import decide, nonzero, require
from symbolic.calculus.expressions import (
    Stuck,
    coefficients,
    depends,
    is_rational,
    linear,
    put,
    require_small,
)
from symbolic.convert import MAX_FACTORIAL

LONGEST_SHIFT = 60


@dataclass(frozen=True)
class Term:
    """rational(k) · base^k · Π Γ(above) / Π Γ(below), where the arguments are linear in k.

    The base is not 0, and each of `above` is positive on the range. 1/Γ vanishes at the poles.
    """

    k: sp.Symbol
    rational: sp.Expr
    base: sp.Expr
    above: tuple[sp.Expr, ...] = ()
    below: tuple[sp.Expr, ...] = ()

    def slope(self, argument: sp.Expr) -> int:
        return int(argument.coeff(self.k))

    def core(self, at: sp.Expr, context: Context) -> sp.Expr:
        """The value without the rational factor."""
        above, below = (
            sp.Mul(*(gamma(put(argument, {self.k: at}), context) for argument in arguments))
            for arguments in (self.above, self.below)
        )
        return power(self.base, at) * above / below

    def moved(self, new: sp.Expr, base: sp.Expr) -> Term:
        """The term with `new` put for k, whose power of k is then `base`^k."""
        above, below = (
            tuple(sp.expand(put(argument, {self.k: new})) for argument in arguments)
            for arguments in (self.above, self.below)
        )
        return Term(self.k, put(self.rational, {self.k: new}), base, above, below)

    def ratio(self) -> tuple[sp.Expr, sp.Expr]:
        """Polynomials a and b with b(k) · core(k + 1) = base · a(k) · core(k)."""
        sides = [sp.S.One, sp.S.One]
        for side, arguments in enumerate((self.above, self.below)):
            for argument in arguments:
                step = self.slope(argument)
                sides[side ^ (step < 0)] *= rising(argument + min(step, 0), abs(step))
        return sides[0], sides[1]


def gamma(argument: sp.Expr, context: Context) -> sp.Expr:
    """Γ, written as a factorial at integers."""
    argument = sp.expand(argument)
    if argument.is_Rational and argument > MAX_FACTORIAL:
        raise Stuck
    return sp.factorial(argument - 1) if context.is_integer(argument) else sp.gamma(argument)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base.is_Rational and exponent.is_Rational:
        require_small(base, exponent)
    if isinstance(base, sp.exp):
        return sp.exp(base.exp * exponent)
    return base**exponent


def rising(start: sp.Expr, count: int) -> sp.Expr:
    return sp.Mul(*(start + i for i in range(count)))


def parse(expr: sp.Expr, k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context) -> Term:
    """A product as a `Term` on a range that is not empty."""
    rational, base = sp.S.One, sp.S.One
    above: list[sp.Expr] = []
    below: list[sp.Expr] = []
    for factor in sp.Mul.make_args(expr):
        if is_rational(factor, k):
            rational *= factor
            continue
        inner, exponent = factor.as_base_exp()
        if not depends(inner, k):
            constant, step = _geometric(inner, exponent, k, context)
            rational, base = rational * constant, base * step
            continue
        if not exponent.is_Integer or abs(exponent) > 4:
            raise Stuck
        constant, up, down = _gammas(inner, k, context)
        rational *= constant**exponent
        above += (up if exponent > 0 else down) * abs(exponent)
        below += (down if exponent > 0 else up) * abs(exponent)
        if isinstance(inner, sp.binomial | sp.beta):
            _require_positive(up, k, lower, upper, context)
    _require_positive(above, k, lower, upper, context)
    return _cancel_gammas(Term(k, rational, base, tuple(above), tuple(below)))


def _geometric(
    base: sp.Expr, exponent: sp.Expr, k: sp.Symbol, context: Context
) -> tuple[sp.Expr, sp.Expr]:
    form = linear(exponent, k)
    if form is None:
        raise Stuck
    if not context.positive(base):
        whole = all(map(context.is_integer, form))
        if not (nonzero(base, context) if whole else decide(base > 0, context)):
            raise Stuck
    return power(base, form[1]), power(base, form[0])


def _gammas(
    factor: sp.Expr, k: sp.Symbol, context: Context
) -> tuple[sp.Expr, list[sp.Expr], list[sp.Expr]]:
    """A factor as a rational function and the arguments of Γ above and below."""
    if isinstance(factor, sp.factorial | sp.gamma):
        up, down = [factor.args[0] + int(isinstance(factor, sp.factorial))], []
    elif isinstance(factor, sp.beta):
        up, down = list(factor.args), [sp.Add(*factor.args)]
    elif isinstance(factor, sp.binomial):
        n, j = factor.args
        if j.is_Integer and 0 <= j <= LONGEST_SHIFT and is_rational(n, k):
            return rising(n - j + 1, j) / sp.factorial(j), [], []
        up, down = [n + 1], [j + 1, n - j + 1]
    else:
        raise Stuck
    constant = sp.S.One
    moving: tuple[list[sp.Expr], list[sp.Expr]] = ([], [])
    for side, arguments in enumerate((up, down)):
        for argument in map(sp.expand, arguments):
            form = linear(argument, k)
            if form is None or not form[0].is_Integer or abs(form[0]) > 4:
                raise Stuck
            if form[0] != 0:
                moving[side].append(argument)
            elif (argument.is_Rational and argument.q > 1) or decide(argument > 0, context):
                constant *= gamma(argument, context) ** (-1 if side else 1)
            elif side and context.is_integer(argument):
                constant = sp.S.Zero
            else:
                raise Stuck
    return constant, *moving


def _require_positive(
    arguments: list[sp.Expr], k: sp.Symbol, lower: sp.Expr, upper: sp.Expr, context: Context
) -> None:
    for argument in arguments:
        end = lower if argument.coeff(k) > 0 else upper
        if end.is_infinite:
            raise Stuck
        require(put(argument, {k: end}) > 0, context)


def _cancel_gammas(term: Term) -> Term:
    rational, above, below = term.rational, [], list(term.below)
    for top in term.above:
        near = [b for b in below if (top - b).is_Integer and abs(top - b) <= LONGEST_SHIFT]
        if not near:
            above.append(top)
            continue
        bottom = min(near, key=lambda b: abs(top - b))
        below.remove(bottom)
        rational *= rising(bottom, top - bottom) / rising(top, bottom - top)
    ordered = (tuple(sorted(side, key=sp.default_sort_key)) for side in (above, below))
    return Term(term.k, rational, term.base, *ordered)


def duplicate(term: Term) -> Term:
    """Legendre's formula, Γ(2x) = 2^(2x−1) Γ(x) Γ(x + ½)/√π, for the gammas above."""
    rational, base, above = term.rational, term.base, []
    for argument in term.above:
        if term.slope(argument) == 2:
            above += [argument / 2, argument / 2 + sp.S.Half]
            rational *= 2 ** (argument - 2 * term.k - 1) / sp.sqrt(sp.pi)
            base *= 4
        else:
            above.append(argument)
    return _cancel_gammas(Term(term.k, rational, base, tuple(above), term.below))


def absorb(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> Term:
    """Move the rational factor's denominator into the gammas: 1/((k + 1) k!) = 1/(k + 1)!."""
    k = term.k
    while not is_rational(term.rational, k, polynomial=True):
        rational = sp.factor(term.rational)
        poles = [f.as_base_exp()[0] for f in sp.Mul.make_args(sp.denom(rational)) if depends(f, k)]
        term = replace(term, rational=rational)
        if poles:
            term = _absorb_pole(term, poles[0])
            _require_positive(list(term.above), k, lower, upper, context)
    return term


def _absorb_pole(term: Term, pole: sp.Expr) -> Term:
    form = linear(pole, term.k)
    for side in ("below", "above") if form else ():
        arguments = list(getattr(term, side))
        for place, argument in enumerate(arguments):
            gap = sp.expand(pole / form[0] * term.slope(argument) - argument) if form else None
            if gap is None or not gap.is_Integer or abs(gap) > LONGEST_SHIFT:
                continue
            if (gap >= 0) == (side == "below"):
                arguments[place] = argument + (gap + 1 if gap >= 0 else gap)
                factor = rising(argument, gap + 1) * rising(argument + gap, -gap)
                rational = sp.factor(term.rational * factor)
                return replace(term, rational=rational, **{side: tuple(arguments)})
    raise Stuck


@dataclass(frozen=True)
class Reduction:
    """rational = leaving − entering + remainder.

    The first two telescope, since leaving(k) · core(k) = entering(k + 1) · core(k + 1).
    """

    entering: sp.Expr
    leaving: sp.Expr
    remainder: sp.Expr


def reduce(term: Term, context: Context) -> Reduction:
    """Solve Gosper's equation a(k) x(k+1) − b(k−1) x(k) = p(k) as far as it can be solved."""
    k = term.k
    above, below = term.ratio()
    sides = (term.rational, term.base * above, put(below, {k: k - 1}))
    (p, a, b), write = _polynomials(k, sides)
    variable = p.ring.gens[0]
    balanced = a.degree() == b.degree() and (a - b).degree() < a.degree()
    gain = max(a.degree(), b.degree()) - int(balanced)
    x, remainder = p.ring.zero, p
    while remainder and remainder.degree() >= gain:
        degree = remainder.degree() - gain
        image = a * (variable + 1) ** degree - b * variable**degree
        lead = write(p.ring(image.LC))
        if image.degree() != remainder.degree() or not nonzero(lead, context):
            raise Stuck
        scale = remainder.LC / image.LC
        x += (variable**degree).mul_ground(scale)
        remainder -= image.mul_ground(scale)
    following = x.compose(variable, variable + 1)
    if a * following - b * x + remainder != p:
        raise Stuck
    return Reduction(sides[2] * write(x), sides[1] * write(following), write(remainder))


def _polynomials(
    k: sp.Symbol, exprs: tuple[sp.Expr, ...]
) -> tuple[list[PolyElement], Callable[[PolyElement], sp.Expr]]:
    """Polynomials in k over a field in which each other subterm is an unknown, and the way back.

    A relation among those subterms can only hide a zero, and every divisor is tested for that.
    """
    names: dict[sp.Expr, sp.Symbol] = {}

    def mask(expr: sp.Expr) -> sp.Expr:
        if expr.is_Rational or expr == k:
            return expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(mask, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return mask(expr.base) ** expr.exp
        return names.setdefault(expr, sp.Symbol(f"#c{len(names)}"))

    masked = [coefficients(mask(expr), k) for expr in exprs]
    field = sp.QQ.frac_field(*names.values()) if names else sp.QQ
    ring = _ring(k, field)
    back = {name: expr for expr, name in names.items()}
    found = [ring({(i,): field.from_sympy(c) for i, c in enumerate(each)}) for each in masked]
    return found, lambda polynomial: polynomial.as_expr().xreplace(back)


@lru_cache(maxsize=64)
def _ring(k: sp.Symbol, field: Domain) -> PolyRing:
    return PolyRing([k], field)
