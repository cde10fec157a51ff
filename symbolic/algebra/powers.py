"""Powers, exponentials and logarithms in the normal form.

A power is cut along the factors of its base and the terms of its exponent, so that (λt)^(k+1)
becomes λ·t·λ^k·t^k. That needs a whole exponent, or factors whose signs are known.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq, fmpz

from symbolic.algebra.generators import Generator
from symbolic.algebra.ratio import NoNormalForm, Ratio, variables

if TYPE_CHECKING:
    from symbolic.algebra.normal import Form


def power(form: Form, base: Ratio, exponent: Ratio) -> Ratio:
    table = form.table
    if (whole := exponent.constant) is not None and whole.q == 1:
        return base ** int(whole.p)
    written = table.term(exponent)
    if base.top.is_zero():
        return form.of(sp.Piecewise((1, sp.Eq(written, 0)), (0, True), evaluate=False))
    integral = form.context.is_integer(written)
    known, unknown, sign = _signed_factors(form, base, strict=False)
    if integral:
        known += [*unknown, (table.number(sign), 1)]
    else:
        for factor, count in unknown:
            if count % 2 == 0:
                form.leave_open(table.term(factor))
        known.append((_product(table.number(sign), unknown), 1))
    result = table.number(1)
    for factor, count in known:
        inner = table.generator_of(factor.top) if factor.bottom.is_one() else None
        if inner and inner.power and (integral or _has_real_base(form, inner)):
            result *= _cut(form, inner.power[0], inner.power[1] * exponent.scaled(count))
        elif factor.constant != 1:
            result *= _cut(form, factor, exponent.scaled(count))
    return result


def exponential(form: Form, exponent: Ratio) -> Ratio:
    return _cut(form, None, exponent)


def logarithm(form: Form, argument: Ratio) -> Ratio:
    table = form.table
    if argument.top.is_zero():
        raise NoNormalForm
    known, unknown, sign = _signed_factors(form, argument, strict=True)
    result = table.number(0)
    for factor, count in [*known, (_product(table.number(sign), unknown), 1)]:
        inner = table.generator_of(factor.top) if factor.bottom.is_one() else None
        if inner and inner.power and _has_real_base(form, inner):
            base, exponent = inner.power
            result += (exponent if base is None else exponent * logarithm(form, base)).scaled(count)
        elif factor.constant != 1:
            result += _logarithm(form, factor).scaled(count)
    return result


def _logarithm(form: Form, factor: Ratio) -> Ratio:
    return form.table.variable(
        ("log", factor.key), lambda: Generator(sp.log(form.table.term(factor)), logarithm=factor)
    )


def _has_real_base(form: Form, generator: Generator) -> bool:
    assert generator.power
    base = generator.power[0]
    return base is None or form.context.nonnegative(form.table.term(base))


def _product(result: Ratio, found: list[tuple[Ratio, int]]) -> Ratio:
    for factor, count in found:
        result *= factor**count
    return result


def _signed_factors(
    form: Form, value: Ratio, *, strict: bool
) -> tuple[list[tuple[Ratio, int]], list[tuple[Ratio, int]], int]:
    """The factors that are proved positive (or not negative), the others, and a sign left over."""
    constant, found = value.factored()
    sign = 1 if constant > 0 else -1
    known = [(form.table.number(p), int(count)) for p, count in _primes(abs(constant.p))]
    known += [(form.table.number(p), -int(count)) for p, count in _primes(constant.q)]
    unknown = []
    for poly, count in found:
        signs = form.context.signs(form.table.polynomial(poly))
        if (strict and 0 in signs) or {1, -1} <= signs:
            unknown.append((Ratio.of(poly), count))
        elif -1 in signs:
            known.append((Ratio.of(-poly), count))
            sign *= -1 if count % 2 else 1
        else:
            known.append((Ratio.of(poly), count))
    return known, unknown, sign


def _primes(number: fmpz) -> list[tuple[fmpz, int]]:
    if number.bit_length() > 20_000:
        return [(number, 1)]
    return list(number.factor() if number.bit_length() < 80 else number.factor(trial_limit=500))


def _cut(form: Form, base: Ratio | None, exponent: Ratio) -> Ratio:
    """One base to a power, as a product over the terms of the exponent."""
    table = form.table
    constant, terms = exponent.split()
    result = table.number(1)
    if base is not None:
        whole = constant.floor()
        result, constant = base ** int(whole), constant - whole
    if constant:
        terms.append((constant, table.number(1)))
    for multiple, term in terms:
        logs = [i for i in variables(term.top) if table.generators[i].logarithm is not None]
        if base is None and len(logs) == 1 and term.top.degrees()[logs[0]] == 1:
            argument = table.generators[logs[0]].logarithm
            rest = Ratio.of(term.top * multiple, term.bottom * table.ring.gen(logs[0]))
            result *= _cut(form, argument, rest)
        else:
            result *= _generator(form, base, term, multiple)
    return result


def _generator(form: Form, base: Ratio | None, term: Ratio, multiple: fmpq) -> Ratio:
    table = form.table
    key = ("power", base and base.key, term.key)
    written_base, written = sp.E if base is None else table.term(base), table.term(term)
    grain = table.grain(key, (written_base, written), multiple)

    def make() -> Generator:
        root = None
        if base is not None and term.constant == 1:
            root = (grain, base)
        elif written_base == -1 and form.context.is_integer(written):
            root = (2 * grain, table.number(1))
        exponent = term.scaled(fmpq(1, grain))
        return Generator(written_base ** (written / grain), (base, exponent), root)

    return table.variable(key, make) ** int((multiple * grain).p)
