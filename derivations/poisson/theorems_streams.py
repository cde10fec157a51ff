"""Joining and parting Poisson processes.

Main results: `poisson.superposition`, `poisson.thinning` and `poisson.splitting`.
"""

from derivations.catalogue import theorem
from derivations.poisson import Marks
from derivations.poisson.theorems_process import LAW, poisson
from derivations.probability.facts import MARKING, POISSON, THINNING
from derivations.probability.rules import (
    Conditional,
    ConditionOn,
    Distribution,
    SameEvent,
    TotalProbability,
)
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Series, ShiftIndex


@theorem("poisson.superposition")
def superposition() -> Derivation:
    proof = Proof(
        "poisson.superposition",
        "Merging Poisson processes adds their rates",
        "The merged process inherits independent increments from its two independent parts. Its "
        "counts are Poisson with the sum of the rates, so it is a Poisson process.",
        assume="n integer >= 0",
        model=model("A ~ PP(lambda_1); B ~ PP(lambda_2); N ~ Merge(A, B)"),
        functions="A B N",
    )
    both = "(lambda_1 + lambda_2) t"
    proof.chain(
        "rates add",
        "P(N(t) = n)",
        ("P(A(t) + B(t) = n)", SameEvent().because("each arrival is of one kind or the other")),
        ("sum(P(A(t) = k) P(B(t) = n - k), k, 0, n)", ConditionOn("A(t)")),
        (
            f"sum({poisson('lambda_1 t', 'k')} {poisson('lambda_2 t', 'n - k')}, k, 0, n)",
            LAW.because("both counts are Poisson"),
        ),
        (
            rf"e^(-{both}) \frac{{t^n}}{{n!}} "
            "sum(binomial(n, k) lambda_1^k lambda_2^(n - k), k, 0, n)",
            Algebra("take out what does not depend on $k$"),
        ),
        (poisson(both, "n"), Series()),
    )
    return proof.build()


@theorem("poisson.thinning")
def thinning() -> Derivation:
    proof = Proof(
        "poisson.thinning",
        "A thinned Poisson process is Poisson",
        "Keep each arrival with probability $p$, independently. The kept arrivals inherit "
        "independent increments, and their counts are Poisson with rate $lambda p$.",
        assume="p <= 1; k integer >= 0",
        model=model("p <= 1; N ~ PP(lambda); A ~ Thin(N, p)"),
        functions="A N",
    )
    kept = "binomial(n, k) p^k (1 - p)^(n - k)"
    front = r"e^(-lambda t) \frac{(lambda p t)^k}{k!}"
    proof.chain(
        "thinned count",
        "P(A(t) = k)",
        ("sum(P(N(t) = n) P(A(t) = k | N(t) = n), n, k, oo)", TotalProbability("N(t)")),
        (f"sum(P(N(t) = n) {kept}, n, k, oo)", Marks().because("$k$ of the $n$ are kept")),
        (f"sum({poisson('lambda t', 'n')} {kept}, n, k, oo)", LAW),
        (
            rf"{front} sum(\frac{{(lambda (1 - p) t)^(n - k)}}{{(n - k)!}}, n, k, oo)",
            Algebra("cancel $n!$, and take out the rest"),
        ),
        (rf"{front} sum(\frac{{(lambda (1 - p) t)^j}}{{j!}}, j, 0, oo)", ShiftIndex("j = n - k")),
        (f"{front} e^(lambda (1 - p) t)", Series()),
        (poisson("lambda p t", "k"), Algebra("add the exponents")),
    )
    return proof.build()


@theorem("poisson.splitting")
def splitting() -> Derivation:
    proof = Proof(
        "poisson.splitting",
        "The parts of a split Poisson process are independent",
        "Send each arrival one way with probability $p$, and the other way otherwise. Both parts "
        "are Poisson, and though they share their source, the count of one says nothing of the "
        "other's.",
        assume="p < 1; j integer >= 0; k integer >= 0",
        model=model("N ~ PP(lambda); A, B ~ Split(N, p, 1 - p)"),
        functions="A B N",
    )
    marks = "binomial(j + k, j) p^j (1 - p)^k"
    proof.chain(
        "independent parts",
        "P(A(t) = j, B(t) = k)",
        ("P(A(t) = j, N(t) = j + k)", SameEvent().because("the parts add up to the whole")),
        ("P(A(t) = j | N(t) = j + k) P(N(t) = j + k)", Conditional()),
        (f"{marks} P(N(t) = j + k)", Marks().because("$j$ of the $j + k$ go the first way")),
        (f"{marks} {poisson('lambda t', 'j + k')}", LAW),
        (
            f"{poisson('lambda p t', 'j')} * {poisson('lambda (1 - p) t', 'k')}",
            Algebra("cancel $(j + k)!$, and share out the exponential"),
        ),
        (
            "P(A(t) = j) P(B(t) = k)",
            Distribution(using=(POISSON, MARKING, THINNING)).because(
                "each part is a thinning, by [[poisson.thinning]]"
            ),
        ),
    )
    return proof.build()
