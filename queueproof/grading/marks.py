"""The records of a marked class."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from symbolic.written import Node

FOR_A_PERSON = frozenset({"numeric", "undecided", "unreadable"})


@dataclass(frozen=True, slots=True)
class Judgement:
    """What one text earns as the answer to one problem, whoever gave it.

    `status` is a verdict of `check`, or `blank`, `truncated`, `shown` or `incomplete`.
    Wrong answers that may be equal have the same `fingerprint`.
    """

    status: str
    accepted: bool = False
    comment: str = ""
    reading: Node | None = None
    fingerprint: str = ""
    doubt: str = ""


@dataclass(frozen=True, slots=True)
class Mark:
    """One student's answer to one problem. `review` says why a person should look, if one should."""

    problem: str
    answer: str
    row: int | None
    points: Decimal
    review: str
    judgement: Judgement

    @property
    def status(self) -> str:
        return self.judgement.status

    @property
    def comment(self) -> str:
        return self.judgement.comment


@dataclass(frozen=True)
class Student:
    """`marks` has an entry for each problem's id, in the order of the set."""

    id: str
    name: str
    marks: dict[str, Mark]

    @property
    def total(self) -> Decimal:
        return sum((mark.points for mark in self.marks.values()), Decimal(0))


@dataclass(frozen=True)
class Group:
    """Wrong answers that are equal to one another, the commonest spelling first."""

    answers: tuple[str, ...]
    count: int
    judgement: Judgement
