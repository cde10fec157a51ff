"""Renewal processes: the age, the residual life and the spread, in the long run."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from derivations.questions.model import Declared
    from derivations.questions.topic import Declaration, Source
    from symbolic.assumptions import Context


def declare(declaration: Declaration, model: Declared, context: Context) -> Source | None:
    if declaration.head != "Renewal":
        return None
    from derivations.renewal.process import Renewal

    return Renewal(declaration, model, context)
