"""Exact algebra under assumptions: equality by normal form, signs, and cases."""

from symbolic.algebra.equality import cancel, equal, same
from symbolic.algebra.pieces import branches, resolve

__all__ = ["branches", "cancel", "equal", "resolve", "same"]
