"""What the results on queues take without proof."""

from symbolic.derivation import Trusted

QUEUE = Trusted(
    "Definition of a queue",
    "Customers are served in their order of arrival, and no server idles while one waits. Service "
    "times are independent of each other and of the arrivals. A customer who finds no room is "
    "lost, and the others stay until they are served.",
)
LITTLE = Trusted(
    "Little's law applies",
    "A queue in steady state, its waiting room and its servers each have the long-run averages "
    "that [[little.sample-path]] asks for.",
)
PASTA = Trusted(
    "PASTA applies",
    "The state of a queue is independent of the arrivals still to come, as "
    "[[pasta.poisson-arrivals]] asks. So Poisson arrivals see its steady state.",
)
TAKACS = Trusted(
    "Takács's formulas for M/G/1",
    "The moments of the wait and of the busy period obey the recursions that come from their "
    "Laplace transforms. The factorial moments of the number present are those of $lambda W$.",
)
CROSSINGS = Trusted(
    "Level crossings in M/G/1",
    "Departures leave the steady state behind, and the number that they leave crosses each level "
    "as often upward as downward.",
)
