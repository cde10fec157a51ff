"""Writing one's own derivation, with the catalogue's rules and results at hand."""

from __future__ import annotations

from collections.abc import Iterable

from derivations import catalogue
from derivations.questions import solver
from queueproof.results import Result
from symbolic import checker, proof
from symbolic.deadline import OutOfTime, time_limit
from symbolic.errors import InputError


class Proof(proof.Proof):
    """A derivation of your own. `model` declares random terms in the question language."""

    def __init__(
        self,
        title: str,
        summary: str = "",
        *,
        assume: str | Iterable[str] = (),
        model: str = "",
        functions: str = "",
        sequences: str = "",
    ) -> None:
        conditions = [assume] if isinstance(assume, str) else list(assume)
        declared = solver.model("; ".join([*conditions, model])) if model else None
        super().__init__(
            "",
            title,
            summary,
            assume="; ".join(conditions),
            model=declared,
            functions=functions,
            sequences=sequences,
        )

    def check(self, *, seconds: float = 120) -> Result:
        """Check every step. A step that fails says why in its `objection`."""
        try:
            with time_limit(seconds):
                return Result(checker.check(self.build(), catalogue.checked))
        except OutOfTime:
            raise InputError(f"checking this proof takes more than {seconds:g} s") from None
