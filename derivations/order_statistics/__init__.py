"""The order statistics of a continuous law."""

from derivations.order_statistics.rules import CountBelow, JointDensity
from derivations.order_statistics.sample import declare

__all__ = ["CountBelow", "JointDensity", "declare"]
