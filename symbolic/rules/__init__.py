"""The rules, each named as a textbook names the move."""

from symbolic.rules.algebra import Algebra, Cases
from symbolic.rules.base import Rewrite, Rule
from symbolic.rules.citing import Induction, Use
from symbolic.rules.integrals import (
    Antiderivative,
    ByParts,
    ChangeVariable,
    Differentiate,
    SplitIntegral,
)
from symbolic.rules.limits import DifferenceQuotient, LimitByFactors, Squeeze, StandardLimit
from symbolic.rules.series import Exchange, Series, ShiftIndex, SplitSum, Telescope, Termwise

__all__ = [
    "Algebra",
    "Antiderivative",
    "ByParts",
    "Cases",
    "ChangeVariable",
    "DifferenceQuotient",
    "Differentiate",
    "Exchange",
    "Induction",
    "LimitByFactors",
    "Rewrite",
    "Rule",
    "Series",
    "ShiftIndex",
    "SplitIntegral",
    "SplitSum",
    "Squeeze",
    "StandardLimit",
    "Telescope",
    "Termwise",
    "Use",
]
