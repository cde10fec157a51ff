"""Given their number, Poisson arrivals are scattered uniformly.

Main results: `poisson.conditional-uniform`, `poisson.arrival-order-statistics`, its converse
`poisson.construction`, and `poisson.bus-wait`.
"""

from derivations.catalogue import theorem
from derivations.poisson import ArrivalsAsCounts, SumOverArrivals
from derivations.poisson.theorems_process import LAW, PROCESS, poisson
from derivations.probability.facts import POISSON, SAMPLE, UNIFORM_ARRIVALS
from derivations.probability.rules import (
    Conditional,
    Distribution,
    IndependentIncrements,
    SameEvent,
)
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Antiderivative, Series, ShiftIndex, StandardLimit, Use


@theorem("poisson.conditional-uniform")
def conditional_uniform() -> Derivation:
    proof = Proof(
        "poisson.conditional-uniform",
        "A single arrival is uniform",
        "If exactly one arrival has come by time $t$, it is as likely to have come at any moment "
        "as at any other, whatever the rate.",
        assume="s <= t",
        model=model(PROCESS),
        functions="N",
    )
    proof.chain(
        "uniform law",
        "P(N.T[1] <= s | N(t) = 1)",
        ("P(N(s) >= 1 | N(t) = 1)", ArrivalsAsCounts().because("somebody has come by time $s$")),
        (r"\frac{P(N(s) >= 1, N(t) = 1)}{P(N(t) = 1)}", Conditional()),
        (
            r"\frac{P(N(s) = 1, N(t) - N(s) = 0)}{P(N(t) = 1)}",
            SameEvent().because("one arrival by $s$, and none after it"),
        ),
        (r"\frac{P(N(s) = 1) P(N(t) - N(s) = 0)}{P(N(t) = 1)}", IndependentIncrements()),
        (
            r"\frac{lambda s e^(-lambda s) e^(-lambda (t - s))}{lambda t e^(-lambda t)}",
            LAW.because("the three counts are Poisson"),
        ),
        (r"\frac{s}{t}", Algebra("cancel")),
    )
    return proof.build()


@theorem("poisson.arrival-order-statistics")
def arrival_order_statistics() -> Derivation:
    proof = Proof(
        "poisson.arrival-order-statistics",
        "Given their number, the arrival times are uniform order statistics",
        "Given $n$ arrivals by time $t$, their times have the same joint density $f(t)$ at any $n$ "
        "increasing moments. It is that of $n$ independent uniform points after sorting, since "
        "each of their $n!$ orders has the density $1/t^n$.",
        assume="n integer >= 1",
        model=model(PROCESS),
        functions="N f q",
    )
    cells = "product(P(N(h) = 1), i, 1, n) P(N(t - n h) = 0)"
    proof.given(
        "cells",
        f"q(h) = {cells}",
        where="n h < t",
        note="Put a cell of width $h$ at each of the $n$ moments. Let $q(h)$ be the probability of "
        "one arrival in each cell and none in the rest of the time. These counts are independent, "
        "and their laws depend on lengths alone.",
        trusts=POISSON,
    )
    ratio = r"\frac{q(h)}{P(N(t) = n)}"
    density = rf"\lim_{{h \to 0^+}} \frac{{1}}{{h^n}} {ratio}"
    proof.given(
        "density",
        f"f(t) = {density}",
        note="The density is the conditional probability of the cells, for each unit of volume.",
    )
    proof.instance("q(h) = (lambda h)^n e^(-lambda t)", "f(t) = n!/t^n")
    rest, total = "e^(-lambda (t - n h))", poisson("lambda t", "n")
    proof.chain(
        "in the cells",
        ratio,
        (rf"\frac{{{cells}}}{{P(N(t) = n)}}", Use("cells")),
        (
            rf"\frac{{product(lambda h e^(-lambda h), i, 1, n) {rest}}}{{{total}}}",
            LAW.because("the counts are Poisson"),
        ),
        (
            rf"\frac{{(lambda h)^n e^(-lambda n h) {rest}}}{{{total}}}",
            Series().because("the $n$ factors are equal"),
        ),
        (r"\frac{n! h^n}{t^n}", Algebra("the rate cancels")),
        where="n h < t",
    )
    proof.chain(
        "joint density",
        "f(t)",
        (density, Use("density")),
        (r"\lim_{h \to 0^+} \frac{1}{h^n} \frac{n! h^n}{t^n}", Use("in the cells")),
        (r"\frac{n!}{t^n}", StandardLimit().because("the width cancels")),
    )
    return proof.build()


@theorem("poisson.construction")
def construction() -> Derivation:
    proof = Proof(
        "poisson.construction",
        "A Poisson number of uniform points is a Poisson process",
        "Draw a count $M$ from the Poisson law with mean $lambda t$, and scatter that many points "
        "uniformly and independently over a time $t$. The counts $A$ and $B$ in disjoint intervals "
        "of lengths $a$ and $b$ are then independent and Poisson. More intervals only add factors.",
        assume="a + b <= t; j integer >= 0; k integer >= 0",
    )
    joint, scattered = "P(A = j, B = k)", "P(A = j, B = k | M = n)"
    multinomial = (
        r"\frac{n!}{j! k! (n - j - k)!} (\frac{a}{t})^j (\frac{b}{t})^k "
        r"(\frac{t - a - b}{t})^(n - j - k)"
    )
    over_totals = f"sum(P(M = n) {scattered}, n, j + k, oo)"
    count = poisson("lambda t", "n")
    proof.given("count", f"P(M = n) = {count}", where="n integer >= 0")
    proof.given(
        "scattering",
        f"{scattered} = {multinomial}",
        where="n integer >= j + k",
        note="Each point falls in an interval with a probability in proportion to its length.",
        trusts=SAMPLE,
    )
    proof.given(
        "total probability",
        f"{joint} = {over_totals}",
        note="There must be $j + k$ points at least.",
    )
    product = f"{poisson('lambda a', 'j')} * {poisson('lambda b', 'k')}"
    proof.instance(f"P(M = n) = {count}", f"{scattered} = {multinomial}", f"{joint} = {product}")
    front = r"e^(-lambda t) \frac{(lambda a)^j}{j!} \frac{(lambda b)^k}{k!}"
    proof.chain(
        "independent counts",
        joint,
        (over_totals, Use("total probability")),
        (f"sum({count} {multinomial}, n, j + k, oo)", Use("count") & Use("scattering")),
        (
            f"{front} sum((lambda (t - a - b))^(n - j - k)/(n - j - k)!, n, j + k, oo)",
            Algebra("cancel $n!$ and the powers of $t$"),
        ),
        (
            rf"{front} sum(\frac{{(lambda (t - a - b))^m}}{{m!}}, m, 0, oo)",
            ShiftIndex("m = n - j - k"),
        ),
        (f"{front} e^(lambda (t - a - b))", Series()),
        (product, Algebra("share out the exponential")),
    )
    return proof.build()


@theorem("poisson.bus-wait")
def bus_wait() -> Derivation:
    proof = Proof(
        "poisson.bus-wait",
        "Waiting for a bus that leaves at a fixed time",
        "Passengers come as a Poisson process, and the bus leaves at time $t$. One of them, picked "
        "at random, came at a uniform time $V$. That passenger's wait is uniform too, and the "
        "mean wait is $t/2$ however many came.",
        model=model(f"{PROCESS}; V ~ Unif(0, t)"),
        functions="N",
    )
    proof.chain(
        "uniform wait",
        "P(t - V <= s)",
        ("P(V >= t - s)", Algebra("rearrange the event")),
        (r"\frac{t - (t - s)}{t}", Distribution()),
        (r"\frac{s}{t}", Algebra()),
        where="0 <= s <= t",
        result=True,
    )
    proof.chain(
        "mean wait",
        r"\frac{1}{n} E(sum(t - N.T[i], i, 1, n) | N(t) = n)",
        (
            r"\frac{1}{n} * n integral(\frac{t - v}{t}, v, 0, t)",
            SumOverArrivals(using=(POISSON, UNIFORM_ARRIVALS)),
        ),
        (r"\frac{t}{2}", Antiderivative("-(t - v)^2/(2 t)")),
        where="n integer >= 1",
        note="The total of the waits does not depend on the order of the passengers, so we may "
        "treat their times as $n$ unsorted uniform points.",
        result=True,
    )
    return proof.build()
