"""M/M/c, with or without limits on room and population. The number present is a birth-death chain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

import sympy as sp

from derivations.chains import exhibits
from derivations.chains.ladder import Ladder, N
from derivations.chains.numeric import Twin
from derivations.chains.steady import steady_move
from derivations.laws import Law
from derivations.laws.base import fresh
from derivations.laws.discrete import Fixed
from derivations.probability.cases import exactly
from derivations.questions.rule import Restating
from derivations.questions.topic import Move, Unsolvable
from derivations.queues.facts import LITTLE, PASTA, QUEUE
from derivations.queues.general import BusyMoment
from derivations.queues.queue import (
    ZERO,
    Counts,
    InService,
    NoWait,
    Queue,
    WaitThenService,
    moment_asked,
    tail_asked,
)
from derivations.renewal.facts import RENEWAL_REWARD
from symbolic.assumptions import Context
from symbolic.convert import relate
from symbolic.derivation import Exhibit
from symbolic.rules import Rewrite
from symbolic.rules.base import shown
from symbolic.terms import Statistic, expectation, probability, ranged, substitute
from symbolic.written import Node

if TYPE_CHECKING:
    from derivations.questions.work import Work


class Markovian(Queue):
    ladder: Ladder

    def with_room(
        self, speed: sp.Expr, servers: sp.Expr, top: sp.Expr, population: sp.Expr, twin: Twin
    ) -> Self:
        self.speed, self.servers, self.top, self.twin = speed, servers, top, twin
        self.population = population
        working = 1 if servers == 1 else N if servers == top else sp.Min(N, servers, evaluate=False)
        arriving = self.rate if population == sp.oo else (population - N) * self.rate
        self.ladder = Ladder(arriving, working * speed, top)
        return self

    def holding(self, state: sp.Expr | int) -> sp.Expr:
        return probability(relate(self.count, "=", sp.sympify(state)))

    def index(self, like: str, *around: sp.Basic) -> sp.Symbol:
        return fresh(like, self.ladder.up, self.ladder.down, self.top, *around)

    @property
    def admitted(self) -> sp.Expr:
        if self.population == sp.oo:
            room = 1 if self.top == sp.oo else probability(relate(self.count, "<", self.top))
            return self.rate * room
        if self.population == self.top:
            return self.rate * expectation(self.population - self.count)
        n = self.index("n")
        return ranged(
            sp.Sum, substitute(self.ladder.up, {N: n}) * self.holding(n), n, 0, self.top - 1
        )

    def seen(self, body: sp.Expr, n: sp.Symbol, first: sp.Expr) -> sp.Expr:
        """The mean of `body` over the admitted customers who find n ≥ `first` present."""
        if self.top == sp.oo:
            return ranged(sp.Sum, body * self.holding(n), n, first, sp.oo)
        rate, pace = substitute(self.ladder.up, {N: n}).as_independent(n, as_Add=False)
        entering = ranged(sp.Sum, body * pace * self.holding(n), n, first, self.top - 1)
        return rate * entering / self.admitted

    def rules(self) -> Iterator[Rewrite]:
        yield from (
            Waiting(),
            Present(),
            InService(),
            Counts(),
            Little(),
            NoWait(),
            Delayed(),
            Stages(),
        )
        yield from (WaitThenService(), ThenServed(), BusyCycle())
        if self.top == sp.oo:
            yield BusyMoment()

    def move(self, term: Statistic, context: Context, work: Work) -> Move | None:
        self._settle_special_points(term, context)
        if move := steady_move(term, self, context, work):
            return move
        whole = term.condition == sp.true and work.line != term and not term.has(self.service)
        density = term.name == "pdf" and term.operands[1].is_Symbol
        if whole and (density or term.name in {"P", "E"}):
            if cited := work.apart(term, context, generally=density):
                return cited
        move = super().move(term, context, work)
        if move is None and term.has(self.busy) and term.name in {"P", "pdf"}:
            raise Unsolvable(f"of the busy period {shown(self.busy)}, only the moments are solved")
        return move

    def _settle_special_points(self, term: Statistic, context: Context) -> None:
        """Split the question where two rates meet, rather than carry cases through each line."""
        pace = self.servers * self.speed
        if self.top == sp.oo:
            if self.servers != 1 and tail_asked(term, self.stay, context) is not None:
                exactly(context, pace - self.rate, "=", self.speed)
        elif self.population == sp.oo and not (self.top - self.servers).is_Integer:
            exactly(context, self.rate, "=", pace)

    def law_of(self, term: sp.Expr, context: Context) -> Law:
        if term == self.wait and self.top == self.servers:
            return Fixed(ZERO)
        law = super().law_of(term, context)
        law.regular = law.regular or term == self.stay
        return law

    def measure(self, term: Node, point: Mapping[str, Fraction]) -> tuple[Any, Any] | None:
        return self.twin.measure(term, point)

    def measures(self, context: Context) -> tuple[tuple[str, sp.Expr], ...]:
        admitted = () if self.top == sp.oo else (("admitted rate", self.admitted),)
        return (*super().measures(context), *admitted)

    def exhibits(self, context: Context) -> tuple[Exhibit, ...]:
        return tuple(exhibits.of_ladder(self.ladder, context))


class Waiting(Restating):
    """E(Lqᵏ) = Σ (n − c)ᵏ Pₙ, over n > c."""

    about, rests = Markovian, (QUEUE,)
    words = "those beyond the number of servers wait"

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        order, n = moment_asked(term, queue.waiting), queue.index("n", *context.facts)
        if order is None:
            return None
        if queue.top == queue.servers:
            return ZERO
        body = (n - queue.servers) ** order * queue.holding(n)
        return ranged(sp.Sum, body, n, queue.servers, queue.top)


class Present(Restating):
    """E(L) = E(Lq) + E(Ls). With several servers, this is shorter than the sum over the states."""

    about, rests, words = Markovian, (QUEUE,), "those who wait, and those in service"

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        if moment_asked(term, queue.count) != 1 or queue.servers == 1 or queue.population != sp.oo:
            return None
        return expectation(queue.waiting) + expectation(queue.served)


class Little(Restating):
    """E(W) = E(L)/λ and E(Wq) = E(Lq)/λ, where λ is the rate of admitted customers."""

    about, rests = Markovian, ("little.sample-path", LITTLE, PASTA)
    words = "Little's law, with the rate of the customers who get in"

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        for time, number in ((queue.stay, queue.count), (queue.wait, queue.waiting)):
            if moment_asked(term, time) == 1 and (time == queue.wait or queue.servers == 1):
                return expectation(number) / queue.admitted
        return None


class Delayed(Restating):
    """P(Wq > 0) is the share of the admitted customers who find every server busy."""

    about, rests = Markovian, ("pasta.poisson-arrivals", PASTA)
    words = "a customer waits on finding every server busy; arrivals see each state in proportion to its rate of arrivals"

    def describe(self, term: sp.Basic, context: Context) -> str:
        queue = context.model.sources_of(term)[0]  # type: ignore[union-attr]
        words = "a customer waits on finding every server busy, and Poisson arrivals see the steady state"
        return self.cited(words) if queue.population == sp.oo else self.reason

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        if term.name != "P" or tail_asked(term, queue.wait, context) != 0:
            return None
        if queue.top == queue.servers:
            return ZERO
        return queue.seen(sp.S.One, queue.index("n", *context.facts), queue.servers)


class Stages(Restating):
    """Who finds n ≥ c present waits for n − c + 1 departures, each at the rate cμ: an Erlang time.

    With one server, the time in the system is likewise n + 1 services.
    """

    about, rests = Markovian, ("pasta.poisson-arrivals", "poisson.erlang", PASTA, QUEUE)
    words = "condition on the number that an arrival finds; the time is then Erlang"

    def describe(self, term: sp.Basic, context: Context) -> str:
        integral = isinstance(self.rewrite(term, context), sp.Integral)
        return "the tail is the integral of the density" if integral else self.reason

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        time = queue.stay if queue.servers == 1 and term.has(queue.stay) else queue.wait
        point, order = tail_asked(term, time, context), moment_asked(term, time)
        if point is None and order is None:
            return None
        if time == queue.wait and queue.top == queue.servers:
            return None if term.name == "pdf" else ZERO
        n, j, u = (queue.index(name, term, *context.facts) for name in "nju")
        first, pace = queue.servers if time == queue.wait else ZERO, queue.servers * queue.speed
        if order is not None:
            body = sp.Mul(*(n - first + i for i in range(1, order + 1))) / pace**order
        elif term.name == "pdf":
            body = pace * _poisson(pace * point, n - first)
        elif queue.top == sp.oo:
            return ranged(sp.Integral, Statistic("pdf", time, u, sp.true), u, point, sp.oo)
        else:
            body = ranged(sp.Sum, _poisson(pace * point, j), j, 0, n - first)
        return queue.seen(body, n, first)


def _poisson(mean: sp.Expr, count: sp.Expr) -> sp.Expr:
    return sp.exp(-mean) * mean**count / sp.factorial(count)


class ThenServed(Restating):
    """P(W > t) = P(Wq > t) + s(t) and pdf(W, t) = μ·s(t), where s(t) is the chance of being in
    service at t:  s(t) = P(Wq = 0)·exp(−μt) + ∫₀ᵗ pdf(Wq, u)·exp(−μ(t − u)) du.
    """

    about, rests = Markovian, (QUEUE,)
    words = "condition on the wait, which an independent exponential service follows"

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        point = tail_asked(term, queue.stay, context)
        if point is None:
            return None
        u, speed = queue.index("u", term, *context.facts), queue.speed
        served = probability(relate(queue.wait, "=", ZERO)) * sp.exp(-speed * point)
        if queue.top != queue.servers:
            later = Statistic("pdf", queue.wait, u, sp.true) * sp.exp(-speed * (point - u))
            served += ranged(sp.Integral, later, u, 0, point)
        if term.name == "pdf":
            return speed * served
        return probability(relate(queue.wait, ">", point)) + served


class BusyCycle(Restating):
    """Busy and idle periods alternate, so E(B)/E(idle) = P(L > 0)/P(L = 0)."""

    about, rests = Markovian, (RENEWAL_REWARD,)
    words = "busy and idle periods alternate, so their means are as their shares of the time"

    def restate(self, term: Statistic, queue: Markovian, context: Context) -> sp.Expr | None:
        if moment_asked(term, queue.busy) != 1 or queue.servers != 1:
            return None
        return (1 - queue.holding(0)) / (substitute(queue.ladder.up, {N: ZERO}) * queue.holding(0))
