"""The time that `audit` takes should grow in proportion to the document."""

from itertools import count

from measure import row, seconds

from queueproof import audit

SECTION = r"""
\section{Queue K}
A ticket costs \$K. Let $\lambda = K$ and write $\rho = \lambda/\mu$. Then
\begin{align*}
L &= \sum_{n=0}^\infty K n (1-\rho) \rho^n && \text{(by definition)} \\
  &= \frac{K \rho}{1-\rho} \\
  &= \frac{K}{1+\rho} - K
\end{align*}
and $\int_0^t e^{-K u}\,du = \frac{1 - e^{-K t}}{K}$, while $K + 1/3 \approx K.33$.
"""
PROSE = "Nothing here is mathematics, though it costs $5 or $9 and opens a \\[ bracket.\n"

# No section is used twice, so that no cache helps the longer document.
numbers = count(3)


def working(sections: int) -> None:
    text = "".join(SECTION.replace("K", str(next(numbers))) for _ in range(sections))
    assert len(audit(text, given="0 < rho < 1", format="tex").refuted) == sections


def main() -> None:
    working(2)
    short, long = (seconds(lambda size=size: working(size), repeat=1) for size in (20, 200))
    row("200 sections of working against 20", long, short, at_most=12)
    short, long = (seconds(lambda n=n: audit(PROSE * n, format="md")) for n in (5_000, 50_000))
    row("50,000 lines of prose against 5,000", long, short, at_most=12)


if __name__ == "__main__":
    main()
