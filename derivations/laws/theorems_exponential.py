"""Exponential variables, alone and in pairs.

Main results: `exponential.moments`, `exponential.minimum` and `exponential.race`.
"""

from derivations.catalogue import theorem
from derivations.probability.rules import (
    Complement,
    ConditionOn,
    Distribution,
    Independence,
    SameEvent,
    Variance,
)
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra, Antiderivative, ByParts, Use

TWO_CLOCKS = "X ~ Exp(lambda_1); Y ~ Exp(lambda_2)"


@theorem("exponential.moments")
def moments() -> Derivation:
    proof = Proof(
        "exponential.moments",
        "The mean and variance of the exponential law",
        "A wait with rate $lambda$ lasts $1/lambda$ on average, and its standard deviation is as "
        "large as its mean.",
        model=model("X ~ Exp(lambda)"),
    )
    weigh = (ConditionOn("X") & Distribution()).because("weigh each value by its density")
    proof.chain(
        "mean",
        "E(X)",
        ("integral(x lambda e^(-lambda x), x, 0, oo)", weigh),
        ("integral(e^(-lambda x), x, 0, oo)", ByParts("x", "-e^(-lambda x)")),
        (r"\frac{1}{lambda}", Antiderivative("-e^(-lambda x)/lambda")),
        result=True,
    )
    proof.chain(
        "second moment",
        "E(X^2)",
        ("integral(x^2 lambda e^(-lambda x), x, 0, oo)", weigh),
        ("integral(2 x e^(-lambda x), x, 0, oo)", ByParts("x^2", "-e^(-lambda x)")),
        (
            r"\frac{2}{lambda} integral(e^(-lambda x), x, 0, oo)",
            ByParts("x", "-e^(-lambda x)/lambda"),
        ),
        (r"\frac{2}{lambda^2}", Antiderivative("-e^(-lambda x)/lambda")),
        note="Each integration by parts lowers the power of $x$ by one.",
    )
    proof.chain(
        "variance",
        "Var(X)",
        ("E(X^2) - E(X)^2", Variance()),
        (r"\frac{2}{lambda^2} - (\frac{1}{lambda})^2", Use("second moment") & Use("mean")),
        (r"\frac{1}{lambda^2}", Algebra()),
        result=True,
    )
    return proof.build()


@theorem("exponential.minimum")
def minimum() -> Derivation:
    proof = Proof(
        "exponential.minimum",
        "The first of two exponential times is exponential",
        "Two independent clocks ring at rates $lambda_1$ and $lambda_2$. The first ring comes at "
        "the sum of the rates.",
        assume="t >= 0",
        model=model(TWO_CLOCKS),
    )
    proof.chain(
        "law of the minimum",
        "P(min(X, Y) <= t)",
        ("1 - P(min(X, Y) > t)", Complement()),
        ("1 - P(X > t, Y > t)", SameEvent().because("neither clock has rung")),
        ("1 - P(X > t) P(Y > t)", Independence()),
        ("1 - e^(-lambda_1 t) e^(-lambda_2 t)", Distribution().because("each is exponential")),
        ("1 - e^(-(lambda_1 + lambda_2) t)", Algebra("add the exponents")),
    )
    return proof.build()


@theorem("exponential.race")
def race() -> Derivation:
    proof = Proof(
        "exponential.race",
        "A race between two exponential times",
        "Each of two independent clocks rings first with a probability in proportion to its rate. "
        "So of two busy printers with rates $1$ and $lambda$, the second is more likely to finish "
        "first exactly when $lambda > 1$.",
        model=model(TWO_CLOCKS),
    )
    first, second = (rf"\frac{{lambda_{i}}}{{lambda_1 + lambda_2}}" for i in (1, 2))
    proof.chain(
        "first wins",
        "P(X < Y)",
        ("integral(pdf(X, x) P(Y > x), x, 0, oo)", ConditionOn("X")),
        (
            "integral(lambda_1 e^(-lambda_1 x) e^(-lambda_2 x), x, 0, oo)",
            Distribution().because("each is exponential"),
        ),
        ("lambda_1 integral(e^(-(lambda_1 + lambda_2) x), x, 0, oo)", Algebra("add the exponents")),
        (first, Antiderivative()),
        result=True,
    )
    proof.chain(
        "second wins",
        "P(Y < X)",
        ("1 - P(X <= Y)", Complement()),
        ("1 - P(X < Y)", SameEvent().because("a tie has probability $0$")),
        (f"1 - {first}", Use("first wins")),
        (second, Algebra()),
    )
    proof.chain(
        "favourite",
        "P(Y < X) > P(X < Y)",
        (f"{second} > {first}", Use("second wins") & Use("first wins")),
        ("lambda_2 > lambda_1", Algebra("multiply by the positive $lambda_1 + lambda_2$")),
        result=True,
    )
    return proof.build()
