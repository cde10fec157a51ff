"""The Poisson process, by its counts and by its arrival times.

Main results: `poisson.definitions`, `poisson.interarrivals` and `poisson.erlang`.
"""

from derivations.catalogue import theorem
from derivations.poisson import ArrivalsAsCounts
from derivations.poisson.theorems_binomial import BINOMIAL_LAW
from derivations.probability.facts import INTERARRIVALS, POISSON
from derivations.probability.rules import (
    Complement,
    ConditionOn,
    Distribution,
    IndependentIncrements,
    On,
    SameEvent,
)
from derivations.questions.solver import model
from symbolic.derivation import Derivation, Trusted
from symbolic.proof import Proof
from symbolic.rules import (
    Algebra,
    Antiderivative,
    Differentiate,
    Induction,
    SplitIntegral,
    StandardLimit,
    Use,
)

SLOTS = Trusted(
    "Counting by slots",
    "If two arrivals in a short slot have a probability that is negligible beside its length, the "
    "number of occupied slots tends in law to the number of arrivals as the slots shrink.",
)
RESTART = Trusted(
    "Strong Markov property",
    "A process that starts afresh at every fixed time does so at its own arrivals too, "
    "independently of all that went before.",
)

PROCESS = "N ~ PP(lambda)"
LAW = Distribution(using=POISSON)


def poisson(mean: str, count: str) -> str:
    return rf"e^(-{mean}) \frac{{({mean})^({count})}}{{({count})!}}"


def _erlang(n: str, t: str) -> str:
    return rf"lambda e^(-lambda {t}) \frac{{(lambda {t})^({n} - 1)}}{{({n} - 1)!}}"


@theorem("poisson.definitions")
def definitions() -> Derivation:
    proof = Proof(
        "poisson.definitions",
        "The two definitions of the Poisson process agree",
        "Both definitions ask for independent increments. The first adds that the counts are "
        "Poisson; call that process $N$. The second adds that the increments are stationary and "
        "that arrivals come one at a time, at rate $lambda$; call that process $M$. Each has the "
        "other's properties.",
        assume="k integer >= 0",
        model=model(PROCESS),
        functions="N M",
        sequences="X",
    )
    binomial = r"binomial(n, k) (\frac{lambda t}{n})^k (1 - \frac{lambda t}{n})^(n - k)"
    proof.given(
        "slots",
        "P(M(t) = k) = limit(P(X_n = k), n, oo)",
        where="n integer >= 1",
        note="Cut the time $t$ into $n$ equal slots, and let $X_n$ count those in which $M$ has an "
        "arrival.",
        trusts=SLOTS,
    )
    proof.given(
        "trials",
        f"P(X_n = k) = {binomial}",
        where="n integer >= k; n > lambda t",
        note="The slots are independent and alike, so they are trials.",
        trusts=BINOMIAL_LAW,
    )
    proof.instance(f"P(X_n = k) = {binomial}", "P(M(t) = k) = P(N(t) = k)")
    proof.chain(
        "stationary increments",
        "P(N(s + t) - N(s) = k)",
        (poisson("lambda t", "k"), LAW),
        ("P(N(t) = k)", LAW),
        note="The law of a count does not depend on where its interval starts.",
        result=True,
    )
    proof.chain(
        "rate",
        r"\lim_{h \to 0^+} \frac{P(N(h) = 1)}{h}",
        (r"\lim_{h \to 0^+} \frac{lambda h e^(-lambda h)}{h}", LAW),
        ("lambda", StandardLimit()),
        result=True,
    )
    proof.chain(
        "one at a time",
        r"\lim_{h \to 0^+} \frac{P(N(h) >= 2)}{h}",
        (r"\lim_{h \to 0^+} \frac{1 - P(N(h) <= 1)}{h}", Complement()),
        (r"\lim_{h \to 0^+} \frac{1 - e^(-lambda h) - lambda h e^(-lambda h)}{h}", LAW),
        ("0", StandardLimit()),
        note="Two or more arrivals in a short time $h$ have a probability that is negligible "
        "beside $h$.",
        result=True,
    )
    proof.chain(
        "Poisson counts",
        "P(M(t) = k)",
        ("limit(P(X_n = k), n, oo)", Use("slots")),
        (poisson("lambda t", "k"), Use("poisson.binomial-limit")),
        where="n integer >= 1",
        note="Conversely, the second definition gives Poisson counts.",
        result=True,
    )
    return proof.build()


@theorem("poisson.interarrivals")
def interarrivals() -> Derivation:
    proof = Proof(
        "poisson.interarrivals",
        "The gaps between arrivals are exponential",
        "The wait for the first arrival is exponential with rate $lambda$. So is each later gap, "
        "independently of the arrivals before it.",
        assume="n integer >= 1",
        model=model(PROCESS),
        functions="N",
    )
    proof.chain(
        "first gap",
        "P(N.T[1] > t)",
        ("P(N(t) = 0)", ArrivalsAsCounts().because("nobody has come by time $t$")),
        ("e^(-lambda t)", LAW),
        result=True,
    )
    straddle, joint = "P(N.T[n] <= s, N.T[n + 1] > t)", r"\frac{(lambda s)^n}{n!} e^(-lambda t)"
    proof.chain(
        "joint law",
        straddle,
        ("P(N(s) >= n, N(t) <= n)", ArrivalsAsCounts().because("in terms of the counts")),
        ("P(N(s) = n, N(t) - N(s) = 0)", SameEvent().because("a count never falls")),
        ("P(N(s) = n) P(N(t) - N(s) = 0)", IndependentIncrements(using=(POISSON, RESTART))),
        (f"{poisson('lambda s', 'n')} e^(-lambda (t - s))", LAW.because("both counts are Poisson")),
        (joint, Algebra()),
        where="s < t",
        note="For a later gap, find the joint law of the arrivals at its two ends.",
    )
    proof.chain(
        "joint density",
        f"-diff(diff({straddle}, t), s)",
        (f"-diff(diff({joint}, t), s)", Use("joint law")),
        (r"lambda^2 \frac{(lambda s)^(n - 1)}{(n - 1)!} e^(-lambda t)", Differentiate()),
        (
            f"({_erlang('n', 's')}) * (lambda e^(-lambda (t - s)))",
            Algebra("one factor for the time $s$, and one for the gap $t - s$"),
        ),
        where="s < t",
        note="Their joint density splits, and the gap's factor is the exponential density.",
        result=True,
    )
    return proof.build()


@theorem("poisson.erlang")
def erlang() -> Derivation:
    proof = Proof(
        "poisson.erlang",
        "The time of the $n$-th arrival has the Erlang density",
        "The $n$-th arrival comes after $n$ independent exponential gaps.",
        model=model(PROCESS),
        functions="N",
    )
    gaps = (POISSON, INTERARRIVALS)
    # Another route: the n-th arrival comes at t if one comes then, and n - 1 came before.
    proof.instance("pdf(N.T[n], t) = lambda P(N(t) = n - 1)")
    proof.chain(
        "first arrival",
        "pdf(N.T[1], t)",
        ("lambda e^(-lambda t)", Distribution(using=gaps)),
    )
    gap = "lambda e^(-lambda (t - x))"
    proof.chain(
        "one more gap",
        "pdf(N.T[n + 1], t)",
        (
            "integral(pdf(N.T[n], x) pdf(x + (N.T[n + 1] - N.T[n]), t), x, 0, oo)",
            ConditionOn("N.T[n]", using=gaps),
        ),
        (
            f"integral(pdf(N.T[n], x) {gap}, x, 0, t)",
            (
                SplitIntegral("t") & On("pdf(x + N.T[n + 1] - N.T[n], t)", Distribution(using=gaps))
            ).because("the gap is exponential, and cannot be negative"),
        ),
        (f"integral({_erlang('n', 'x')} {gap}, x, 0, t)", Use("hypothesis")),
        (
            r"lambda^(n + 1) e^(-lambda t) integral(\frac{x^(n - 1)}{(n - 1)!}, x, 0, t)",
            Algebra("the exponentials combine"),
        ),
        (r"lambda e^(-lambda t) \frac{(lambda t)^n}{n!}", Antiderivative("x^n/n!")),
        where="n integer >= 1",
        suppose=f"pdf(N.T[n], t) = {_erlang('n', 't')}",
        for_all="t",
        note="The next arrival comes one independent gap later.",
    )
    proof.chain(
        "Erlang density",
        "pdf(N.T[n], t)",
        (_erlang("n", "t"), Induction("n", "one more gap", base="first arrival", start=1)),
        where="n integer >= 1",
    )
    proof.plot(
        "The densities of the first four arrival times, at rate $1$.",
        "t",
        (0, 8),
        {f"$n = {n}$": f"e^(-t) t^{n - 1}/{n - 1}!" for n in range(1, 5)},
        label="density",
    )
    return proof.build()
