"""The time and memory of `--help`, `prove` and `report`, each in a fresh process."""

import sys
import tempfile
import time

from measure import process, python, row

PROVE_SECONDS, REPORT_MEGABYTES = 30, 300


def run(*arguments: str) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor, and the largest process's megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        cpu, megabytes = process([sys.executable, "-m", "queueproof", *arguments], cwd=folder)
        return time.perf_counter() - start, cpu, megabytes


if __name__ == "__main__":
    row("--help, against importing SymPy", run("--help")[1], python("import sympy")[0], at_most=1)
    clock, cpu, _ = run("prove", "--jobs", "2")
    row("prove on two cores, against the budget", clock, PROVE_SECONDS, at_most=1)
    row("its processor time, against two cores' budget", cpu, 2 * PROVE_SECONDS, at_most=1)
    _, report_cpu, megabytes = run("report", "--jobs", "2")
    row("report as .tex, .html and .pdf, against prove", report_cpu, cpu, at_most=2)
    row(
        "its memory, three processes at most", 3 * megabytes, REPORT_MEGABYTES, unit="MB", at_most=1
    )
