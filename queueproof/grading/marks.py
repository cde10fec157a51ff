"""The records of a marked class."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from symbolic.written import Node


class Typed(NamedTuple):
    """A cell's text. `stored` is its kind, such as `date`, if a workbook converted it."""

    text: str
    stored: str = ""


@dataclass(frozen=True, slots=True)
class Judgement:
    """What one text earns as the answer to one problem, whoever gave it.

    `status` is a verdict of `check`, `blank`, or for working `shown` or `incomplete`.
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
    """One student's answer to one problem. `review` is the reason for a person to look, if any."""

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
