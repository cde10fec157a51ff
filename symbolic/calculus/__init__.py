"""Sums, products, integrals, limits and derivatives, evaluated by small certified methods.

Nothing here trusts SymPy's `doit`, `integrate`, `limit` or `simplify`. Each method proves its side
conditions from the context, answers by cases where they are open, or leaves the term alone.
"""

from symbolic.calculus.convergence import converges
from symbolic.calculus.evaluation import closed_form

__all__ = ["closed_form", "converges"]
