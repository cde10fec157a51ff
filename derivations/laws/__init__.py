"""Probability laws: exact formulas in SymPy, and a twin of each in mpmath."""

from derivations.laws.base import Law, Undetermined
from derivations.laws.numeric import Twin, twin
from derivations.laws.reading import SIGNATURES, family, law

LAWS = frozenset(SIGNATURES)

__all__ = ["LAWS", "Law", "Twin", "Undetermined", "family", "law", "twin"]
