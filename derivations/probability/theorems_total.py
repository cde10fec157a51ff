"""Independent Poisson counts, given their total."""

from derivations.catalogue import theorem
from derivations.probability.facts import BINOMIAL_GIVEN_TOTAL, SUPERPOSITION
from derivations.probability.rules import Conditional, Distribution, Independence, SameEvent
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import Algebra


@theorem(BINOMIAL_GIVEN_TOTAL)
def conditional_binomial() -> Derivation:
    proof = Proof(
        BINOMIAL_GIVEN_TOTAL,
        "Poisson counts with a known total are binomial",
        "Given the total of two independent Poisson counts, each arrival belongs to the first with "
        "a probability in proportion to its mean. Applied in turn, this makes several such counts "
        "multinomial.",
        assume="n integer >= 0; k integer >= 0; k <= n",
        model=model("X ~ Poisson(a); Y ~ Poisson(b)"),
    )
    proof.chain(
        "binomial",
        "P(X = k | X + Y = n)",
        ("P(X = k, X + Y = n)/P(X + Y = n)", Conditional()),
        ("P(X = k, Y = n - k)/P(X + Y = n)", SameEvent()),
        ("P(X = k) P(Y = n - k)/P(X + Y = n)", Independence()),
        (
            "(e^(-a) a^k/k!) (e^(-b) b^(n - k)/(n - k)!)/(e^(-(a + b)) (a + b)^n/n!)",
            Distribution(using=SUPERPOSITION),
        ),
        ("binomial(n, k) (a/(a + b))^k (b/(a + b))^(n - k)", Algebra()),
        result=True,
    )
    return proof.build()
