"""What the results on renewals and on long-run averages take without proof."""

from symbolic.derivation import Trusted

RENEWAL_REWARD = Trusted(
    "Renewal-reward theorem",
    "If time falls into independent cycles with one law, each earning a reward, and both means "
    "are finite, the long-run reward per unit of time is the mean reward of a cycle over its mean "
    "length.",
)
WALD = Trusted(
    "Wald's identity",
    "If independent terms with one law are added up, and whether to stop depends on no later "
    "term, the mean of the sum is the mean number of terms times the mean of one.",
)
TAIL = Trusted(
    "The mean as an area",
    "The mean of a time is the area under the probability that it exceeds $t$.",
)
LONG_RUN = Trusted(
    "Existence of long-run averages",
    "In a stable system, shares of time, rates of events and averages over customers converge "
    "with probability 1 to constants, which are their means in steady state.",
)
