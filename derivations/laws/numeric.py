"""The laws again in mpmath, from their written form. They share no formula with the exact ones."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath as mp

from derivations.laws.reading import family, law_arguments
from symbolic.written import Node

Real = Any


@dataclass(frozen=True)
class Twin:
    """A law at one point of its parameters. `inside` is its c.d.f. on the support."""

    lower: Real
    upper: Real
    density: Callable[[Real], Real]
    inside: Callable[[Real], Real] | None = None
    discrete: bool = False

    def cdf(self, x: Real) -> Real:
        if x >= self.upper:
            return mp.mpf(1)
        if x < self.lower:
            return mp.mpf(0)
        if self.inside is None:
            return mp.quad(self.density, [self.lower, x])
        return self.inside(mp.floor(x) if self.discrete else x)


def gamma_twin(shape: Real, rate: Real) -> Twin:
    scale = rate**shape / mp.gamma(shape)
    return Twin(
        mp.mpf(0),
        mp.inf,
        lambda x: scale * x ** (shape - 1) * mp.exp(-rate * x),
        lambda x: (
            -mp.expm1(-rate * x)
            if shape == 1
            else mp.gammainc(shape, 0, rate * x, regularized=True)
        ),
    )


def poisson_twin(mean: Real) -> Twin:
    return Twin(
        mp.mpf(0),
        mp.inf,
        lambda k: mp.exp(-mean) * mp.power(mean, k) / mp.factorial(k),
        lambda k: mp.gammainc(k + 1, mean, mp.inf, regularized=True),
        discrete=True,
    )


def binomial_twin(n: Real, p: Real) -> Twin:
    return Twin(
        mp.mpf(0),
        n,
        lambda k: mp.binomial(n, k) * mp.power(p, k) * mp.power(1 - p, n - k),
        lambda k: mp.betainc(n - k, k + 1, 0, 1 - p, regularized=True),
        discrete=True,
    )


def _beta(a: Real, b: Real) -> Twin:
    scale = 1 / mp.beta(a, b)
    return Twin(
        mp.mpf(0),
        mp.mpf(1),
        lambda x: scale * x ** (a - 1) * (1 - x) ** (b - 1),
        lambda x: mp.betainc(a, b, 0, x, regularized=True),
    )


def _mixture(p: list[Real], rate: list[Real]) -> Twin:
    pairs = list(zip(p, rate, strict=True))
    return Twin(
        mp.mpf(0),
        mp.inf,
        lambda x: mp.fsum(w * r * mp.exp(-r * x) for w, r in pairs),
        lambda x: -mp.fsum(w * mp.expm1(-r * x) for w, r in pairs),
    )


TWINS: dict[str, Callable[..., Twin]] = {
    "Exp": lambda rate=None, mean=None: gamma_twin(1, rate or 1 / mean),
    "Unif": lambda a, b: Twin(a, b, lambda x: 1 / (b - a), lambda x: (x - a) / (b - a)),
    "Erlang": lambda k, rate: gamma_twin(k, rate),
    "Gamma": gamma_twin,
    "Beta": _beta,
    "Det": lambda d: Twin(d, d, lambda x: mp.mpf(1), discrete=True),
    "HyperExp": _mixture,
    "Poisson": poisson_twin,
    "Bin": binomial_twin,
}


def exact(x: Real) -> Fraction:
    """An mpmath number as the fraction that it is."""
    return Fraction(*map(int, mp.libmp.to_rational(mp.mpf(x)._mpf_)))


def value_at(node: Node, point: Mapping[str, Fraction]) -> Real:
    from symbolic.numeric import evaluate

    if node.kind in {"list", "tuple"}:
        return [value_at(member, point) for member in node.args]
    if node.kind == "neg":
        return -value_at(node.args[0], point)
    if node.kind == "constant" and node.text == "oo":
        return mp.inf
    return evaluate(node, point, digits=mp.mp.dps)


def twin(
    node: Node, point: Mapping[str, Fraction], known: Mapping[str, Node] | None = None
) -> Twin | None:
    """The law that `node` writes out, or names among `known`. None if it is not fully given."""
    if node.kind == "symbol" and known and node.text in known:
        return twin(known[node.text], point, known)
    name = family(node)
    if name == "Density":
        given = law_arguments(node)
        return Twin(
            value_at(given["a"], point),
            value_at(given["b"], point),
            lambda x: value_at(given["f"], {**point, given["x"].text: exact(x)}),
        )
    if name not in TWINS:
        return None
    return TWINS[name](**{key: value_at(arg, point) for key, arg in law_arguments(node).items()})
