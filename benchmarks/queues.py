"""Exact stationary laws and Erlang's formulas, with their steps checked."""

import random
from fractions import Fraction

import sympy as sp
from measure import row, seconds
from sympy.stats import ContinuousMarkovChain

import queueproof as qp

STATES = 100
SERVERS = 10_000


def dense(size: int) -> list[list[int]]:
    source = random.Random(size)
    rows = [[source.randint(1, 20) for _ in range(size)] for _ in range(size)]
    for i, rates in enumerate(rows):
        rates[i] -= sum(rates)
    return rows


def timed(question: str) -> tuple[float, sp.Expr]:
    """One run only, since a second would find the reader's and the rules' caches warm."""
    found = []
    spent = seconds(lambda: found.append(qp.solve(question, time_limit=None)), repeat=1)
    assert found[0].status == "proved"
    return spent, found[0].value


def stationary(size: int) -> tuple[float, sp.Expr]:
    return timed(f"X ~ CTMC({dense(size)}); P(X(inf) = 0)")


def chains() -> None:
    laws = []
    chain = ContinuousMarkovChain("X", list(range(STATES)), sp.Matrix(dense(STATES)))
    baseline = seconds(lambda: laws.append(chain.limiting_distribution()), repeat=1)
    spent, value = stationary(STATES)
    assert value == laws[0][0]
    row(f"stationary law, {STATES} dense states, against SymPy", spent, baseline, faster=20)
    row("300 dense states, against 10 s", stationary(300)[0], 10, at_most=1)


def erlang() -> None:
    load = SERVERS - 100
    blocked = 1.0
    for servers in range(1, SERVERS + 1):
        blocked = load * blocked / (servers + load * blocked)
    delayed = SERVERS * blocked / (SERVERS - load * (1 - blocked))
    for name, question, expected in (
        ("B", f"Q ~ M/M/{SERVERS}/{SERVERS}({load}, 1); P(Q.L = {SERVERS})", blocked),
        ("C", f"Q ~ M/M/{SERVERS}({load}, 1); P(Q.Wq > 0)", delayed),
    ):
        spent, value = timed(question)
        assert abs(Fraction(value.p, value.q) / Fraction(expected) - 1) < 1e-9
        row(f"exact Erlang {name}, {SERVERS:,} servers, against 1 s", spent, 1, at_most=1.5)


if __name__ == "__main__":
    qp.solve("Q ~ M/M/2(1, 1); X ~ CTMC([[-1, 1], [1, -1]]); P(Q.Wq > 0) + E(X(inf))")  # imports
    erlang()
    chains()
