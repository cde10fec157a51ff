"""A link of someone's working, and the judgement of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from symbolic.derivation import Sample
from symbolic.written import Node

StepStatus = Literal["proved", "rounded", "numeric", "refuted", "undecided", "skipped"]
CONFIRMED = ("proved", "rounded", "numeric")


@dataclass(frozen=True)
class Counterexample:
    """A point, with its coordinates as exact fractions, and the values of the two sides there."""

    point: dict[str, str]
    left: str
    right: str

    @classmethod
    def of(cls, sample: Sample) -> Counterexample:
        return cls({name: str(value) for name, value in sample.point}, sample.left, sample.right)

    def __str__(self) -> str:
        where = ", ".join(f"{name} = {value}" for name, value in self.point.items())
        values = f"the left side is {self.left} and the right side is {self.right}"
        return f"at {where}, {values}" if where else values


@dataclass(frozen=True)
class Finding:
    """It is `conditional` if it rests on the text's own definitions, laws or conditions."""

    status: StepStatus
    reason: str = ""
    counterexample: Counterexample | None = None
    hint: str = ""
    conditional: bool = False

    @property
    def confirmed(self) -> bool:
        return self.status in CONFIRMED


def skipped(reason: str) -> Finding:
    return Finding("skipped", reason)


@dataclass(frozen=True)
class Link:
    """What the layout and the words nearby say of `left relation right`.

    It `opens` its chain, which may be a `calculation`, or be introduced as something to `solve`.
    `doubt` is a reason never to refute it. It is `loose` if its left side was reached by rounding.
    """

    left: tuple[Node, ...]
    relation: str
    right: tuple[Node, ...]
    line: int
    opens: bool = False
    leads: bool = False
    calculation: bool = False
    solve: bool = False
    loose: bool = False
    doubt: str = ""
    after: str = ""
    earlier: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Step:
    """`left` and `right` are as typed. `line` is where the sign stands; `cell` is a notebook's."""

    line: int
    status: StepStatus
    left: str
    relation: str
    right: str
    reason: str = ""
    hint: str = ""
    counterexample: Counterexample | None = None
    cell: int | None = None
    sides: tuple[Node | None, Node | None] = field(default=(None, None), repr=False)
    opens: bool = field(default=True, repr=False)
    conditional: bool = field(default=False, repr=False)

    @property
    def text(self) -> str:
        return f"{self.left} {SHOWN.get(self.relation, self.relation)} {self.right}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "cell": self.cell,
            "status": self.status,
            "left": self.left,
            "relation": self.relation,
            "right": self.right,
            "reason": self.reason or None,
            "hint": self.hint or None,
            "counterexample": self.counterexample and vars(self.counterexample).copy(),
        }


SHOWN = {"approx": "≈", "iff": "⇔", "implies": "⇒", "<=": "≤", ">=": "≥", "!=": "≠"}
