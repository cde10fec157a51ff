"""The M/G/∞ queue, for any service law G.

Main results: `mginf.poisson-law`, `mginf.limit`, `mginf.departures`, `mginf.initial-customers`.
"""

from derivations.catalogue import theorem
from derivations.mginf import StillPresent
from derivations.poisson.theorems_process import LAW, poisson
from derivations.probability.facts import IN_SYSTEM, SERVICE
from derivations.probability.rules import (
    Complement,
    Conditional,
    ConditionOn,
    Distribution,
    Linearity,
    On,
    SameEvent,
    Tail,
    TotalProbability,
)
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import (
    Algebra,
    Antiderivative,
    LimitByFactors,
    Series,
    ShiftIndex,
    StandardLimit,
    Use,
)

TAIL = "integral(P(Q.S > u), u, 0, t)"
PRESENT = Distribution(using=(SERVICE, IN_SYSTEM))
# The law of the count, then the value of its mean, then that mean's name.
POISSON_WITH_MEAN_D = (PRESENT & PRESENT & Use("definition of d")).because(
    "by [[mginf.poisson-law]]"
)

# P(S > u) and its integral up to t, for the service laws at which mpmath checks the steps.
_LAWS = (("e^(-2 u)", "(1 - e^(-2 t))/2"), ("1/(1 + u)^3", "(1 - 1/(1 + t)^2)/2"))


def _general(id: str, title: str, summary: str, assume: str, start: str = "") -> Proof:
    queue = f"Q ~ M/G/inf(lambda=lambda, S=General(G){start})"
    proof = Proof(
        id, title, summary, assume=assume, model=model(f"{assume}; {queue}"), functions="d p G"
    )
    proof.given("definition of d", f"d(t) = lambda {TAIL}", where="t > 0")
    return proof


def _instances(proof: Proof, *definitions: str) -> None:
    for tail, area in _LAWS:
        laws = (f"P(Q.S > u) = {tail}", f"P(Q.S <= u) = 1 - {tail}", f"d(t) = lambda {area}")
        proof.instance(*definitions, *laws)


@theorem("mginf.poisson-law")
def poisson_law() -> Derivation:
    proof = _general(
        "mginf.poisson-law",
        "The number in an M/G/∞ queue is Poisson",
        "Customers arrive at rate $lambda$ to an empty system, and each is served at once for a "
        "time $Q.S$ of any law. Of the $Q.A(t)$ who have come by time $t$, a number $Q.L(t)$ are "
        "still there. It is Poisson with mean $d(t)$.",
        "k integer >= 0",
    )
    proof.given(
        "definition of p",
        rf"p(t) = \frac{{1}}{{t}} {TAIL}",
        where="t > 0",
        note="A customer who came at a uniform time has been there for a uniform time $u$, and is "
        "still there with this probability.",
    )
    stay = "binomial(n, k) p(t)^k (1 - p(t))^(n - k)"
    _instances(
        proof,
        f"P(Q.L(t) = k) = {poisson('d(t)', 'k')}",
        f"P(Q.L(t) = k | Q.A(t) = n) = {stay}",
        f"P(Q.A(t) = n) = {poisson('lambda t', 'n')}",
        "p(t) = d(t)/(lambda t)",
    )
    front = r"e^(-lambda t) \frac{(lambda t p(t))^k}{k!}"
    proof.chain(
        "mean",
        "lambda t p(t)",
        (f"lambda {TAIL}", Use("definition of p")),
        ("d(t)", Use("definition of d")),
    )
    proof.chain(
        "Poisson law",
        "P(Q.L(t) = k)",
        (
            "sum(P(Q.A(t) = n) P(Q.L(t) = k | Q.A(t) = n), n, k, oo)",
            TotalProbability("Q.A(t)"),
        ),
        (
            f"sum(P(Q.A(t) = n) {stay}, n, k, oo)",
            (StillPresent() & Use("definition of p")).because(
                "each stays independently, by [[poisson.arrival-order-statistics]]"
            ),
        ),
        (f"sum({poisson('lambda t', 'n')} {stay}, n, k, oo)", LAW),
        (
            rf"{front} sum(\frac{{(lambda t (1 - p(t)))^(n - k)}}{{(n - k)!}}, n, k, oo)",
            Algebra("cancel $n!$, and take out the rest"),
        ),
        (
            rf"{front} sum(\frac{{(lambda t (1 - p(t)))^j}}{{j!}}, j, 0, oo)",
            ShiftIndex("j = n - k"),
        ),
        (poisson("lambda t p(t)", "k"), Series()),
        (poisson("d(t)", "k"), Use("mean")),
    )
    return proof.build()


@theorem("mginf.limit")
def limit() -> Derivation:
    proof = _general(
        "mginf.limit",
        "In the limit, only the mean service time matters",
        "If the service time has the mean $1/mu$, the number in an M/G/∞ queue tends in law to the "
        "Poisson law with mean $rho$, whatever the shape of the service law.",
        "rho = lambda/mu; k integer >= 0",
    )
    proof.given("mean service", r"E(Q.S) = \frac{1}{mu}")
    _instances(proof, f"P(Q.L(t) = k) = {poisson('d(t)', 'k')}", "E(Q.S) = 1/2", "mu = 2")
    mean = "limit(d(t), t, oo)"
    proof.chain(
        "limit of the mean",
        mean,
        (f"limit(lambda {TAIL}, t, oo)", Use("definition of d")),
        ("lambda integral(P(Q.S > u), u, 0, oo)", StandardLimit()),
        ("lambda E(Q.S)", Tail()),
        ("rho", Use("mean service")),
        result=True,
    )
    proof.chain(
        "limit of the law",
        "limit(P(Q.L(t) = k), t, oo)",
        (f"limit({poisson('d(t)', 'k')}, t, oo)", POISSON_WITH_MEAN_D),
        (poisson(mean, "k"), LimitByFactors().because("by continuity")),
        (poisson("rho", "k"), Use("limit of the mean")),
        result=True,
    )
    return proof.build()


@theorem("mginf.departures")
def departures() -> Derivation:
    proof = _general(
        "mginf.departures",
        "The departures are Poisson, and independent of the number present",
        "Of those who have come by time $t$, a number $Q.D(t)$ have left. Their joint law with the "
        "number still present is a product of two Poisson laws.",
        "j integer >= 0; k integer >= 0",
    )
    gone = "(lambda t - d(t))"
    product = rf"{poisson('d(t)', 'j')} * e^(-{gone}) \frac{{{gone}^k}}{{k!}}"
    share = r"\frac{d(t)}{lambda t}"
    stay = f"binomial(j + k, j) ({share})^j (1 - {share})^k"
    _instances(
        proof,
        f"P(Q.L(t) = j, Q.D(t) = k) = {product}",
        f"P(Q.L(t) = j | Q.A(t) = n) = binomial(n, j) ({share})^j (1 - {share})^(n - j)",
        f"P(Q.A(t) = n) = {poisson('lambda t', 'n')}",
    )
    proof.chain(
        "joint law",
        "P(Q.L(t) = j, Q.D(t) = k)",
        (
            "P(Q.L(t) = j, Q.A(t) = j + k)",
            SameEvent().because("whoever has come is there or has left"),
        ),
        ("P(Q.L(t) = j | Q.A(t) = j + k) P(Q.A(t) = j + k)", Conditional()),
        (
            f"{stay} P(Q.A(t) = j + k)",
            (StillPresent() & Use("definition of d")).because(
                "each stays independently, by [[poisson.arrival-order-statistics]]"
            ),
        ),
        (f"{stay} {poisson('lambda t', 'j + k')}", LAW),
        (product, Algebra("cancel $(j + k)!$, and share out the exponential")),
        result=True,
    )
    proof.chain(
        "mean of the departures",
        "lambda t - d(t)",
        (f"lambda t - lambda {TAIL}", Use("definition of d")),
        (
            f"lambda integral(1, u, 0, t) - lambda {TAIL}",
            Antiderivative("u").because("as integrals"),
        ),
        ("lambda integral(P(Q.S <= u), u, 0, t)", Complement()),
        result=True,
    )
    return proof.build()


@theorem("mginf.initial-customers")
def initial_customers() -> Derivation:
    proof = _general(
        "mginf.initial-customers",
        "An M/G/∞ queue that does not start empty",
        "Let $m$ customers begin their service at time $0$. Nobody waits for anybody, so the "
        "number $Q.L(0, t)$ of them who remain is binomial, and independent of the Poisson number "
        "of later arrivals who are present.",
        "m integer >= 1; k integer >= 0",
        start=", start=m",
    )
    later = "Q.L(t) - Q.L(0, t)"
    remain = "binomial(m, j) P(Q.S > t)^j (1 - P(Q.S > t))^(m - j)"
    _instances(proof, "E(Q.L(0, t)) = m P(Q.S > t)", f"E({later}) = d(t)")
    proof.chain(
        "law",
        "P(Q.L(t) = k)",
        (
            f"sum(P(Q.L(0, t) = j) P({later} = k - j), j, 0, m)",
            ConditionOn("Q.L(0, t)", using=(SERVICE, IN_SYSTEM)).because(
                "the two groups are independent"
            ),
        ),
        (
            f"sum({remain} P({later} = k - j), j, 0, m)",
            On("P(Q.L(0, t) = j)", PRESENT).because("each of the $m$ remains independently"),
        ),
        result=True,
    )
    proof.chain(
        "later arrivals",
        f"P({later} = k)",
        (poisson("d(t)", "k"), POISSON_WITH_MEAN_D),
        note="Those who come later find the system as if it had started empty.",
        result=True,
    )
    proof.chain(
        "mean",
        "E(Q.L(t))",
        (f"E(Q.L(0, t)) + E({later})", Linearity()),
        (
            "m P(Q.S > t) + d(t)",
            (PRESENT & Use("definition of d")).because("a binomial mean and a Poisson mean"),
        ),
        note="The first term dies away, so the limit is that of an empty start.",
        result=True,
    )
    return proof.build()
