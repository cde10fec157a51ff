"""The Poisson process: plain, non-homogeneous, thinned, split, merged and compound."""

from derivations.poisson.arrivals import (
    ArrivalsAsCounts,
    CountsAsArrivals,
    Restart,
    Separate,
    SumOverArrivals,
    UniformArrivals,
)
from derivations.poisson.counts import CompoundSum, Marks, Tower
from derivations.poisson.declaring import declare

__all__ = [
    "ArrivalsAsCounts",
    "CompoundSum",
    "CountsAsArrivals",
    "Marks",
    "Restart",
    "Separate",
    "SumOverArrivals",
    "Tower",
    "UniformArrivals",
    "declare",
]
