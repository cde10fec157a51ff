"""The M/G/∞ queue, for any law of the service time."""

from derivations.mginf.rules import InitialCustomers, StillPresent
from derivations.mginf.station import declare

__all__ = ["InitialCustomers", "StillPresent", "declare"]
