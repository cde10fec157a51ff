"""Terms of the form Σ c·xᵈ·gˣ, whose sums and integrals need no approximation.

Most integrands and many summands of the subject are of this form once the parameters are numbers.
"""

from __future__ import annotations

import math
from functools import cmp_to_key, reduce
from itertools import pairwise
from typing import TYPE_CHECKING

from gmpy2 import mpq

from symbolic.numeric.arithmetic import (
    ONE,
    ZERO,
    CannotEvaluate,
    Exact,
    Undefined,
    Value,
    absolute,
    is_integer,
    magnitude,
    negate,
    sign,
)
from symbolic.numeric.functions import binomial
from symbolic.numeric.tree import Term

if TYPE_CHECKING:
    from symbolic.numeric.machine import Machine, Point

# (growth, degree) -> coefficient. The growth is the ratio g in a sum, and log g in an integral.
Expansion = dict[tuple[Value, int], Value]

_MOST_TERMS = 80
_HIGHEST_DEGREE = 1200


class _OtherForm(Exception):
    pass


class Expander:
    def __init__(self, on: Machine, name: str, point: Point, *, discrete: bool = False) -> None:
        self.on, self.name, self.point, self.discrete = on, name, point, discrete
        self.flat = ONE if discrete else ZERO

    def expand(self, term: Term) -> Expansion | None:
        try:
            return self._expand(term)
        except _OtherForm:
            return None

    def polynomial(self, term: Term, degree: int) -> list[Value] | None:
        """The coefficients up to `degree`, the constant first, if there are no others."""
        found = self.expand(term)
        if found is None or any(growth != self.flat or d > degree for growth, d in found):
            return None
        return [found.get((self.flat, d), ZERO) for d in range(degree + 1)]

    def _expand(self, term: Term) -> Expansion:
        kind, args = term.kind, term.args
        if not term.depends(self.name):
            value = self.on.value(term, self.point)
            if type(value) is float:
                raise _OtherForm
            return self._collect([((self.flat, 0), value)])
        if kind == "symbol":
            return {(self.flat, 1): ONE}
        if kind == "add":
            return self._collect([item for arg in args for item in self._expand(arg).items()])
        if kind == "neg":
            return {key: negate(c) for key, c in self._expand(args[0]).items()}
        if kind == "mul":
            return reduce(self._times, [self._expand(arg) for arg in args])
        if kind == "div":
            return self._times(self._power(self._expand(args[1]), -ONE), self._expand(args[0]))
        if kind == "pow" and not args[1].depends(self.name):
            return self._power(self._expand(args[0]), self.on.value(args[1], self.point))
        if kind == "exp" or (kind == "pow" and not args[0].depends(self.name)):
            return self._exponential(term)
        raise _OtherForm

    def _collect(self, items: list[tuple[tuple[Value, int], Value]]) -> Expansion:
        self.on.spend(len(items))
        result: Expansion = {}
        for key, c in items:
            if key in result:
                # Two growths with the same enclosure may still differ, so they never cancel.
                doubt = -math.inf if type(key[0]) is Exact else magnitude(c) - self.on.precision
                c = self.on.blur(self.on.add(result[key], c), doubt + 8)
            result[key] = c
        if len(result) > _MOST_TERMS:
            raise _OtherForm
        return {key: c for key, c in result.items() if c != 0}

    def _times(self, left: Expansion, right: Expansion) -> Expansion:
        join = self.on.multiply if self.discrete else self.on.add
        return self._collect(
            [
                ((join(g, h), d + e), self.on.multiply(a, b))
                for (g, d), a in left.items()
                for (h, e), b in right.items()
            ]
        )

    def _power(self, base: Expansion, n: Value) -> Expansion:
        if not is_integer(n):
            raise _OtherForm
        if len(base) == 1:
            [((growth, degree), c)] = base.items()
            if not 0 <= degree * n <= _HIGHEST_DEGREE:
                raise _OtherForm
            growth = self.on.power(growth, n) if self.discrete else self.on.multiply(growth, n)
            return {(growth, int(degree * n)): self.on.power(c, n)}
        if not 0 <= n < _MOST_TERMS:
            raise _OtherForm
        return reduce(self._times, [base] * int(n), {(self.flat, 0): ONE})

    def _exponential(self, term: Term) -> Expansion:
        on, line = self.on, self.polynomial(term.args[-1], 1)
        if line is None:
            raise _OtherForm
        offset, slope = line
        if term.kind == "exp":
            return {(on.exp(slope) if self.discrete else slope, 0): on.exp(offset)}
        base = on.value(term.args[0], self.point)
        whole = self.discrete and is_integer(offset) and is_integer(slope)
        if type(base) is float or not (sign(base) > 0 or (whole and sign(base))):
            raise _OtherForm
        growth = on.power(base, slope) if self.discrete else on.multiply(slope, on.log(base))
        return {(growth, 0): on.power(base, offset)}


def integrate(on: Machine, expansion: Expansion, lower: Value, upper: Value) -> Value:
    return on.subtract(_primitive(on, expansion, upper), _primitive(on, expansion, lower))


def _primitive(on: Machine, expansion: Expansion, x: Value) -> Value:
    if type(x) is float:
        way = sign(x)
        mirrored = {
            (on.multiply(rate, mpq(way)), d): on.multiply(c, mpq(way) ** (d + 1))
            for (rate, d), c in expansion.items()
        }
        growing = [key for key in mirrored if sign(key[0]) >= 0]
        return sign(mirrored[_dominant(on, growing)]) * math.inf if growing else ZERO
    total = ZERO
    for (rate, degree), c in expansion.items():
        on.spend(3 * degree + 5)
        if not sign(rate):
            part = on.divide(on.power(x, mpq(degree + 1)), mpq(degree + 1))
        else:
            part = weight = on.divide(ONE, rate)
            for d in range(degree, 0, -1):
                weight = on.divide(on.multiply(weight, mpq(-d)), rate)
                part = on.add(on.multiply(part, x), weight)
            part = on.multiply(part, on.exp(on.multiply(rate, x)))
        total = on.add(total, on.multiply(c, part))
    return total


def _dominant(on: Machine, keys: list[tuple[Value, int]]) -> tuple[Value, int]:
    def order(a: tuple[Value, int], b: tuple[Value, int]) -> int:
        return (0 if a[0] == b[0] else on.compare(a[0], b[0])) or a[1] - b[1]

    return max(keys, key=cmp_to_key(order))


def add_up(on: Machine, expansion: Expansion, lower: Value, upper: Value) -> Value:
    """The sum over the integers from `lower` to `upper`, which may be infinite."""
    if type(upper) is float:
        growing = [key for key in expansion if on.compare(absolute(key[0]), ONE) >= 0]
        if growing and all(sign(ratio) > 0 for ratio, _ in growing):
            return sign(expansion[_dominant(on, growing)]) * math.inf
        if len({ratio for ratio, _ in growing}) == 1:
            raise Undefined("the series diverges")
        if growing:
            raise CannotEvaluate("the series does not converge absolutely")
    total = ZERO
    for (ratio, degree), c in expansion.items():
        on.spend((degree + 2) ** 2)
        if ratio == 1:
            steps = enumerate(_differences(lower, degree), 1)
            counts = (on.multiply(s, binomial(on, upper - lower + 1, mpq(j))) for j, s in steps)
            part = reduce(on.add, counts)
        else:
            part = _tail(on, ratio, degree, lower)
            if type(upper) is not float:
                part = on.subtract(part, _tail(on, ratio, degree, upper + 1))
        total = on.add(total, on.multiply(c, part))
    return total


def _differences(start: Value, degree: int) -> list[Value]:
    """The forward differences of kᵈ at `start`."""
    row, leading = [(start + j) ** degree for j in range(degree + 1)], []
    while row:
        leading.append(row[0])
        row = [b - a for a, b in pairwise(row)]
    return leading


def _tail(on: Machine, ratio: Value, degree: int, start: Value) -> Value:
    """Σ kᵈ·rᵏ from `start` on, by Euler's transformation, which ends after d + 1 terms."""
    gap = on.subtract(ONE, ratio)
    odds, total = on.divide(ratio, gap), ZERO
    for step in reversed(_differences(start, degree)):
        total = on.add(on.multiply(total, odds), step)
    return on.divide(on.multiply(total, on.power(ratio, start)), gap)
