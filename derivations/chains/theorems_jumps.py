"""How long a chain stays in a state, and where it goes next.

Main results: `ctmc.holding-and-jumps`, and its cases `mm1.embedded-chain` and `mminf.rates`.
"""

from collections.abc import Mapping

import sympy as sp

from derivations.catalogue import theorem
from derivations.chains.theorems_balance import ladder
from derivations.chains.theorems_worked import read_values
from derivations.probability.rules import Distribution
from derivations.questions.solver import model
from derivations.renewal.facts import TAIL
from symbolic.convert import to_sympy
from symbolic.derivation import Derivation, Trusted
from symbolic.errors import InputError
from symbolic.notation import write
from symbolic.proof import Proof
from symbolic.rules import Antiderivative, Series, SplitSum, Use

CLOCKS = Trusted(
    "A chain as a race of clocks",
    "In each state, every event that can happen has an independent exponential clock of its own "
    "rate. The first to ring is the next event, and then all start afresh.",
)
MEAN = "E(H) = integral(P(H > t), t, 0, oo)"
MAX_RATES = 20
HOLDING, JUMP = "ctmc.holding-and-jumps: holding time", "ctmc.holding-and-jumps: jump"


def race(proof: Proof, count: str) -> None:
    """State that `count` clocks of rates qₖ race, until the clock J wins at the time H."""
    clock = f"k integer >= 1; k <= {count}"
    proof.given(
        "clock",
        "P(T_k > t) = exp(-q_k t)",
        where=f"{clock}; t >= 0",
        note="The $k$-th clock would ring after the time $T_k$.",
        trusts=CLOCKS,
    )
    proof.given(
        "none has rung",
        f"P(H > t) = product(P(T_k > t), k, 1, {count})",
        where="t >= 0",
        note="The holding time $H$ ends with the first ring, and the clocks are independent.",
        trusts=CLOCKS,
    )
    proof.given(
        "first to ring",
        "P(J = k, H > t) = integral(q_k exp(-q_k x) \\frac{P(H > x)}{P(T_k > x)}, x, t, oo)",
        where=f"{clock}; t >= 0",
        note="The winner $J$ is $k$ if that clock rings at some time $x$, and the others outlast "
        "it. The quotient is the product above without its own factor.",
        trusts=CLOCKS,
    )
    proof.given("winner", "P(J = k) = P(J = k, H > 0)", where=clock, trusts=CLOCKS)


def _with_rates(values: Mapping[str, str]) -> Derivation | None:
    """The state that is left at the rates `q=1,2,3`."""
    if "q" not in values:
        return None
    # Split first, or the reader would take 2,1 for a number with a decimal comma.
    parts = values["q"].strip("[] ").split(",")[: MAX_RATES + 1]
    rates = [to_sympy(read_values({**values, "q": part}, "q")["q"]) for part in parts]
    if len(rates) > MAX_RATES or not all(q.is_Rational and q > 0 for q in rates):
        raise InputError(f"give up to {MAX_RATES} positive numbers, as in q=1,2,1/2", "q")
    count, total = len(rates), sp.Add(*rates)
    proof = Proof("ctmc.holding-and-jumps", "Holding times and the embedded chain", sequences="q T")
    pieces = ", ".join(f"({write(q)}, k = {k})" for k, q in enumerate(rates, 1))
    proof.given("rates", f"q_k = piecewise({pieces})", where=f"k integer >= 1; k <= {count}")
    race(proof, str(count))
    proof.given("mean", MEAN, trusts=TAIL)
    proof.chain("total rate", f"sum(q_k, k, 1, {count})", (total, Use("rates")))
    mean = Use("ctmc.holding-and-jumps: mean holding time", m=count, a=total)
    proof.chain("mean holding time", "E(H)", (1 / total, mean), result=True)
    for k, rate in enumerate(rates, 1):
        proof.chain(
            f"jump {k}",
            f"P(J = {k})",
            (f"q_{{{k}}}/({write(total)})", Use(JUMP, m=count, a=total)),
            (rate / total, Use("rates")),
            result=True,
        )
    return proof.build()


@theorem("ctmc.holding-and-jumps", example=_with_rates)
def holding_and_jumps() -> Derivation:
    proof = Proof(
        "ctmc.holding-and-jumps",
        "Holding times and the embedded chain",
        "A chain can leave its present state in $m$ ways, at rates $q_1$ to $q_m$ that add up to "
        "$a$. It stays for an exponential time $H$ of rate $a$. The way $J$ that it then takes is "
        "$k$ with probability $q_k/a$, however long it stayed. These probabilities, state by "
        "state, make up the embedded chain.",
        assume="m integer >= 1",
        sequences="q T",
    )
    proof.given("total rate", "sum(q_k, k, 1, m) = a")
    race(proof, "m")
    proof.given("mean", MEAN, trusts=TAIL)
    way, later = "k integer >= 1; k <= m", "t >= 0"
    proof.chain(
        "holding time",
        "P(H > t)",
        ("product(P(T_k > t), k, 1, m)", Use("none has rung")),
        ("product(exp(-q_k t), k, 1, m)", Use("clock")),
        ("exp(-t sum(q_k, k, 1, m))", Series().because("add the exponents")),
        ("exp(-a t)", Use("total rate")),
        where=later,
        result=True,
    )
    proof.chain(
        "mean holding time",
        "E(H)",
        ("integral(exp(-a t), t, 0, oo)", Use("mean") & Use("holding time")),
        ("1/a", Antiderivative()),
        result=True,
    )
    proof.chain(
        "both",
        "P(J = k, H > t)",
        ("integral(q_k exp(-q_k x) \\frac{P(H > x)}{P(T_k > x)}, x, t, oo)", Use("first to ring")),
        ("q_k integral(exp(-a x), x, t, oo)", Use("holding time") & Use("clock")),
        ("\\frac{q_k}{a} exp(-a t)", Antiderivative()),
        where=f"{way}; {later}",
        note="Now find the chance of a given jump after a long stay.",
    )
    proof.chain(
        "jump",
        "P(J = k)",
        ("P(J = k, H > 0)", Use("winner")),
        ("q_k/a", Use("both")),
        where=way,
        result=True,
    )
    proof.chain(
        "independence",
        "P(J = k, H > t)",
        ("\\frac{q_k}{a} exp(-a t)", Use("both")),
        ("P(J = k) P(H > t)", Use("jump") & Use("holding time")),
        where=f"{way}; {later}",
        result=True,
    )
    _instance(proof, "a", "2 k a/(m (m + 1))", "E(H) = 1/a")
    return proof.build()


def _instance(proof: Proof, total: str, rates: str, *more: str) -> None:
    proof.instance(
        *more,
        f"P(J = k, H > t) = q_k exp(-({total}) t)/({total})",
        f"P(J = k) = q_k/({total})",
        f"P(H > t) = exp(-({total}) t)",
        "P(T_k > t) = exp(-q_k t)",
        f"q_k = {rates}",
    )


@theorem("mm1.embedded-chain")
def single_server() -> Derivation:
    proof = Proof(
        "mm1.embedded-chain",
        "The embedded chain of the M/M/1 queue",
        "The next arrival is due after $X$, and the service under way ends after $Y$. The queue "
        "steps from $n$ to $k$ with probability $p(n, k)$, and leaves $n$ within $t$ with "
        "probability $F(n, t)$. From the empty state it can only step up. Above it, the embedded "
        "chain is a simple random walk.",
        assume="t >= 0",
        model=model("X ~ Exp(lambda); Y ~ Exp(mu)"),
        functions="p F",
    )
    busy = "n integer >= 1"
    proof.given(
        "first event",
        "F(n, t) = P(min(X, Y) <= t)",
        where=busy,
        note="By [[exponential.memoryless]], the two times have these laws whatever has passed.",
        trusts=CLOCKS,
    )
    proof.given("arrival first", "p(n, n + 1) = P(X < Y)", where=busy, trusts=CLOCKS)
    proof.given("service first", "p(n, n - 1) = P(Y < X)", where=busy, trusts=CLOCKS)
    proof.given("no service", "F(0, t) = P(X <= t)", trusts=CLOCKS)
    rates = {"lambda_1": "lambda", "lambda_2": "mu"}
    proof.chain(
        "holding time when empty",
        "F(0, t)",
        ("P(X <= t)", Use("no service")),
        ("1 - exp(-lambda t)", Distribution()),
        result=True,
    )
    proof.chain(
        "holding time",
        "F(n, t)",
        ("P(min(X, Y) <= t)", Use("first event")),
        ("1 - exp(-(lambda + mu) t)", Use("exponential.minimum", **rates)),
        where=busy,
        note="Every other state is held at the rate $lambda + mu$.",
        result=True,
    )
    for name, target, event, given, winner, rate in (
        ("up", "n + 1", "X < Y", "arrival first", "first", "lambda"),
        ("down", "n - 1", "Y < X", "service first", "second", "mu"),
    ):
        proof.chain(
            name,
            f"p(n, {target})",
            (f"P({event})", Use(given)),
            (f"{rate}/(lambda + mu)", Use(f"exponential.race: {winner} wins", **rates)),
            where=busy,
            result=True,
        )
    proof.instance(
        "F(n, t) = 1 - exp(-lambda t - min(n, 1) mu t)",
        "p(n, k) = (lambda indicator(k > n) + mu indicator(k < n))/(lambda + mu)",
    )
    up, down = ", ".join(["lambda/(lambda + mu)"] * 3), ", ".join(["mu/(lambda + mu)"] * 4)
    ladder(proof, "0, 1, 2, 3, ...", f"1, {up}", down, "The probabilities of the steps.")
    return proof.build()


@theorem("mminf.rates")
def infinite_servers() -> Derivation:
    proof = Proof(
        "mminf.rates",
        "The rates of the M/M/∞ queue",
        "Customers arrive at rate $lambda$, and each is served at once, at rate $mu$. With $n$ "
        "present, one arrival races $n$ services, on clocks of rates $q_k$. So the state is held "
        "for a time $H$ at the rate $lambda + n mu$. The winner $J$ is 1 for a step up.",
        assume="n integer >= 0",
        sequences="q T",
    )
    total = "lambda + n mu"
    proof.given(
        "arrival",
        "q_1 = lambda",
        note="The first clock times the next arrival.",
        trusts=CLOCKS,
    )
    proof.given(
        "service",
        "q_k = mu",
        where="k integer >= 2",
        note="Each service under way has a clock. By [[exponential.memoryless]], what is left of "
        "it is exponential again.",
        trusts=CLOCKS,
    )
    race(proof, "n + 1")
    values = {"m": "n + 1", "a": total}
    proof.chain(
        "total rate",
        "sum(q_k, k, 1, n + 1)",
        ("q_1 + sum(q_k, k, 2, n + 1)", SplitSum("2")),
        ("lambda + sum(mu, k, 2, n + 1)", Use("arrival") & Use("service")),
        (total, Series().because("$n$ equal terms")),
        result=True,
    )
    proof.chain(
        "holding time",
        "P(H > t)",
        (f"exp(-({total}) t)", Use(HOLDING, **values)),
        where="t >= 0",
        result=True,
    )
    proof.chain(
        "up",
        "P(J = 1)",
        (f"q_1/({total})", Use(JUMP, **values)),
        (f"lambda/({total})", Use("arrival")),
        note="The chain steps up if the arrival wins the race.",
        result=True,
    )
    proof.chain(
        "down",
        "sum(P(J = k), k, 2, n + 1)",
        (f"sum(q_k/({total}), k, 2, n + 1)", Use(JUMP, **values)),
        (f"n mu/({total})", (Use("service") & Series()).because("by (service), $n$ times")),
        note="It steps down if any service wins.",
        result=True,
    )
    _instance(proof, total, "piecewise((lambda, k <= 1), (mu, k > 1))")
    ladder(proof, "0, 1, 2, 3, ...", "lambda, lambda, lambda, lambda", "mu, 2 mu, 3 mu, 4 mu")
    return proof.build()
