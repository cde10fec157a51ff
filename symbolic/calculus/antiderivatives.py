"""Antiderivatives that are valid, and continuous, on the whole of an open interval."""

from __future__ import annotations

import sympy as sp

from symbolic.algebra import cancel, equal
from symbolic.assumptions import Context
from symbolic.calculus.cases import nonzero, require, sign
from symbolic.calculus.derivatives import slope_of
from symbolic.calculus.domains import continuous, defined
from symbolic.calculus.expressions import (
    Stuck,
    coefficients,
    depends,
    is_rational,
    linear,
    separate,
)
from symbolic.calculus.integrands import Distance, Integrand, Interval
from symbolic.calculus.rational_sums import partial_fractions
from symbolic.calculus.sums import square_root


def exponential_polynomial(
    polynomial: sp.Expr, exponent: sp.Expr, x: sp.Symbol, context: Context
) -> sp.Expr:
    """The Q with (Q e^exponent)′ = polynomial · e^exponent, for a linear exponent."""
    form = linear(exponent, x)
    if form is None:
        raise Stuck
    rate, known = form[0], coefficients(polynomial, x)
    if not nonzero(rate, context):
        return sp.Add(*(c * x ** (j + 1) / (j + 1) for j, c in enumerate(known)))
    found, above = [], sp.S.Zero
    inverse = -1 / -rate if rate.is_Add and context.positive(-rate) else 1 / rate
    for j in reversed(range(len(known))):
        above = sp.Add(*(part * inverse for part in sp.Add.make_args(known[j] - (j + 1) * above)))
        found.append(above * x**j)
    return sp.Add(*found)


def antiderivative(f: Integrand, interval: Interval) -> sp.Expr:
    x = interval.x
    if not f.powers and not f.others:
        if linear(f.exponent, x):
            factor = exponential_polynomial(f.polynomial, f.exponent, x, interval.context)
            return f.constant * factor * sp.exp(f.exponent)
        return f.constant * _gaussian(f, interval)
    if not f.powers and len(f.others) == 1 and isinstance(f.others[0], sp.sin | sp.cos):
        return f.constant * _wave(f, interval)
    if f.exponent != 0 or len(f.powers) > 1 or len(f.others) > 1:
        raise Stuck
    return f.constant * _power_and_logarithm(f, interval)


def _gaussian(f: Integrand, interval: Interval) -> sp.Expr:
    """Take derivatives of x^j e^g off the polynomial. What is left of a Gaussian gives erf."""
    x, context = interval.x, interval.context
    g, rest = coefficients(f.exponent, x), coefficients(f.polynomial, x)
    degree = len(g) - 1
    if not nonzero(g[-1], context):
        raise Stuck
    factor = sp.S.Zero
    for j in reversed(range(len(rest) - degree + 1)):
        c = rest[j + degree - 1] / (degree * g[-1])
        factor += c * x**j
        for i in range(1, degree + 1):
            rest[j + i - 1] -= c * i * g[i]
        rest[j - 1] -= c * j
    if all(equal(c, 0, context) for c in rest[: degree - 1]):
        return factor * sp.exp(f.exponent)
    if degree != 2:
        raise Stuck
    require(g[2] < 0, context)
    width, centre = square_root(-g[2], context), -g[1] / (2 * g[2])
    height = sp.exp(sp.expand(g[0] + g[1] * centre / 2))
    bell = height * sp.sqrt(sp.pi) / (2 * width) * sp.erf(width * (x - centre))
    return factor * sp.exp(f.exponent) + rest[0] * bell


def _wave(f: Integrand, interval: Interval) -> sp.Expr:
    """Solve for A and B in (e^(ax) (A cos + B sin))′, from the highest power of x down."""
    x, (wave,) = interval.x, f.others
    growth, phase = linear(f.exponent, x), linear(wave.args[0], x)
    if growth is None or phase is None:
        raise Stuck
    a, b = growth[0], phase[0]
    if not nonzero(a**2 + b**2, interval.context):
        raise Stuck
    cosine = sine = value = sp.S.Zero
    for j, c in reversed(list(enumerate(coefficients(f.polynomial, x)))):
        p = c * int(isinstance(wave, sp.cos)) - (j + 1) * cosine
        q = c * int(isinstance(wave, sp.sin)) - (j + 1) * sine
        cosine, sine = (a * p - b * q) / (a**2 + b**2), (b * p + a * q) / (a**2 + b**2)
        value += x**j * (cosine * sp.cos(wave.args[0]) + sine * sp.sin(wave.args[0]))
    return value * sp.exp(f.exponent)


def _power_and_logarithm(f: Integrand, interval: Interval) -> sp.Expr:
    """∫ u^a log^m(c u) du, by parts m times."""
    x, context = interval.x, interval.context
    log, count = sp.S.One, 0
    distances = set(f.powers)
    if f.others:
        log, count, distance = logarithm_of_distance(f.others[0], interval)
        distances.add(distance)
    if len(distances) != 1:
        raise Stuck
    (distance,) = distances
    u, power = distance.at(x), f.powers.get(distance, sp.S.Zero)
    log = log if count else sp.log(u)
    value = sp.S.Zero
    for j, c in enumerate(distance.rewrite(f.polynomial, x)):
        raised = power + j + 1
        if c != 0 and nonzero(raised, context):
            steps = (
                (-1) ** i * sp.ff(count, i) * log ** (count - i) / raised ** (i + 1)
                for i in range(count + 1)
            )
            value += c * u**raised * sp.Add(*steps)
        else:
            value += c * log ** (count + 1) / (count + 1)
    return distance.side * value


def logarithm_of_distance(factor: sp.Expr, interval: Interval) -> tuple[sp.Expr, int, Distance]:
    """The logarithm, its power m, and u, for a factor log^m(c u) with c > 0."""
    log, count = factor.as_base_exp()
    form = linear(log.args[0], interval.x) if isinstance(log, sp.log) else None
    if form is None or not (count.is_Integer and 0 < count <= 20):
        raise Stuck
    direction = sign(form[0], interval.context)
    if direction == 0:
        raise Stuck
    distance = interval.distance(sp.expand_mul(-form[1] / form[0]))
    if distance.side != direction:
        raise Stuck
    return log, int(count), distance


def rational_antiderivative(body: sp.Expr, interval: Interval) -> sp.Expr:
    """By partial fractions, with logarithms and arctangents for the quadratic ones."""
    x, value = interval.x, sp.S.Zero
    for fraction in partial_fractions(body, x, interval.context):
        f = Integrand.of(fraction, interval)
        value += f.constant * _quadratic(f, interval) if f.others else antiderivative(f, interval)
    return value


def _quadratic(f: Integrand, interval: Interval) -> sp.Expr:
    x, context = interval.x, interval.context
    q, count = f.others[0].as_base_exp()
    if f.powers or len(f.others) > 1 or not is_rational(q, x, polynomial=True):
        raise Stuck
    below, above = coefficients(q, x), [*coefficients(f.polynomial, x), sp.S.Zero]
    if len(below) != 3 or len(above) > 3:
        raise Stuck
    c, b, a = below
    gap = sp.factor(4 * a * c - b**2)
    require(gap > 0, context)
    root = square_root(gap, context)
    plain = 2 / root * sp.atan(sp.expand_mul((2 * a * x + b) / root))
    for m in range(1, -count):  # from ∫ q^(−m) to ∫ q^(−m−1)
        plain = ((2 * a * x + b) / q**m + (4 * m - 2) * a * plain) / (m * gap)
    chain = sp.log(sign(a, context) * q) if count == -1 else q ** (count + 1) / (count + 1)
    return above[1] / (2 * a) * chain + (above[0] - above[1] * b / (2 * a)) * plain


def chain_rule(product: sp.Expr, interval: Interval) -> sp.Expr:
    """Guess from a factor e^g or g^a whose g′ is the rest, and check by differentiating."""
    x, inside = interval.x, interval.inside
    if not continuous(product, x, inside):
        raise Stuck
    for factor in sp.Mul.make_args(separate(product, x)[1]):
        base, power = factor.as_base_exp()
        if base is sp.E:
            inner, outer = power, factor
        elif power == -1 and inside.positive(base):
            inner, outer = base, sp.log(base)
        elif not depends(power, x) and inside.nonzero(power + 1):
            inner, outer = base, base ** (power + 1) / (power + 1)
        else:
            continue
        slope = slope_of(inner, x, inside)
        ratio = cancel(product / factor / slope, inside) if slope != 0 else x
        if not depends(ratio, x) and defined(ratio, interval.context):
            if equal(ratio * slope_of(outer, x, inside), product, inside):
                return ratio * outer
    raise Stuck
