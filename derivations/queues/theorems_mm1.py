"""The M/M/1 queue in steady state.

Main result: `mm1.stationary`, Pₙ = (1 − ρ)ρⁿ for ρ < 1.
"""

from derivations.catalogue import theorem
from derivations.chains.facts import UNIQUE_LAW
from derivations.chains.theorems_balance import STATES, ladder
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Induction, Series, Use


def steady_state(proof: Proof) -> None:
    """State the balance equations of M/M/1, from which `mm1.stationary` may be cited."""
    proof.given(
        "balance at 0",
        "lambda P_0 = mu P_1",
        note="$P_n$ is the long-run share of time with $n$ customers present. The empty state is "
        "left by an arrival, and entered by a departure.",
        trusts=UNIQUE_LAW,
    )
    proof.given(
        "balance",
        "(lambda + mu) P_n = lambda P_{n-1} + mu P_{n+1}",
        where="n integer >= 1",
        note="Any other state is left by either event, and entered from either neighbour.",
        trusts=UNIQUE_LAW,
    )
    proof.given("total", "sum(P_n, n, 0, oo) = 1", trusts=UNIQUE_LAW)


@theorem("mm1.stationary")
def stationary() -> Derivation:
    proof = Proof(
        "mm1.stationary",
        "The stationary law of the M/M/1 queue",
        "Customers arrive at rate $lambda$, and one server works at rate $mu$. The number in the "
        "system settles down only if the load $rho$ is below 1, and its law is then geometric.",
        assume="rho = lambda/mu",
        sequences="P",
    )
    steady_state(proof)
    proof.chain(
        "next cut",
        "mu P_{n+2}",
        ("(lambda + mu) P_{n+1} - lambda P_n", Use("balance", n="n + 1")),
        ("(lambda + mu) P_{n+1} - mu P_{n+1}", Use("hypothesis")),
        ("lambda P_{n+1}", Algebra("collect terms")),
        where=STATES,
        suppose="mu P_{n+1} = lambda P_n",
        note="If the flows across one cut balance, so do those across the next.",
    )
    proof.chain(
        "cut",
        "mu P_{n+1}",
        ("lambda P_n", Induction("n", "next cut", base="balance at 0")),
        where=STATES,
        note="So every step up from $n$ is matched by a step down.",
    )
    proof.chain(
        "next power",
        "P_{n+1}",
        ("rho P_n", Use("cut")),
        ("rho^(n+1) P_0", Use("hypothesis")),
        where=STATES,
        suppose="P_n = rho^n P_0",
        note="Each state has $rho$ times the share of the one below it.",
    )
    proof.chain("powers", "P_n", ("rho^n P_0", Induction("n", "next power")), where=STATES)
    proof.chain(
        "overload",
        "sum(rho^n, n, 0, oo)",
        ("oo", Series()),
        where="lambda >= mu",
        note="At a load of 1 or more, no choice of $P_0$ makes these shares add up to 1.",
    )
    proof.chain(
        "normalising",
        "1",
        ("sum(P_n, n, 0, oo)", Use("total")),
        ("P_0 sum(rho^n, n, 0, oo)", Use("powers")),
        ("\\frac{P_0}{1 - rho}", Series()),
        where="lambda < mu",
        note="Below a load of 1, the total fixes $P_0$.",
    )
    proof.chain(
        "geometric law",
        "P_n",
        ("rho^n P_0", Use("powers")),
        ("(1 - rho) rho^n", Use("normalising")),
        where=[STATES, "lambda < mu"],
    )
    proof.instance("P_n = (1 - rho) rho^n", "lambda < mu")
    ladder(proof, "0, 1, 2, 3, ...", "lambda, lambda, lambda, lambda", "mu, mu, mu, mu")
    proof.plot(
        "The stationary law at three loads.",
        "n",
        (0, 12),
        {f"$rho = {load}$": f"(1 - {load}) {load}^n" for load in ("0.5", "0.7", "0.9")},
        label="$P_n$",
        discrete=True,
    )
    return proof.build()
