"""The time and memory of `--help`, `prove` and `report`, each in a fresh process."""

import re
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from measure import python, row

PROVE_SECONDS, REPORT_MEGABYTES = 30, 300


def family_megabytes(pid: int) -> float:
    """What a process and its children hold, with shared pages counted once. Linux only."""
    with suppress(OSError, TypeError):
        own = int(re.search(r"Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1])
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return own * 1024 / 1e6 + sum(map(family_megabytes, map(int, children)))
    return 0.0


def run(*arguments: str) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor, and the peak megabytes of all its processes."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    start, peak = time.perf_counter(), 0.0
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "queueproof", *arguments]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as child:
            while child.poll() is None:
                peak = max(peak, family_megabytes(child.pid))
                time.sleep(0.2)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return time.perf_counter() - start, cpu, peak


if __name__ == "__main__":
    row("--help, against importing SymPy", run("--help")[1], python("import sympy")[0], at_most=1)
    clock, cpu, _ = run("prove")
    row("prove on two cores, against the budget", clock, PROVE_SECONDS, at_most=1)
    row("its processor time, against two cores' budget", cpu, 2 * PROVE_SECONDS, at_most=1)
    _, report_cpu, megabytes = run("report")
    row("report as .tex, .html and .pdf, against prove", report_cpu, cpu, at_most=2)
    if megabytes:
        row("its memory, all processes together", megabytes, REPORT_MEGABYTES, unit="MB", at_most=1)
