"""What the benchmarks share: a timer, a gauge of peak memory, and one printed row a measure."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence

# A child's peak starts from its parent's, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def seconds(work: Callable[[], object], repeat: int = 3) -> float:
    """The least processor time of `repeat` runs, which other load disturbs less than the clock."""
    times = []
    for _ in range(repeat):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def process(command: Sequence[str], cwd: str | None = None) -> tuple[float, float]:
    """The processor seconds and the peak megabytes of a command that must succeed."""
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    done = subprocess.run(launcher, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True)
    spent, peak = map(float, done.stdout.split())
    return spent, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def python(code: str) -> tuple[float, float]:
    """`process`, for Python source in a fresh interpreter."""
    return process([sys.executable, "-c", code])


def row(
    name: str,
    measure: float,
    baseline: float,
    *,
    unit: str = "s",
    at_most: float | None = None,
    faster: float | None = None,
) -> None:
    """Print a measure against its baseline.

    The target is a ratio measure/baseline of `at_most`, or a ratio baseline/measure of `faster`.
    """
    ratio = measure / baseline if faster is None else baseline / measure
    target = ""
    if faster is not None:
        target = f"target at least {faster:g}: {'met' if ratio >= faster else 'MISSED'}"
    elif at_most is not None:
        target = f"target at most {at_most:g}: {'met' if ratio <= at_most else 'MISSED'}"
    print(
        f"{name:<52} {measure:>9.4g} {unit:<2}  baseline {baseline:>9.4g} {unit:<2}  "
        f"{'ratio' if faster is None else 'speed-up':>8} {ratio:>8.4g}  {target}",
        flush=True,
    )
