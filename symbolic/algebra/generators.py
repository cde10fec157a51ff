"""The variables of a normal form: each stands for a symbol, or a term that algebra cannot open."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from math import lcm
from typing import TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from symbolic.algebra.ratio import NoNormalForm, Poly, Ratio, coefficients, raised, times

T = TypeVar("T")
MAX_GENERATORS = 2048


@dataclass(frozen=True)
class Generator:
    """A `power` is (base, exponent), with no base for e. A `root` is (q, its q-th power)."""

    term: sp.Expr
    power: tuple[Ratio | None, Ratio] | None = None
    root: tuple[int, Ratio] | None = None
    logarithm: Ratio | None = None


class _Restart(Exception):
    """The table needs more variables, or a finer root than the one that it has been using."""


class Table:
    def __init__(self, size: int, grains: dict[Hashable, int]) -> None:
        self.size = size
        self.ring = fmpq_mpoly_ctx.get(("x", size), "degrevlex")
        self.generators: list[Generator] = []
        self._indices: dict[Hashable, int] = {}
        self._grains = grains

    def number(self, value: fmpq | int) -> Ratio:
        return Ratio.of(self.ring.constant(value))

    def variable(self, key: Hashable, make: Callable[[], Generator]) -> Ratio:
        if key not in self._indices:
            generator = make()
            if len(self.generators) == self.size:
                self.size *= 4
                raise _Restart
            self._indices[key] = len(self.generators)
            self.generators.append(generator)
        return Ratio.of(self.ring.gen(self._indices[key]))

    def grain(self, key: Hashable, name: Hashable, multiple: fmpq) -> int:
        """The q for which every multiple of an exponent is a whole number of q-ths.

        `name` identifies the exponent across restarts, which renumber the variables.
        """
        known = self._grains.get(name, 1)
        self._grains[name] = finer = lcm(known, int(multiple.q))
        if finer != known and key in self._indices:
            raise _Restart
        return finer

    def generator_of(self, poly: Poly) -> Generator | None:
        """The generator that `poly` is, if it is just one."""
        if len(poly) == 1 and poly.total_degree() == 1 and poly.leading_coefficient() == 1:
            return self.generators[list(poly.degrees()).index(1)]
        return None

    def reduced(self, poly: Poly) -> Ratio:
        """`poly` with the powers of roots brought down, as √2² = 2."""
        bottom = self.ring.constant(1)
        for index in reversed(range(len(self.generators))):
            root = self.generators[index].root
            if root is None or poly.degrees()[index] < root[0]:
                continue
            order, value = root
            grouped = coefficients(poly, index)
            most, poly = max(grouped) // order, self.ring.constant(0)
            for degree, coefficient in grouped.items():
                whole, left = divmod(degree, order)
                scale = times(raised(value.top, whole), raised(value.bottom, most - whole))
                poly += times(coefficient, scale) * self.ring.gen(index) ** left
            bottom *= raised(value.bottom, most)
        return Ratio.of(poly, bottom)

    def polynomial(self, poly: Poly) -> sp.Expr:
        """Back to SymPy."""
        terms = []
        for powers, coefficient in poly.terms():
            used = (self.generators[i].term ** int(p) for i, p in enumerate(powers) if p)
            terms.append(sp.Mul(rational(coefficient), *used))
        return sp.Add(*terms)

    def term(self, ratio: Ratio) -> sp.Expr:
        return self.polynomial(ratio.top) / self.polynomial(ratio.bottom)


def rational(value: fmpq) -> sp.Rational:
    top, bottom = int(value.p), int(value.q)
    return sp.Rational.from_coprime_ints(top, bottom) if bottom > 1 else sp.Integer(top)


def with_table(work: Callable[[Table], T]) -> T:
    """Run `work`, again with a better table whenever the one it has will not do."""
    size = 12
    grains: dict[Hashable, int] = {}
    for _ in range(200):
        table = Table(size, grains)
        try:
            return work(table)
        except _Restart:
            size = table.size
            if size > MAX_GENERATORS * 2:
                break
    raise NoNormalForm
