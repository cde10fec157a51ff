"""What `audit` returns: the steps, a summary, and the working with each step marked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from queueproof.auditing.steps import CONFIRMED, SHOWN, Step
from queueproof.results import Presentable
from reports.document import (
    Block,
    Calculation,
    Code,
    Directive,
    Document,
    Heading,
    Items,
    Line,
    Mark,
    Paragraph,
    Span,
    Strong,
)

_STATUSES = (*CONFIRMED, "refuted", "undecided", "skipped")
_LONGEST_SHOWN = 300


@dataclass(frozen=True, repr=False)
class Audit(Presentable):
    """The steps of one document, in order. It is true if none is refuted."""

    steps: tuple[Step, ...]
    name: str = ""

    @property
    def refuted(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.status == "refuted")

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(step.status for step in self.steps)
        return {status: found[status] for status in _STATUSES}  # type: ignore[index]

    def __bool__(self) -> bool:
        return not self.refuted

    @property
    def summary(self) -> str:
        counts = self.counts
        if not self.steps:
            return "no steps found"
        checked = len(self.steps) - counts.pop("skipped")
        parts = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        total = f"{checked} {'step' if checked == 1 else 'steps'} checked"
        return f"{total}{f' ({parts})' if parts else ''}, {len(self.steps) - checked} skipped"

    def place(self, step: Step) -> str:
        return f"{self.name}:{step.line}" if self.name else f"line {step.line}"

    def describe(self, step: Step) -> str:
        """Lines for a terminal or a log, which begin with `file:line`."""
        cell = f" (cell {step.cell})" if step.cell else ""
        lines = [f"{self.place(step)}: {step.status}{cell}: {_short(step.text)}"]
        lines += [step.reason] * bool(step.reason) + [f"Hint: {step.hint}"] * bool(step.hint)
        return "\n    ".join("".join(c if c.isprintable() else "�" for c in line) for line in lines)

    def to_dict(self) -> dict[str, Any]:
        steps = [step.to_dict() for step in self.steps]
        return {"file": self.name or None, "counts": self.counts, "steps": steps}

    def document(self) -> Document:
        blocks: list[Block] = [Directive("off"), Paragraph(f"{self.summary.capitalize()}.")]
        if self.refuted:
            blocks += [Heading("Refuted steps"), Items([_remark(step) for step in self.refuted])]
        if self.steps:
            blocks.append(Heading("The working"))
        for chain in self._chains():
            blocks += _marked(chain)
        return Document(f"Audit of {self.name}" if self.name else "Audit", blocks)

    def _chains(self) -> Iterator[list[Step]]:
        chain: list[Step] = []
        for step in self.steps:
            if chain and (step.opens or step.left != chain[-1].right):
                yield chain
                chain = []
            chain.append(step)
        if chain:
            yield chain

    def __repr__(self) -> str:
        return f"<Audit: {self.summary}>"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN - 1]}…"


def _where(step: Step) -> str:
    return f"cell {step.cell}, line {step.line}" if step.cell else f"line {step.line}"


def _remark(step: Step) -> list[Span]:
    hint: list[Span] = [" ", Strong("Hint:"), f" {step.hint}"] if step.hint else []
    reason = f": {step.reason}." if step.reason else "."
    return [f"{_where(step).capitalize()}, ", Mark(step.status), reason, *hint]


def _marked(chain: list[Step]) -> Iterator[Block]:
    """The chain as it was read, or as it was typed if a side of it could not be read."""
    start, rights = chain[0].sides[0], [step.sides[1] for step in chain]
    if start is None or None in rights:
        yield Paragraph(Code(_short(chain[0].left)))
        yield Items(
            [
                [
                    Code(_short(f"{SHOWN.get(step.relation, step.relation)} {step.right}")),
                    " ",
                    *_remark(step),
                ]
                for step in chain
            ]
        )
        return
    lines = [
        Line(step.relation, right, [Mark(step.status), f", {_where(step)}"])
        for step, right in zip(chain, rights, strict=True)
        if right is not None
    ]
    yield Calculation(start, lines)
    if remarks := [_remark(step) for step in chain if step.reason]:
        yield Items(remarks, small=True)
