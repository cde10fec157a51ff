"""The second check: mpmath evaluates the written form, and shares nothing with SymPy.

Rationals stay exact and all else is an interval, so cancellation costs digits and never truth.
Series, integrals, limits and derivatives come with a bound or a cautious estimate of their error.
"""

from symbolic.numeric.arithmetic import CannotEvaluate, Undefined
from symbolic.numeric.comparison import UNDEFINED, Gaps
from symbolic.numeric.crosschecking import THOROUGH_DIGITS, crosscheck, samples
from symbolic.numeric.evaluation import decimal, evaluate, exact, solutions, truth

__all__ = [
    "THOROUGH_DIGITS",
    "UNDEFINED",
    "CannotEvaluate",
    "Gaps",
    "Undefined",
    "crosscheck",
    "decimal",
    "evaluate",
    "exact",
    "samples",
    "solutions",
    "truth",
]
