"""What the rules for chains take without proof, and the results that they embody."""

from symbolic.derivation import Trusted

MARKOV = Trusted(
    "Definition of a Markov chain",
    "Given its state at a fixed time or at a jump, the chain goes on as if it had started there, "
    "whatever came before. It moves from $i$ to $j$ at the rate that the generator gives.",
)
UNIQUE_LAW = Trusted(
    "Uniqueness of the stationary law",
    "If a chain is irreducible and does not explode, and a law satisfies its balance equations, "
    "then that law is the only one that does, and it is the limit from every start.",
)
FORWARD = Trusted(
    "Kolmogorov's forward equations",
    "The transition probabilities of a finite chain are the only solution of the forward "
    "equations that starts from the identity.",
)
MINIMAL = Trusted(
    "Hitting probabilities and times",
    "They are the least non-negative solution of the first-step equations. On finitely many "
    "states, all of which can reach the goal, that is the only solution.",
)

HOLDING = "ctmc.holding-and-jumps"
BALANCE = "ctmc.balance"
PRODUCT_FORM = "ctmc.birth-death"
