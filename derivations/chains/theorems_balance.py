"""The steady state of a chain.

Main results: `ctmc.balance`, rate out = rate in; `ctmc.birth-death`, the product form.
"""

from derivations.catalogue import theorem
from derivations.chains import theorems_worked as worked
from derivations.chains.facts import MARKOV, UNIQUE_LAW
from derivations.renewal.facts import LONG_RUN
from symbolic.derivation import Derivation, Diagram
from symbolic.proof import Proof
from symbolic.rules import Algebra, Induction, LimitByFactors, SplitSum, Squeeze, StandardLimit, Use
from symbolic.written import Node

STATES = "n integer >= 0"
WEIGHT = "product(lambda_{j-1}/mu_j, j, 1, n)"


@theorem("ctmc.balance", example=worked.balance)
def balance() -> Derivation:
    proof = Proof(
        "ctmc.balance",
        "Rate out equals rate in",
        "A chain jumps from $i$ to $k$ at rate $q(i, k)$, with $q(i, i) = 0$, and spends the "
        "share $P_i$ of the long run in $i$. Take a state $j$, and number it and its neighbours "
        "from 1 to $m$. The chain leaves $j$ as often as it enters it.",
        assume="m integer >= 2; j integer >= 1; j <= m; t_0 > 0",
        functions="q J T",
        sequences="P",
    )
    state = "i integer >= 1; i <= m"
    pair = f"{state}; k integer >= 1; k <= m"
    exits, entries = "sum(J(j, k, t), k, 1, m)", "sum(J(i, j, t), i, 1, m)"
    proof.given(
        "share of time",
        "limit(T(i, t)/t, t, oo) = P_i",
        where=state,
        note="$T(i, t)$ is the time spent in $i$ up to $t$.",
        trusts=LONG_RUN,
    )
    proof.given(
        "visited",
        "T(i, t) > 0",
        where=f"{state}; t > t_0",
        note="By some time $t_0$, the chain has been in each of these states.",
        trusts=LONG_RUN,
    )
    proof.given(
        "rate",
        "limit(J(i, k, t)/T(i, t), t, oo) = q(i, k)",
        where=pair,
        note="$J(i, k, t)$ counts the jumps from $i$ to $k$. A rate is per unit of time in $i$.",
        trusts=MARKOV,
    )
    proof.given(
        "one exit more",
        f"{exits} <= {entries} + 1",
        where="t > 0",
        note="Entries to $j$ and exits from it alternate, so their counts differ by 1 at most.",
        trusts=MARKOV,
    )
    proof.given("one exit less", f"{exits} >= {entries} - 1", where="t > 0", trusts=MARKOV)
    proof.chain(
        "flow",
        "limit(J(i, k, t)/t, t, oo)",
        ("limit(T(i, t)/t, t, oo) limit(J(i, k, t)/T(i, t), t, oo)", LimitByFactors()),
        ("P_i q(i, k)", Use("share of time") & Use("rate")),
        where=pair,
        note="First find how often each jump is made, per unit of all time.",
    )
    proof.chain(
        "rate in",
        f"limit(({entries})/t, t, oo)",
        ("sum(limit(J(i, j, t)/t, t, oo), i, 1, m)", LimitByFactors()),
        ("sum(P_i q(i, j), i, 1, m)", Use("flow")),
    )
    spare = "limit(c/t, t, oo)"
    proof.chain(
        "a few jumps",
        f"limit(({entries} + c)/t, t, oo)",
        (f"limit(({entries})/t, t, oo) + {spare}", LimitByFactors()),
        ("sum(P_i q(i, j), i, 1, m)", Use("rate in") & StandardLimit()),
        where="c real",
        note="A fixed number of jumps more or less does not change a long-run rate.",
    )
    proof.chain(
        "balance",
        "P_j sum(q(j, k), k, 1, m)",
        ("sum(limit(J(j, k, t)/t, t, oo), k, 1, m)", Use("flow")),
        (f"limit(({exits})/t, t, oo)", LimitByFactors()),
        (
            "sum(P_i q(i, j), i, 1, m)",
            Squeeze(
                f"({entries} - 1)/t",
                f"({entries} + 1)/t",
                Use("one exit less"),
                Use("one exit more"),
                (Use("a few jumps", c=-1), Use("a few jumps", c=1)),
            ).because("the exits keep within 1 of the entries; by (a few jumps)"),
        ),
        note="The rate out of $j$ is its share of time, times the sum of its rates.",
    )
    proof.instance(
        "J(i, k, t) = P_i q(i, k) t",
        "T(i, t) = P_i t + 1/(1 + t)",
        "P_i = 2 i/(m (m + 1))",
        "q(i, k) = k (i - k)^2",
    )
    return proof.build()


def balance_equations(proof: Proof, top: str = "oo") -> None:
    """State the steady state of a chain with the rates λₙ up and μₙ down, on 0 to `top`."""
    proof.given(
        "balance at 0",
        "lambda_0 P_0 = mu_1 P_1",
        note="$P_n$ is the long-run share of time in state $n$. By [[ctmc.balance]], each state "
        "is left as often as it is entered.",
        trusts=UNIQUE_LAW,
    )
    proof.given(
        "balance",
        "(lambda_n + mu_n) P_n = lambda_{n-1} P_{n-1} + mu_{n+1} P_{n+1}",
        where="n integer >= 1",
        trusts=UNIQUE_LAW,
    )
    proof.given("total", f"sum(P_n, n, 0, {top}) = 1", trusts=UNIQUE_LAW)


def ladder(proof: Proof, states: str, ups: str, downs: str = "", caption: str = "") -> None:
    """Draw a birth-death chain. Each text is a list, separated by commas."""

    def listed(text: str) -> tuple[Node, ...]:
        return tuple(proof.line(part) for part in text.split(",") if part)

    names = listed(states)
    arrows = (
        *((n, n + 1, rate) for n, rate in enumerate(listed(ups))),
        *((n + 1, n, rate) for n, rate in enumerate(listed(downs))),
    )
    proof.show(Diagram(caption or "The states and the rates between them.", names, arrows))


@theorem("ctmc.birth-death", example=worked.birth_death)
def birth_death() -> Derivation:
    proof = Proof(
        "ctmc.birth-death",
        "The product form of a birth-death chain",
        "From state $n$, a chain steps up at rate $lambda_n$ and down at rate $mu_n$. If it has a "
        "steady state, each share $P_n$ is $P_0$ times a product of ratios of rates, and these "
        "products have a finite sum. A chain that stops at $K$ has $lambda_K = 0$, so that all "
        "later products vanish.",
        sequences="P lambda mu",
    )
    proof.given("deaths", "mu_n > 0", where="n integer >= 1", trusts=MARKOV)
    balance_equations(proof)
    proof.chain(
        "next cut",
        "mu_{n+2} P_{n+2}",
        ("(lambda_{n+1} + mu_{n+1}) P_{n+1} - lambda_n P_n", Use("balance", n="n + 1")),
        ("(lambda_{n+1} + mu_{n+1}) P_{n+1} - mu_{n+1} P_{n+1}", Use("hypothesis")),
        ("lambda_{n+1} P_{n+1}", Algebra("collect terms")),
        where=STATES,
        suppose="mu_{n+1} P_{n+1} = lambda_n P_n",
        note="Cut the chain between two neighbours. If the flows across one cut balance, so do "
        "those across the next.",
    )
    proof.chain(
        "cut",
        "mu_{n+1} P_{n+1}",
        ("lambda_n P_n", Induction("n", "next cut", base="balance at 0")),
        where=STATES,
        result=True,
    )
    ratio = "\\frac{lambda_n}{mu_{n+1}}"
    proof.chain(
        "next product",
        "P_{n+1}",
        (f"{ratio} P_n", Use("cut")),
        (f"{ratio} P_0 {WEIGHT}", Use("hypothesis")),
        ("P_0 product(lambda_{j-1}/mu_j, j, 1, n + 1)", SplitSum("n + 1").because("one product")),
        where=STATES,
        suppose=f"P_n = P_0 {WEIGHT}",
        note="Each cut brings in one more ratio. For $n = 0$ the product is empty, and so is 1.",
    )
    proof.chain(
        "product form",
        "P_n",
        (f"P_0 {WEIGHT}", Induction("n", "next product")),
        where=STATES,
        result=True,
    )
    proof.chain(
        "normalising",
        "1/P_0",
        ("\\frac{1}{P_0} sum(P_n, n, 0, oo)", Use("total")),
        (f"sum({WEIGHT}, n, 0, oo)", Use("product form")),
        where="P_0 > 0",
        note="If $P_0$ were 0, all the shares would be. So the total fixes it, and where this "
        "series diverges there is no steady state.",
        result=True,
    )
    proof.instance("lambda_n = 3/(n + 1)", "mu_n = 2", "P_n = exp(-3/2) (3/2)^n/n!")
    ladder(
        proof, "0, 1, 2, 3, ...", "lambda_0, lambda_1, lambda_2, lambda_3", "mu_1,mu_2,mu_3,mu_4"
    )
    return proof.build()
