"""Random variables, and the general rules of probability with the strategy that applies them."""

from derivations.probability.existence import exists, positive
from derivations.probability.measuring import measure
from derivations.probability.splitting import split_range
from derivations.probability.strategy import move
from derivations.probability.variables import declare

__all__ = ["declare", "exists", "measure", "move", "positive", "split_range"]
