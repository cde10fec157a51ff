"""What the customers of an M/M/1 queue meet.

Main results: `mm1.means`; `mm1.waiting-time`, P(W_q ≤ t); `mm1.busy-period`, E(B) = 1/(μ − λ).
"""

from fractions import Fraction

from derivations.catalogue import theorem
from derivations.probability.facts import POISSON
from derivations.queues.facts import PASTA, QUEUE
from derivations.queues.theorems_measures import NAMES, define_means
from derivations.queues.theorems_mm1 import steady_state
from derivations.renewal.facts import RENEWAL_REWARD, WALD
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Exchange, Series, SplitSum, Termwise, Use

GEOMETRIC = "P_n = (1 - rho) rho^n"


def _stable(id: str, title: str, summary: str) -> Proof:
    proof = Proof(
        id,
        title,
        f"One server works at rate $mu$ on Poisson arrivals of a lower rate $lambda$. {summary}",
        assume="rho = lambda/mu; lambda < mu",
        sequences="P",
    )
    steady_state(proof)
    return proof


@theorem("mm1.means")
def means() -> Derivation:
    proof = _stable("mm1.means", "Mean numbers and times in the M/M/1 queue", NAMES)
    define_means(proof, servers="1")
    proof.chain(
        "mean number",
        "E(N)",
        ("sum(n P_n, n, 0, oo)", Use("in the system")),
        ("(1 - rho) sum(n rho^n, n, 0, oo)", Use("mm1.stationary")),
        ("rho/(1 - rho)", Series()),
        result=True,
    )
    proof.chain(
        "mean in service",
        "E(N_s)",
        ("sum(min(n, 1) P_n, n, 0, oo)", Use("in service")),
        ("sum(P_n, n, 1, oo)", SplitSum("1")),
        ("(1 - rho) sum(rho^n, n, 1, oo)", Use("mm1.stationary")),
        ("rho", Series()),
        note="The server has one customer, unless the system is empty.",
        result=True,
    )
    proof.chain(
        "mean queue",
        "E(N_q)",
        ("E(N) - E(N_s)", Use("waiting")),
        ("rho/(1 - rho) - rho", Use("mean number") & Use("mean in service")),
        ("rho^2/(1 - rho)", Algebra()),
        result=True,
    )
    proof.chain(
        "mean stay",
        "E(S)",
        ("E(N)/lambda", Use("Little")),
        ("rho/(lambda (1 - rho))", Use("mean number")),
        ("1/(mu - lambda)", Algebra("as $rho = lambda/mu$")),
        note="Little's law turns mean numbers into mean times.",
        result=True,
    )
    proof.chain(
        "mean wait",
        "E(W_q)",
        ("E(N_q)/lambda", Use("Little for the queue")),
        ("rho^2/(lambda (1 - rho))", Use("mean queue")),
        ("rho/(mu - lambda)", Algebra("as $rho = lambda/mu$")),
        result=True,
    )
    proof.chain(
        "mean service",
        "E(S) - E(W_q)",
        ("1/(mu - lambda) - rho/(mu - lambda)", Use("mean stay") & Use("mean wait")),
        ("1/mu", Algebra()),
        note="The two differ by one mean service time, as they should.",
        result=True,
    )
    proof.instance(
        GEOMETRIC,
        "E(N) = lambda/(mu - lambda)",
        "E(N_s) = lambda/mu",
        "E(N_q) = lambda^2/(mu (mu - lambda))",
        "E(S) = 1/(mu - lambda)",
        "E(W_q) = 1/(mu - lambda) - 1/mu",
    )
    proof.plot(
        "The mean numbers grow without bound as the load nears 1.",
        "rho",
        (0, Fraction(19, 20)),
        {"$E(N)$": "rho/(1 - rho)", "$E(N_q)$": "rho^2/(1 - rho)", "$E(N_s)$": "rho"},
    )
    return proof.build()


@theorem("mm1.waiting-time")
def waiting_time() -> Derivation:
    proof = _stable(
        "mm1.waiting-time",
        "The law of the wait in the M/M/1 queue",
        "A customer who finds $N$ others there waits for a time $W_q$, until they have all left. "
        "With probability $1 - rho$ there is no wait. Otherwise it is exponential, with rate "
        "$mu - lambda$.",
    )
    time = "t >= 0"
    served = "exp(-mu t) \\frac{(mu t)^k}{k!}"
    proof.given(
        "what is found",
        "P(W_q > t) = sum(P_n P(W_q > t | N = n), n, 1, oo)",
        where=time,
        note="An arrival finds $n$ customers with probability $P_n$, and waits only if $n >= 1$.",
        trusts=PASTA,
    )
    proof.given(
        "too few served",
        f"P(W_q > t | N = n) = sum({served}, k, 0, n - 1)",
        where=f"{time}; n integer >= 1",
        note="A busy server ends its services as a Poisson process of rate $mu$. The wait goes on "
        "for as long as fewer than $n$ have ended.",
        trusts=POISSON,
    )
    proof.given("complement", "P(W_q <= t) = 1 - P(W_q > t)", where=time)
    proof.chain(
        "tail",
        "P(W_q > t)",
        ("sum(P_n P(W_q > t | N = n), n, 1, oo)", Use("what is found")),
        (
            f"sum(sum((1 - rho) rho^n {served}, k, 0, n - 1), n, 1, oo)",
            Use("mm1.stationary") & Use("too few served"),
        ),
        (f"sum({served} sum((1 - rho) rho^n, n, k + 1, oo), k, 0, oo)", Exchange()),
        (f"sum({served} rho^(k + 1), k, 0, oo)", Termwise(Series())),
        ("rho exp(-mu t) sum((lambda t)^k/k!, k, 0, oo)", Algebra("as $rho mu = lambda$")),
        ("rho exp(-(mu - lambda) t)", Series()),
        where=time,
    )
    proof.chain(
        "distribution function",
        "P(W_q <= t)",
        ("1 - P(W_q > t)", Use("complement")),
        ("1 - rho exp(-(mu - lambda) t)", Use("tail")),
        where=time,
        result=True,
    )
    proof.instance(
        GEOMETRIC,
        "P(W_q > t | N = n) = exp(-mu t) sum((mu t)^j/j!, j, 0, n - 1)",
        "P(W_q > t) = rho exp(lambda t - mu t)",
        "P(W_q <= t) = 1 - rho + integral(lambda (1 - rho) exp(lambda u - mu u), u, 0, t)",
    )
    proof.plot(
        "The law of the wait for $mu = 1$. Each curve starts from the chance of no wait.",
        "t",
        (0, 12),
        {f"$rho = {r}$": f"1 - {r} exp(-(1 - {r}) t)" for r in ("0.5", "0.7", "0.9")},
        label="$P(W_q <= t)$",
    )
    return proof.build()


@theorem("mm1.busy-period")
def busy_period() -> Derivation:
    proof = _stable(
        "mm1.busy-period",
        "The busy period of the M/M/1 queue",
        "The server is by turns idle for a time $I$, and busy for a time $B$ in which it serves "
        "$J$ customers. Each time it falls idle, the queue starts afresh.",
    )
    proof.given(
        "idle period",
        "E(I) = 1/lambda",
        note="An idle period lasts until the next arrival, so it is exponential.",
        trusts=POISSON,
    )
    proof.given(
        "busy period", "E(B) > 0", note="A busy period holds at least one service.", trusts=QUEUE
    )
    proof.given(
        "share of work",
        "1 - P_0 = E(B)/(E(I) + E(B))",
        note="Let each cycle, of length $I + B$, earn the time for which the server is busy.",
        trusts=RENEWAL_REWARD,
    )
    proof.given(
        "services",
        "E(B) = E(J) \\frac{1}{mu}",
        note="A busy period is made of $J$ services, each of mean $1/mu$.",
        trusts=WALD,
    )
    proof.chain(
        "two averages",
        "E(B)/(1/lambda + E(B))",
        ("1 - P_0", Use("share of work") & Use("idle period")),
        ("rho", Use("mm1.stationary")),
        note="The cycles and the stationary law must give the same share of busy time.",
    )
    proof.chain(
        "mean length",
        "E(B)",
        ("rho/(lambda (1 - rho))", Use("two averages").because("solve (two averages)")),
        ("1/(mu - lambda)", Algebra("as $rho = lambda/mu$")),
        result=True,
    )
    proof.chain(
        "mean number served",
        "E(J)",
        ("mu E(B)", Use("services")),
        ("mu/(mu - lambda)", Use("mean length")),
        ("1/(1 - rho)", Algebra()),
        result=True,
    )
    proof.instance(GEOMETRIC, "E(I) = 1/lambda", "E(B) = E(J)/mu", "E(J) = sum(rho^k, k, 0, oo)")
    return proof.build()
