"""Queues that turn customers away.

Main results: `mm1k.measures`, for one server and room for K; `mmcc.measures`, Erlang's loss system.
"""

from derivations.catalogue import theorem
from derivations.chains.theorems_balance import STATES, ladder
from derivations.queues.theorems_measures import NAMES, define_means, define_rates, product_form
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Series, ShiftIndex, SplitSum, Use


@theorem("mm1k.measures")
def finite_room() -> Derivation:
    proof = Proof(
        "mm1k.measures",
        "The M/M/1/K queue",
        "One server works at rate $mu$ on Poisson arrivals of rate $lambda$. There is room for $K$ "
        f"customers, the one in service included, so any load has a steady state. {NAMES}",
        assume="rho = lambda/mu; K integer >= 1",
        sequences="P lambda mu",
    )
    define_rates(proof, "mu", "The end of a service takes it down by one.", room="K")
    define_means(proof, servers="1", room="K")
    product_form(proof, "lambda/mu", "rho^n", where=f"{STATES}; n <= K")
    total = "sum(rho^n, n, 0, K)"
    proof.chain(
        "normalising",
        f"P_0 {total}",
        ("sum(P_n, n, 0, K)", Use("shares")),
        ("1", Use("total")),
    )
    cases = (
        ("", "rho != 1", "(1 - rho)/(1 - rho^(K + 1))", ""),
        (" at load 1", "rho = 1", "1/(K + 1)", "At a load of 1, all states are equally likely."),
    )
    numbers = ("rho/(1 - rho) - (K + 1) rho^(K + 1)/(1 - rho^(K + 1))", "K/2")
    sums = (Series(), Series().because("add up, with $rho = 1$"))
    for (case, load, empty, note), number, add in zip(cases, numbers, sums, strict=True):
        proof.chain(
            f"empty{case}",
            "P_0",
            (f"1/{total}", Use("normalising")),
            (empty, add),
            where=load,
            note=note,
            result=True,
        )
        proof.chain(
            f"mean number{case}",
            "E(N)",
            ("sum(n P_n, n, 0, K)", Use("in the system")),
            (f"{empty} sum(n rho^n, n, 0, K)", Use("shares") & Use(f"empty{case}")),
            (number, add),
            where=load,
            result=True,
        )
    proof.chain(
        "law",
        "P_n",
        ("rho^n P_0", Use("shares")),
        where=f"{STATES}; n <= K",
        note="All else follows from $P_0$ and $E(N)$, at any load.",
        result=True,
    )
    proof.chain(
        "blocking",
        "P(A = K)",
        ("P_K", Use("turned away")),
        ("rho^K P_0", Use("shares")),
        result=True,
    )
    proof.chain(
        "mean in service",
        "E(N_s)",
        ("sum(min(n, 1) P_n, n, 0, K)", Use("in service")),
        ("sum(P_n, n, 0, K) - P_0", SplitSum("1")),
        ("1 - P_0", Use("total")),
        result=True,
    )
    proof.chain(
        "mean queue",
        "E(N_q)",
        ("E(N) - E(N_s)", Use("waiting")),
        ("E(N) - (1 - P_0)", Use("mean in service")),
        result=True,
    )
    admitted = "(lambda (1 - P(A = K)))"
    proof.chain(
        "mean stay",
        "E(S)",
        (f"E(N)/{admitted}", Use("Little")),
        result=True,
    )
    proof.chain(
        "mean wait",
        "E(W_q)",
        (f"E(N_q)/{admitted}", Use("Little for the queue")),
        result=True,
    )
    _instance(proof, "K", "mu", "rho^n", "sum(rho^i, i, 0, K)", "1")
    ladder(proof, "0, 1, 2, ..., K", "lambda, lambda, lambda, lambda", "mu, mu, mu, mu")
    return proof.build()


@theorem("mmcc.measures")
def loss_system() -> Derivation:
    proof = Proof(
        "mmcc.measures",
        "The M/M/c/c queue, and Erlang's loss formula",
        "Each of $c$ servers works at rate $mu$ on Poisson arrivals of rate $lambda$, which offer "
        f"the load $a$. A customer who finds them all busy is lost. {NAMES}",
        assume="a = lambda/mu; c integer >= 1",
        sequences="P lambda mu",
    )
    define_rates(proof, "n mu", "Any of $n$ services may end, by [[mminf.rates]].", room="c")
    define_means(proof, servers="c", room="c")
    weight = "\\frac{a^n}{n!}"
    product_form(proof, "lambda/(j mu)", weight, where=f"{STATES}; n <= c")
    total = "sum(a^k/k!, k, 0, c)"
    proof.chain(
        "normalising",
        f"P_0 {total}",
        ("sum(P_n, n, 0, c)", Use("shares")),
        ("1", Use("total")),
    )
    proof.chain(
        "law",
        "P_n",
        (f"{weight} P_0", Use("shares")),
        (f"\\frac{{a^n/n!}}{{{total}}}", Use("normalising")),
        where=f"{STATES}; n <= c",
        note="This is the Poisson law, cut off at $c$.",
        result=True,
    )
    proof.chain(
        "blocking",
        "P(A = c)",
        ("P_c", Use("turned away")),
        (f"\\frac{{a^c/c!}}{{{total}}}", Use("law")),
        note="The chance that a customer is lost is known as Erlang B.",
        result=True,
    )
    proof.chain(
        "mean number",
        "E(N)",
        ("sum(n P_n, n, 0, c)", Use("in the system")),
        (f"sum(n {weight} P_0, n, 1, c)", Use("shares") & SplitSum("1")),
        ("a sum(\\frac{a^k}{k!} P_0, k, 0, c - 1)", ShiftIndex("k = n - 1")),
        ("a sum(P_k, k, 0, c - 1)", Use("shares")),
        ("a (sum(P_k, k, 0, c) - P_c)", SplitSum("c")),
        ("a (1 - P(A = c))", Use("total") & Use("turned away")),
        note="The servers carry the part of the load that is not lost.",
        result=True,
    )
    proof.chain(
        "mean in service",
        "E(N_s)",
        ("sum(min(n, c) P_n, n, 0, c)", Use("in service")),
        ("sum(n P_n, n, 0, c)", Algebra("as $n <= c$")),
        ("E(N)", Use("in the system")),
        note="Everyone present is in service, so no one waits.",
        result=True,
    )
    proof.chain(
        "mean queue",
        "E(N_q)",
        ("E(N) - E(N_s)", Use("waiting")),
        ("0", Use("mean in service")),
        result=True,
    )
    admitted = "(lambda (1 - P(A = c)))"
    proof.chain(
        "mean wait",
        "E(W_q)",
        (f"E(N_q)/{admitted}", Use("Little for the queue")),
        ("0", Use("mean queue")),
        result=True,
    )
    proof.chain(
        "mean stay",
        "E(S)",
        (f"E(N)/{admitted}", Use("Little")),
        ("a/lambda", Use("mean number")),
        ("1/mu", Algebra("as $a = lambda/mu$")),
        result=True,
    )
    _instance(proof, "c", "n mu", "a^n/n!", "sum(a^i/i!, i, 0, c)", "c")
    ladder(proof, "0, 1, 2, ..., c", "lambda, lambda, lambda, lambda", "mu, 2 mu, 3 mu, c mu")
    proof.plot(
        "The chance of loss against the offered load.",
        "a",
        (0, 12),
        {f"$c = {c}$": f"(a^{c}/{c}!)/sum(a^n/n!, n, 0, {c})" for c in (1, 2, 4, 8)},
    )
    return proof.build()


def _instance(proof: Proof, room: str, down: str, weight: str, total: str, servers: str) -> None:
    """The measures for mpmath, each by its definition."""
    proof.instance(
        f"E(S) = E(N)/(lambda - lambda P_{room})",
        f"E(W_q) = E(N_q)/(lambda - lambda P_{room})",
        f"E(N) = sum(k P_k, k, 0, {room})",
        f"E(N_s) = sum(min(k, {servers}) P_k, k, 0, {room})",
        f"E(N_q) = sum(max(k - {servers}, 0) P_k, k, 0, {room})",
        f"P(A = {room}) = P_{room}",
        f"P_n = piecewise((({weight})/{total}, n <= {room}), (0, n > {room}))",
        f"lambda_n = lambda indicator(n < {room})",
        f"mu_n = {down}",
    )
