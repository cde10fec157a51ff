"""What the probability rules rest on: definitions, and results of the catalogue by their ids."""

from symbolic.derivation import Trusted

Fact = Trusted | str

POISSON = Trusted(
    "Definition of the Poisson process",
    "The count starts at 0; counts over disjoint intervals are independent; and the count over an "
    "interval is Poisson, with the integral of the rate as its mean. The $k$-th arrival time is "
    "the first at which the count reaches $k$.",
)
MARKING = Trusted(
    "Definition of thinning and splitting",
    "Each arrival is given its type with the stated probabilities, independently of the other "
    "arrivals and of the times.",
)
COMPOUND = Trusted(
    "Definition of the compound process",
    "Each arrival adds an amount of the stated law, independently of the other amounts and of "
    "the times.",
)
SAMPLE = Trusted(
    "Definition of order statistics",
    "They are $n$ independent values of one law, sorted. So the numbers of them that fall in "
    "disjoint intervals are multinomial.",
)
SERVICE = Trusted(
    "Definition of the infinite-server queue",
    "Each customer is served at once, for a time that is independent of the arrivals and of the "
    "other customers' times.",
)
COLOURING = Trusted(
    "Marking theorem",
    "If each point of a Poisson process is given a type independently, with probabilities that "
    "may depend on its time, the counts of the types are independent and Poisson.",
)
TIME_CHANGE = Trusted(
    "Time change",
    "A Poisson process whose mean count by time $t$ is $m(t)$ is one of rate 1, read at $m(t)$.",
)

ERLANG = "poisson.erlang"
INTERARRIVALS = "poisson.interarrivals"
SUPERPOSITION = "poisson.superposition"
THINNING = "poisson.thinning"
SPLITTING = "poisson.splitting"
UNIFORM_ARRIVALS = "poisson.arrival-order-statistics"
BETA_DENSITY = "order-statistics.beta-density"
EXTREMES = "order-statistics.extremes"
IN_SYSTEM = "mginf.poisson-law"
DEPARTURES = "mginf.departures"
IN_THE_LIMIT = "mginf.limit"
BINOMIAL_GIVEN_TOTAL = "poisson.conditional-binomial"
MEMORYLESS = "exponential.memoryless"
MINIMUM = "exponential.minimum"
RACE = "exponential.race"
