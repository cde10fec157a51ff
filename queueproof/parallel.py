"""Sharing work between processes."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MOST_JOBS_BY_DEFAULT = 2
"""Each process holds its own SymPy, so each further one costs about 100 MB."""


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_JOBS_BY_DEFAULT)


def mapped(work: Callable[[Item], Outcome], items: Sequence[Item], jobs: int) -> Iterator[Outcome]:
    """`map(work, items)`, in other processes if there is work for more than one."""
    return in_processes(work, items, jobs) if min(jobs, len(items)) > 1 else map(work, items)


def in_processes(
    work: Callable[[Item], Outcome], items: Sequence[Item], jobs: int
) -> Iterator[Outcome]:
    """The outcomes in order. A process that dies raises `BrokenProcessPool`."""
    # A fork shares the imports, but is safe only on Linux and with no thread but our watchdog.
    others = [thread for thread in threading.enumerate() if thread.name != "time-limit"]
    forks = sys.platform == "linux" and len(others) == 1
    context = multiprocessing.get_context("fork" if forks else "spawn")
    pool = ProcessPoolExecutor(min(jobs, len(items)), context, initializer=_stop_quietly)
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def _stop_quietly() -> None:
    """On Ctrl-C a worker just ends; its parent does the talking."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
