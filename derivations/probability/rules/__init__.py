"""The general rules of probability. Those of the Poisson process are in `derivations.poisson`."""

from derivations.probability.rules.base import On
from derivations.probability.rules.conditioning import ConditionOn, TotalProbability
from derivations.probability.rules.distribution import Distribution
from derivations.probability.rules.exponential import Memoryless, Race
from derivations.probability.rules.logic import (
    Complement,
    Conditional,
    Independence,
    IndependentIncrements,
    SameEvent,
    Union,
)
from derivations.probability.rules.moments import (
    ByOutcome,
    DensityAsDerivative,
    Linearity,
    Pieces,
    Tail,
    Variance,
)
from derivations.probability.rules.totals import GivenTheTotal

__all__ = [
    "ByOutcome",
    "Complement",
    "ConditionOn",
    "Conditional",
    "DensityAsDerivative",
    "Distribution",
    "GivenTheTotal",
    "Independence",
    "IndependentIncrements",
    "Linearity",
    "Memoryless",
    "On",
    "Pieces",
    "Race",
    "SameEvent",
    "Tail",
    "TotalProbability",
    "Union",
    "Variance",
]
