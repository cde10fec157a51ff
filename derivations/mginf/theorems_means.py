"""The mean number d(t) in an M/G/∞ queue, for two service laws.

Main results: `mginf.mean-uniform` and `mginf.mean-exponential`.
"""

from derivations.catalogue import theorem
from derivations.mginf.theorems_general import PRESENT, TAIL
from derivations.probability.rules import Distribution, SameEvent
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Antiderivative, Cases, SplitIntegral, Use


def _mean_present(id: str, title: str, summary: str, assume: str, queue: str, tail: str) -> Proof:
    proof = Proof(id, title, summary, assume=assume, model=model(queue), functions="d")
    proof.given("definition of d", "d(t) = E(Q.L(t))", where="t >= 0")
    proof.instance("d(t) = E(Q.L(t))", f"P(Q.S > u) = {tail}")
    proof.chain(
        "tail integral",
        "d(t)",
        ("E(Q.L(t))", Use("definition of d")),
        (f"lambda {TAIL}", PRESENT),
        where="t >= 0",
        note="A customer who came a time $u$ ago is still there if the service is longer.",
    )
    return proof


def _tail(lower: str, upper: str) -> str:
    return f"integral(P(Q.S > u), u, {lower}, {upper})"


def _uniform(a: object, b: object, rate: object) -> str:
    return (
        rf"piecewise(({rate} t, t <= {a}), "
        rf"({rate} (t - \frac{{(t - {a})^2}}{{2 ({b} - {a})}}), t <= {b}), "
        rf"({rate} \frac{{{a} + {b}}}{{2}}, t > {b}))"
    )


@theorem("mginf.mean-uniform")
def mean_uniform() -> Derivation:
    proof = _mean_present(
        "mginf.mean-uniform",
        "The mean number present, for uniform service",
        "An M/G/∞ queue starts empty, and its service time $Q.S$ is uniform between $a$ and $b$. "
        "The mean number present grows at the arrival rate until $a$, and stops growing at $b$.",
        "a >= 0; a < b",
        "a >= 0; Q ~ M/G/inf(lambda=lambda, S=Unif(a, b))",
        "min(1, max(0, (b - u)/(b - a)))",
    )
    law = Distribution().because("the uniform law")
    falling = r"\frac{b - u}{b - a}"
    start = (f"lambda {TAIL}", Use("tail integral"))
    proof.chain(
        "early",
        "d(t)",
        start,
        ("lambda integral(1, u, 0, t)", SameEvent().because("every service lasts beyond $u$")),
        ("lambda t", Antiderivative("u")),
        where="0 <= t <= a",
        note="Until time $a$, nobody has left.",
    )
    proof.chain(
        "middle",
        "d(t)",
        start,
        (f"lambda ({_tail('0', 'a')} + {_tail('a', 't')})", SplitIntegral("a")),
        (f"lambda (integral(1, u, 0, a) + integral({falling}, u, a, t))", law),
        (
            r"lambda (a + \frac{(b - a)^2 - (b - t)^2}{2 (b - a)})",
            Antiderivative(),
        ),
        (r"lambda (t - \frac{(t - a)^2}{2 (b - a)})", Algebra("complete the square")),
        where="a < t <= b",
        note="Between $a$ and $b$, the tail falls in a straight line.",
    )
    proof.chain(
        "late",
        "d(t)",
        start,
        (
            f"lambda ({_tail('0', 'a')} + {_tail('a', 'b')} + {_tail('b', 't')})",
            SplitIntegral("a", "b"),
        ),
        (f"lambda (integral(1, u, 0, a) + integral({falling}, u, a, b))", law),
        (r"lambda (a + \frac{b - a}{2})", Antiderivative()),
        (r"lambda \frac{a + b}{2}", Algebra()),
        where="t > b",
        note="No service lasts beyond $b$, so from then on the mean stays at $lambda E(Q.S)$.",
    )
    regions = (("t <= a", Use("early")), ("a < t <= b", Use("middle")), ("t > b", Use("late")))
    proof.chain(
        "all times", "d(t)", (_uniform("a", "b", "lambda"), Cases(*regions)), where="t >= 0"
    )
    proof.plot(
        "The mean number present at $lambda = 500$, for three service laws with mean $2$.",
        "t",
        (0, 8),
        {
            "uniform from $1$ to $3$": _uniform(1, 3, "500 *"),
            "uniform from $0$ to $4$": _uniform(0, 4, "500 *"),
            "exponential": "1000 (1 - e^(-t/2))",
        },
        label="$d(t)$",
    )
    return proof.build()


@theorem("mginf.mean-exponential")
def mean_exponential() -> Derivation:
    proof = _mean_present(
        "mginf.mean-exponential",
        "The mean number present, for exponential service",
        "An M/M/∞ queue starts empty, and each service ends at rate $mu$. The mean number present "
        "closes its gap to the load $rho$ at that same rate.",
        "rho = lambda/mu",
        "Q ~ M/G/inf(lambda=lambda, S=Exp(mu))",
        "e^(-mu u)",
    )
    proof.chain(
        "exponential service",
        "d(t)",
        (f"lambda {TAIL}", Use("tail integral")),
        ("lambda integral(e^(-mu u), u, 0, t)", Distribution()),
        (r"lambda (\frac{1}{mu} - \frac{e^(-mu t)}{mu})", Antiderivative("-e^(-mu u)/mu")),
        ("rho (1 - e^(-mu t))", Algebra("take out $rho$")),
        where="t >= 0",
    )
    return proof.build()
