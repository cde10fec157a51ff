"""Inference: shared passes against a Γ for each customer, and a log of a million rows."""

import sys
import tempfile
from pathlib import Path

from measure import process, python, row, seconds
from simulation import services, stamp

from queueproof import CongestionPeriod, gamma

READ = """
import csv, datetime as dt, sys
rows = csv.reader(open({path!r})); next(rows)
times = [(dt.datetime.fromisoformat(a), dt.datetime.fromisoformat(b), s) for a, b, s in rows]
"""


def afresh(size, wait):
    """Equation (4) of the paper, once for each customer."""
    upper = [i / size for i in range(1, size + 1)]
    bounds = ([0.0] * j + [upper[j] - wait / size] * (size - j) for j in range(size))
    total = sum(float(gamma(lower, upper, method="float")) for lower in bounds)
    return total / size / float(gamma(upper=upper, method="float"))


def passes(size=300, wait=10):
    found = []
    baseline = seconds(lambda: found.append(afresh(size, wait)), 1)
    measure = seconds(lambda: found.append(CongestionPeriod(range(1, size + 1)).wait_cdf(wait)))
    assert abs(found[0] - found[-1]) < 1e-8
    row(f"the law of the wait, {size} customers", measure, baseline, faster=10)


def log(name, rows):
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "log.csv"))
        with open(path, "w") as file:
            file.write("start,end,server\n")
            file.writelines(f"{stamp(a)},{stamp(b)},{server}\n" for a, b, server, *_ in rows)
        baseline, _ = python(READ.format(path=path))
        report = str(Path(folder, "report.html"))
        spent, peak = process([sys.executable, "-m", "queueproof", "infer", path, "-o", report])
    row(f"{name}, against reading it", spent, baseline)
    row(f"{name}, against a minute", spent, 60, at_most=1)
    row(f"{name}, memory", peak, 1000, unit="MB", at_most=1)


if __name__ == "__main__":
    passes()
    log("a million rows, load 0.8", services(48, 20, 3, size=1_000_000))
    log("a million rows, load 0.97", services(19.4, 20, size=1_000_000))
