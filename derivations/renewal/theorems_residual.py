"""What an observer who comes at a random time sees of a renewal process.

Main results: `renewal.residual-life` and `renewal.age`, E(X²)/(2E(X)); `renewal.hitchhiker`.
"""

from derivations.catalogue import theorem
from derivations.probability.rules import Distribution, Linearity
from derivations.questions.solver import model
from derivations.renewal.facts import RENEWAL_REWARD
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Antiderivative, Use

GAP = "X ~ Moments(mean=m, sd=sigma)"
RESIDUAL = "(m^2 + sigma^2)/(2 m)"
_GAPS = (
    "The gaps between renewals are independent copies of a positive time $X$, with mean $m$ and "
    "standard deviation $sigma$."
)


def time_average(name: str) -> str:
    return f"limit(\\frac{{1}}{{t}} integral({name}(u), u, 0, t), t, oo)"


def define_residual(proof: Proof, note: str = "") -> None:
    """State the renewal-reward theorem for R, from which `renewal.residual-life` may be cited."""
    proof.given(
        "reward",
        f"{time_average('R')} = E(integral(X - u, u, 0, X))/E(X)",
        note=note
        or "At the time $u$ into a gap of length $X$, there is $X - u$ to go. Let each gap earn "
        "the area under $R$ across it.",
        trusts=RENEWAL_REWARD,
    )


def moments(name: str = "R", height: str = "X - u") -> tuple[str, ...]:
    """A law for mpmath: X is 0, or else as long as it must be to have the stated moments."""
    long, chance = "(m + sigma^2/m)", "m^2/(m^2 + sigma^2)"
    values = (f"integral({height}, u, 0, X)", "X^2/2", "X^2", "X")
    means = (f"E({value}) = {chance} ({value.replace('X', long)})" for value in values)
    return (*means, f"{name}(u) = {long}/2")


def _renewals(id: str, title: str, summary: str, function: str) -> Proof:
    summary = f"{_GAPS} {summary}"
    return Proof(id, title, summary, assume="sigma >= 0", model=model(GAP), functions=function)


def _triangles(proof: Proof, name: str, height: str) -> None:
    """The graph of `name` is a row of triangles, and the long ones count for more."""
    proof.chain(
        "area of a gap",
        f"E(integral({height}, u, 0, X))",
        ("E(X^2/2)", Antiderivative()),
        ("E(X^2)/2", Linearity()),
        note=f"Across each gap the graph of ${name}$ is a triangle, as high as it is long.",
    )
    proof.chain(
        "time average",
        time_average(name),
        (f"E(integral({height}, u, 0, X))/E(X)", Use("reward")),
        ("E(X^2)/(2 E(X))", Use("area of a gap")),
        result=True,
    )
    proof.chain(
        "by the variance",
        time_average(name),
        ("E(X^2)/(2 E(X))", Use("time average")),
        (RESIDUAL, Distribution().because("as $E(X^2) = m^2 + sigma^2$")),
        result=True,
    )
    proof.instance(*moments(name, height))


@theorem("renewal.residual-life")
def residual_life() -> Derivation:
    proof = _renewals(
        "renewal.residual-life",
        "The mean residual life",
        "The residual life $R(u)$ is the time from $u$ to the next renewal. Its average over time "
        "is the mean wait of someone who comes at a random moment.",
        "R",
    )
    define_residual(proof)
    _triangles(proof, "R", "X - u")
    saw = "piecewise((1 - u, u < 1), (5 - u, u < 5), (7 - u, u < 7), (10 - u, u >= 7))"
    proof.plot("The residual life over gaps of 1, 4, 2 and 3.", "u", (0, 10), {"$R$": saw})
    return proof.build()


@theorem("renewal.age")
def age() -> Derivation:
    proof = _renewals(
        "renewal.age",
        "The mean age",
        "The age $A(u)$ is the time since the last renewal before $u$. It has the same average "
        "over time as the residual life.",
        "A",
    )
    proof.given(
        "reward",
        f"{time_average('A')} = E(integral(u, u, 0, X))/E(X)",
        note="At the time $u$ into a gap, the age is $u$. Let each gap earn the area under $A$ "
        "across it.",
        trusts=RENEWAL_REWARD,
    )
    _triangles(proof, "A", "u")
    saw = "piecewise((u, u < 1), (u - 1, u < 5), (u - 5, u < 7), (u - 7, u >= 7))"
    proof.plot("The age over gaps of 1, 4, 2 and 3.", "u", (0, 10), {"$A$": saw})
    return proof.build()


@theorem("renewal.hitchhiker")
def hitchhiker() -> Derivation:
    proof = _renewals(
        "renewal.hitchhiker",
        "The hitchhiker's paradox",
        "They are the gaps between cars, and a hitchhiker who comes at $u$ waits for $R(u)$. One "
        "might expect half a mean gap. But long gaps catch more hitchhikers, so that is right for "
        "fixed gaps only. For Poisson cars, the wait is a whole mean gap.",
        "R",
    )
    define_residual(proof)
    wait, excess = time_average("R"), "m/2 + sigma^2/(2 m)"
    proof.chain(
        "mean wait",
        wait,
        (RESIDUAL, Use("renewal.residual-life")),
        (excess, Algebra()),
        result=True,
    )
    proof.chain(
        "fixed gaps",
        wait,
        (excess, Use("mean wait")),
        ("m/2", Algebra("as $sigma = 0$")),
        where="sigma = 0",
        result=True,
    )
    proof.chain(
        "varying gaps",
        wait,
        (excess, Use("mean wait")),
        (">", "m/2", Algebra("as $sigma > 0$")),
        where="sigma > 0",
        result=True,
    )
    proof.chain(
        "exponential gaps",
        wait,
        (excess, Use("mean wait")),
        ("1/(2 lambda) + 1/(2 lambda)", Algebra("as $m = sigma$")),
        ("1/lambda", Algebra()),
        where="m = 1/lambda; sigma = 1/lambda",
        note="By [[exponential.moments]], the mean and the standard deviation of an exponential "
        "gap of rate $lambda$ are both $1/lambda$.",
        result=True,
    )
    proof.instance(*moments())
    return proof.build()
