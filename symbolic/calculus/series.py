"""The standard series: exponential, binomial, negative binomial, and Vandermonde's."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from symbolic.algebra import cancel
from symbolic.assumptions import Context
from symbolic.calculus.cases import require
from symbolic.calculus.expressions import Stuck, linear, put, separate
from symbolic.calculus.hypergeometric import Term, gamma, power
from symbolic.calculus.partial_sums import binomial_head, exponential_head, head

Series = Callable[[Term, sp.Expr, sp.Expr, Context], sp.Expr]


def shape(term: Term) -> tuple[tuple[int, ...], ...]:
    """The slopes of the gammas above and below, which tell one series from another."""
    return tuple(tuple(sorted(map(term.slope, side))) for side in (term.above, term.below))


def standard_sum(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """The sum of the term's core, on a range inside its support on which it converges."""
    if shape(term) not in SERIES:
        raise Stuck
    k = term.k
    rising = [a for a in term.below if term.slope(a) == 1 and context.is_integer(a - k)]
    if not rising:
        raise Stuck
    edge = [a for a in rising if sp.expand(put(a, {k: lower})) == 1]
    shift = (edge or rising)[0] - k - 1
    ends = (sp.expand(lower + shift), upper if upper.is_infinite else sp.expand(upper + shift))
    value = SERIES[shape(term)][1](term.moved(k - shift, term.base), *ends, context)
    return power(term.base, -shift) * value


def _constants(term: Term, arguments: tuple[sp.Expr, ...], slope: int) -> list[sp.Expr]:
    return [put(a, {term.k: 0}) for a in arguments if term.slope(a) == slope]


def _exponential(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ z^k/k! = e^z."""
    z = term.base
    whole = sp.exp(z) if upper.is_infinite else exponential_head(z, upper, context)
    return whole - exponential_head(z, lower - 1, context)


def _binomial(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ C(n, k) z^k = (1 + z)^n."""
    z, n = term.base, _constants(term, term.below, -1)[0] - 1
    if context.is_integer(n):
        value = binomial_head(n, z, upper, context) - binomial_head(n, z, lower - 1, context)
    elif upper.is_infinite:
        first = head(lambda j: sp.binomial(n, j) * z**j, 0, lower - 1, context)
        value = cancel(1 + z, context) ** n - first
    else:
        raise Stuck
    return value / gamma(n + 1, context)


def _negative_binomial(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ C(k + r − 1, k) z^k = (1 − z)^(−r). A head of it is a binomial head."""
    z, (r,) = term.base, _constants(term, term.above, 1)
    if not (r.is_Rational and r.q > 1):
        require(r > 0, context)
    rest = cancel(1 - z, context)

    def up_to(last: sp.Expr) -> sp.Expr:
        if last.is_infinite:
            return rest**-r
        if last.is_Integer or not context.is_integer(r):
            return head(lambda j: sp.binomial(j + r - 1, j) * z**j, 0, last, context)
        return rest**last * binomial_head(r + last, z / rest, last, context)

    return gamma(r, context) * (up_to(upper) - up_to(lower - 1))


def _vandermonde(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ C(m, k) C(n, r − k) = C(m + n, r)."""
    (a, b), (c, d) = (_constants(term, term.below, slope) for slope in (1, -1))
    if term.base != 1 or lower != 0 or 1 not in (sp.expand(c - upper), sp.expand(d - upper)):
        raise Stuck
    for first, second in ((c, d), (d, c)):
        m, n = a + first - 2, b + second - 2
        if context.holds(m >= 0) and context.holds(n >= 0):
            ways = sp.binomial(m + n, a + second - 2)
            return ways / (gamma(m + 1, context) * gamma(n + 1, context))
    raise Stuck


def _chu(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ C(k + r − 1, k) C(n − k + s − 1, n − k) = C(n + r + s − 1, n)."""
    n = _constants(term, term.below, -1)[0] - 1
    if term.base != 1 or lower != 0 or sp.expand(upper - n) != 0:
        raise Stuck
    r, s = _constants(term, term.above, 1)[0], _constants(term, term.above, -1)[0] - n
    above = gamma(r, context) * gamma(s, context) * gamma(r + s + n, context)
    return above / (gamma(r + s, context) * gamma(n + 1, context))


def alternating_binomial(term: Term, lower: sp.Expr, upper: sp.Expr, context: Context) -> sp.Expr:
    """Σ (−1)^k C(n, k)/(k + a) = B(a, n + 1) from 0 to n, and −(1 + … + 1/n) from 1 if a is 0."""
    k = term.k
    constant, moving = separate(term.rational, k)
    form = linear(1 / moving, k)
    if form is None or term.base != -1 or term.above or not context.nonzero(form[0]):
        raise Stuck
    if set(term.below) != {k + 1, sp.expand(upper - k + 1)} or len(term.below) != 2:
        raise Stuck
    scale, a = constant / form[0], form[1] / form[0]
    if (a, lower) == (0, 1):
        return -scale * head(lambda j: 1 / j, 1, upper, context) / gamma(upper + 1, context)
    if lower != 0 or not context.positive(a):
        raise Stuck
    return scale * gamma(a, context) / gamma(a + upper + 1, context)


SERIES: dict[tuple[tuple[int, ...], ...], tuple[str, Series]] = {
    ((), (1,)): ("exponential series", _exponential),
    ((), (-1, 1)): ("binomial theorem", _binomial),
    ((1,), (1,)): ("negative binomial series", _negative_binomial),
    ((), (-1, -1, 1, 1)): ("Vandermonde's identity", _vandermonde),
    ((-1, 1), (-1, 1)): ("Vandermonde's identity", _chu),
}
