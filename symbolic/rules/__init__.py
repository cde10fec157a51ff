"""The rules, each named as a textbook names the move."""

from symbolic.rules.algebra import Algebra, Cases
from symbolic.rules.base import Rewrite, Rule
from symbolic.rules.citing import Induction, Use

__all__ = ["Algebra", "Cases", "Induction", "Rewrite", "Rule", "Use"]
