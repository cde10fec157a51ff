"""Queues in steady state: the Markovian ones, from the birth-death chain, and M/G/1."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from derivations.questions.model import Declared
    from derivations.questions.topic import Declaration, Source
    from symbolic.assumptions import Context


def declare(declaration: Declaration, model: Declared, context: Context) -> Source | None:
    if "/" not in declaration.head:
        return None
    from derivations.queues.kendall import read_queue

    return read_queue(declaration, model, context)
