"""Sections 2.1 to 2.4 of Jones and Larson: each law in a period is a ratio of two Γ's."""

from fractions import Fraction

from derivations.catalogue import theorem
from derivations.gamma.rules import Factorwise
from derivations.inference import worked
from derivations.inference.model import (
    ABOVE,
    ON_TIME,
    SETTING,
    certain_outcome,
    conclude,
    every,
    from_one_on,
    give_count,
    give_order,
    period_model,
    tabulate,
)
from derivations.inference.period import CongestionPeriod
from symbolic.derivation import Derivation
from symbolic.proof import Proof
from symbolic.rules import ShiftIndex, SplitSum, Telescope, Termwise, Use

_STARTS = (1, 2, 3)
_WAITS = [Fraction(halves, 2) for halves in range(1, 6)]


@theorem("inference.max-wait", example=worked.max_wait)
def max_wait() -> Derivation:
    proof = period_model(
        "inference.max-wait",
        "The longest wait in a congestion period",
        SETTING + "With service in order of arrival, we find the law of the longest wait $D_N$.",
        "tau > 0",
        "max(t_i - tau, 0)",
    )
    brief = every("t_i - X_i < tau")
    proof.given(
        "longest wait",
        f"indicator(D_N < tau) = {brief}",
        note="The $i$-th to arrive is the $i$-th to be served, and so waits for $t_i - X_i$.",
    )
    proof.chain(
        "event",
        f"indicator(D_N < tau) * {every(ON_TIME)}",
        (f"{brief} * {every(ON_TIME)}", Use("longest wait")),
        (every("max(t_i - tau, 0) < X_i <= t_i"), Factorwise()),
        (every(ABOVE), Use("bounds")),
    )
    conclude(proof, "D_N < tau", "indicator(D_N < tau)")
    certain_outcome(proof, "P(D_N < tau | C) = indicator(D_N < tau)", "D_N = (N + 2)/3")
    rows = [[wait, CongestionPeriod(_STARTS).max_wait_cdf(wait)] for wait in _WAITS]
    tabulate(proof, "the law of the longest wait.", ("$tau$", "$P(D_N < tau | C)$"), rows)
    return proof.build()


@theorem("inference.wait", example=worked.wait)
def wait() -> Derivation:
    proof = period_model(
        "inference.wait",
        "Each customer's wait in a congestion period",
        SETTING + "With service in order of arrival, we find the law of the $j$-th customer's "
        "wait $W_j$. That of a queued customer at random is the average over $j$.",
        "j integer >= 1; j <= N; tau > 0",
        "0 if i < j else max(t_j - tau, 0)",
    )
    give_order(proof)
    proof.given("wait", "W_j = t_j - X_j", note="The $j$-th to arrive is the $j$-th to be served.")
    proof.chain(
        "event",
        f"indicator(W_j < tau) * {every(ON_TIME)}",
        (f"indicator(t_j - tau < X_j) * {every(ON_TIME)}", Use("wait")),
        *from_one_on("t_j - tau", "j - 1", "j"),
    )
    conclude(proof, "W_j < tau", "indicator(W_j < tau)")
    certain_outcome(proof, "P(W_j < tau | C) = indicator(W_j < tau)", "W_j = (j + 2)/3")
    period = CongestionPeriod(_STARTS)
    rows = [[x, *(period.wait_cdf(x, j) for j in (1, 2, 3, None))] for x in _WAITS]
    header = ("$tau$", *(f"$P(W_{j} < tau | C)$" for j in (1, 2, 3)), "at random")
    tabulate(proof, "the laws of the waits.", header, rows)
    return proof.build()


@theorem("inference.max-queue", example=worked.max_queue)
def max_queue() -> Derivation:
    proof = period_model(
        "inference.max-queue",
        "The longest queue in a congestion period",
        SETTING + "In whatever order they are served, we find the law of the longest queue $L_N$.",
        "M integer >= 1; M <= N",
        "0 if i <= M else t_{i - M}",
    )
    give_count(proof)
    proof.given("positive", "t_i > 0", where="i integer >= 1; i <= N")
    short = every("A(t_i) < i + M", "1", "N - M")
    proof.given(
        "longest queue",
        f"indicator(L_N <= M) = {short}",
        note="The queue peaks just before a start of service. Before the $i$-th it is "
        "$A(t_i) - (i - 1)$, which cannot exceed $M$ before any of the last $M$.",
    )
    later = every("t_{i - M} < X_i", "M + 1")
    proof.chain(
        "event",
        f"indicator(L_N <= M) * {every(ON_TIME)}",
        (f"{short} * {every(ON_TIME)}", Use("longest queue")),
        (
            f"{every('t_i < X_{i + M}', '1', 'N - M')} * {every(ON_TIME)}",
            Use("count", x="t_i", n="i + M"),
        ),
        (f"{later} * {every(ON_TIME)}", ShiftIndex("i = i + M")),
        (f"{later} * {every(ON_TIME, '1', 'M')} * {every(ON_TIME, 'M + 1')}", SplitSum("M + 1")),
        (f"{every(ABOVE, '1', 'M')} * {every(ABOVE, 'M + 1')}", Factorwise(Use("bounds"))),
        (every(ABOVE), SplitSum("M + 1").because("join the two products")),
    )
    conclude(proof, "L_N <= M", "indicator(L_N <= M)")
    certain_outcome(proof, "P(L_N <= M | C) = indicator(L_N <= M)", "L_N = floor((N + 8)/6)")
    rows = [[Fraction(most), CongestionPeriod(_STARTS).max_queue_cdf(most)] for most in (1, 2, 3)]
    tabulate(proof, "the law of the longest queue.", ("$M$", "$P(L_N <= M | C)$"), rows)
    return proof.build()


@theorem("inference.queue-length", example=worked.queue_length)
def queue_length() -> Derivation:
    proof = period_model(
        "inference.queue-length",
        "The queue at each departure",
        SETTING + "In whatever order they are served, we find the law of the number $Q_m$ left "
        "waiting at the $m$-th departure. Over the period, as many arrivals find a queue of any "
        "length as departures leave one, so the average over $m$ is also what arrivals see.",
        "m integer >= 1; k integer >= 0; m + k < N",
        "0 if i <= m + k else t_m",
    )
    give_order(proof)
    give_count(proof)
    proof.given("positive", "t_m > 0")
    proof.given(
        "queue",
        "Q_m <= k iff A(t_m) < m + k + 1",
        note="Of the $A(t_m)$ who have come, $m$ have begun service.",
    )
    proof.chain(
        "event",
        f"indicator(Q_m <= k) * {every(ON_TIME)}",
        (f"indicator(A(t_m) < m + k + 1) * {every(ON_TIME)}", Use("queue")),
        (
            f"indicator(t_m < X_{{m + k + 1}}) * {every(ON_TIME)}",
            Use("count", x="t_m", n="m + k + 1"),
        ),
        *from_one_on("t_m", "m + k", "m + k + 1"),
    )
    conclude(proof, "Q_m <= k", "indicator(Q_m <= k)")
    _balance(proof)
    certain_outcome(
        proof,
        "P(Q_m <= k | C) = indicator(Q_m <= k)",
        "Q_m = A(t_m) - m",
        "L_n = min(n, 2N - n)",
    )
    period = CongestionPeriod(_STARTS)
    rows = [[Fraction(m), *[*period.queue_pmf(m), Fraction(0), Fraction(0)][:3]] for m in (1, 2, 3)]
    header = ("$m$", *(f"$P(Q_m = {k} | C)$" for k in range(3)))
    tabulate(proof, "the law of the queue at each departure.", header, rows)
    return proof.build()


def _balance(proof: Proof) -> None:
    proof.given(
        "empty at first",
        "L_0 = 0",
        note="$L_n$ is the queue after the $n$-th of the $2N$ arrivals and departures.",
    )
    proof.given("empty at last", "L_{2N} = 0")
    up, down = "indicator(L_{n - 1} <= k < L_n)", "indicator(L_n <= k < L_{n - 1})"
    proof.chain(
        "balance of flow",
        f"sum({up} - {down}, n, 1, 2N)",
        (
            "sum(indicator(k < L_n) - indicator(k < L_{n - 1}), n, 1, 2N)",
            Termwise().because("case by case"),
        ),
        ("indicator(k < L_{2N}) - indicator(k < L_0)", Telescope("indicator(k < L_{n - 1})")),
        ("0", Use("empty at last") & Use("empty at first")),
        note="Count the arrivals that find $k$ waiting, less the departures that leave $k$.",
        result=True,
    )
