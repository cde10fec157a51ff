"""The Poisson process as a Markov chain.

Main result: `ctmc.poisson-counter`.
"""

from derivations.catalogue import theorem
from derivations.chains.theorems_balance import ladder
from derivations.probability.facts import POISSON
from derivations.probability.rules import Distribution, IndependentIncrements, SameEvent
from derivations.questions.solver import model
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import StandardLimit, Use


@theorem("ctmc.poisson-counter")
def poisson_counter() -> Derivation:
    proof = Proof(
        "ctmc.poisson-counter",
        "The Poisson process as a Markov chain",
        "The count $N(t)$ of a Poisson process is a chain on the whole numbers. Where it goes from "
        "$i$ depends neither on how it came there nor on the clock. It holds every state at the "
        "rate $lambda$, and then always steps up by one.",
        assume="i integer >= 0",
        model=model("N ~ PP(lambda)"),
        functions="N",
    )
    ahead = "j integer >= i"
    mass = "exp(-lambda t) \\frac{(lambda t)^(j - i)}{(j - i)!}"
    step, rise = "N(s + t) = j", "N(s + t) - N(s) = j - i"
    same, law = SameEvent(using=POISSON), Distribution(using=POISSON)
    proof.chain(
        "transition",
        f"P({step} | N(s) = i)",
        (f"P({rise} | N(s) = i)", same),
        (f"P({rise})", IndependentIncrements()),
        (mass, law),
        where=ahead,
        result=True,
    )
    past = "N(s) = i, N(r) = k"
    proof.chain(
        "Markov property",
        f"P({step} | {past})",
        (f"P({rise} | {past})", same),
        (f"P({rise})", IndependentIncrements()),
        (mass, law),
        (f"P({step} | N(s) = i)", Use("transition")),
        where=f"{ahead}; k integer >= 0; k <= i; r < s",
        note="An earlier count changes nothing, and the same steps serve for any number of them.",
        result=True,
    )
    proof.chain(
        "holding time",
        "P(N(s + t) = i | N(s) = i)",
        ("exp(-lambda t)", Use("transition", j="i")),
        note="The count never falls, so this is the chance that it has stayed at $i$ throughout.",
        result=True,
    )
    proof.chain(
        "rate up",
        "\\lim_{h \\to 0^+} \\frac{P(N(s + h) = i + 1 | N(s) = i)}{h}",
        ("\\lim_{h \\to 0^+} lambda exp(-lambda h)", Use("transition", j="i + 1", t="h")),
        ("lambda", StandardLimit()),
        note="The step to $i + 1$ takes up the whole holding rate, so there is no other jump.",
        result=True,
    )
    ladder(proof, "0, 1, 2, 3, ...", "lambda, lambda, lambda, lambda")
    return proof.build()
