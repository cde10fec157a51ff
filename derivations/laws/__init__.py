"""Probability laws, with their formulas in SymPy."""

from derivations.laws.base import Law, Undetermined
from derivations.laws.reading import family, law

__all__ = ["Law", "Undetermined", "family", "law"]
