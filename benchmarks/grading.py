"""Marking 500 students on 20 problems, a third of the answers distinct, and ten times as many."""

import csv
import random
import sys
import tempfile
import time
from pathlib import Path

from measure import process, row

STUDENTS, PROBLEMS = 500, 20
SECONDS, MEGABYTES = 30, 500

# A key, its assumption, and ways to answer. Each {k} is filled in to make an answer distinct.
KINDS = [
    ("{p}*exp(-2)", "", ["{p}e^-2", "{p}/e^2 + {k} - {k}", "{k}e^{{-2}}", "0.{k}", "1 - {k}/e^2"]),
    (
        "{p}*rho/(1 - rho)",
        "0 < rho < 1",
        ["{p}ρ/(1-ρ)", "{k}*{p}ρ/({k} - {k}ρ)", r"\frac{{{k}\rho^2}}{{1-\rho}}", "{k}/(1-rho)"],
    ),
    (
        "(lambda*t)^n*exp(-lambda*t)/n!/{p}",
        "n integer >= 0",
        ["e^(-λt)(λt)^n/({p} n!)", "{k}λ^n t^n/({k}*{p} n! e^(λt))", "e^(-λt)(λt)^n/({k} n!)"],
    ),
    ("80/{p}", "", ["80/{p}", "80*{k}/({p}*{k})", "{k}/243", "{k}%", "({k}"]),
]


def write_class(folder: Path, students: int) -> None:
    rng = random.Random(1)
    problems, columns = ["format_version = 1"], []
    for index in range(PROBLEMS):
        key, assume, forms = KINDS[index % len(KINDS)]
        p = index + 3
        problems.append(f"[[problem]]\nkey = '{key.format(p=p)}'")
        problems += [f"assume = '{assume}'"] if assume else []
        distinct = [rng.choice(forms[1:]).format(p=p, k=k + 2) for k in range(students // 3)]
        common = [forms[0].format(p=p), *distinct[:5]]
        columns.append(distinct + rng.choices(common, k=students - len(distinct)))
        rng.shuffle(columns[-1])
    (folder / "set.toml").write_text("\n".join(problems), encoding="utf-8")
    with (folder / "answers.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["student", *range(1, PROBLEMS + 1)])
        writer.writerows([f"s{i}", *cells] for i, cells in enumerate(zip(*columns, strict=True)))


def mark(students: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor, and the largest process's megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        write_class(Path(folder), students)
        command = [sys.executable, "-m", "queueproof", "grade", "set.toml", "answers.csv"]
        start = time.perf_counter()
        cpu, megabytes = process([*command, "--jobs", "2"], cwd=folder)
        return time.perf_counter() - start, cpu, megabytes


if __name__ == "__main__":
    clock, cpu, megabytes = mark(STUDENTS)
    row("500 x 20 on two cores, against the budget", clock, SECONDS, at_most=1)
    row("its processor time, against two cores' budget", cpu, 2 * SECONDS, at_most=1)
    row("memory of three processes, at most", 3 * megabytes, MEGABYTES, unit="MB", at_most=1)
    if "--quick" not in sys.argv:
        row("5,000 x 20, against 500 x 20", mark(10 * STUDENTS)[1], cpu, at_most=10)
