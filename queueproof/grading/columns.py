"""What the headings of an answer file mean, as forms and course sites spell them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from queueproof.grading.problems import Problem
from queueproof.tables import label
from symbolic.errors import InputError


def _labels(names: str) -> tuple[str, ...]:
    return tuple(name.replace(" ", "") for name in names.split(", "))


# A bare "id" comes last, since some forms number their responses under that heading.
_IDS = _labels(
    "student id, student number, student no, id number, sis user id, sis id, sid, user id, "
    "username, login, net id, email, email address, student email"
)
_NAMES = _labels("student, name, student name, full name, your name")
_FIRST_NAMES = _labels("first name, given name, forename")
_LAST_NAMES = _labels("last name, surname, family name")
_PROBLEMS = _labels(
    "problem id, question id, problem number, question number, problem, question, exercise, item"
)
_ANSWERS = _labels("answer, response, student answer, your answer, submission")
_PREFIX = re.compile(r"(?:(response|answer)|question|problem|exercise|task|q|p) ?")
_NOT_ANSWERS = re.compile(r"\[(score|feedback)\]\s*$|^(points|feedback) - ", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """Positions in a row. A file is wide (`answers` by problem) or long (`problem`, `answer`)."""

    ids: tuple[int, ...]
    names: tuple[int, ...]
    answers: dict[str, int]
    problem: int | None = None
    answer: int | None = None

    @property
    def used(self) -> set[int | None]:
        return {*self.ids, *self.names, *self.answers.values(), self.problem, self.answer}


class Headings:
    """Matches headings to the problems of one set. `student` names the column of students."""

    def __init__(self, problems: Sequence[Problem], student: str | None) -> None:
        self.problems = problems
        self.student = student
        self._ids = {label(problem.id): problem.id for problem in problems}
        self._texts = {label(p.text): p.id for p in problems if label(p.text)}
        self._named = {label(p.column): p.id for p in problems if label(p.column)}

    def problem(self, heading: str) -> tuple[int, str] | None:
        """How loosely `heading` names a problem, and which: `1a`, `Response 1a`, `Q1a. Find…`."""
        words = label(heading)
        if words in self._named:
            return 0, self._named[words]
        if _NOT_ANSWERS.search(heading):
            return None
        prefix = _PREFIX.match(words)
        bare = words[prefix.end() :] if prefix else words
        for rank, form in ((1, words), (2 if prefix and prefix[1] else 3, bare)):
            for spelling in (form, re.sub(r"(?<=\d) (?=[a-z]$)", "", form), f"q{form}"):
                if spelling in self._ids:
                    return rank, self._ids[spelling]
        if words in self._texts:
            return 4, self._texts[words]
        for id in sorted(self._ids, key=len, reverse=True):
            opening = rf"{re.escape(id)} (?!score|mark|grade|comment|feedback)(\D\D+\b|\d+ p)"
            if re.match(opening, words) or re.match(opening, bare):
                return 5, self._ids[id]
        return None

    def recognises(self, cells: Sequence[str]) -> bool:
        answers = _find(cells, _PROBLEMS) and _find(cells, _ANSWERS)
        return any(self._students(cells)) and bool(answers or any(map(self.problem, cells)))

    def columns(self, cells: Sequence[str], place: str) -> Columns:
        ids, names = self._students(cells)
        problem, answer = _find(cells, _PROBLEMS), _find(cells, _ANSWERS)
        if problem and answer:
            if len(answer) > 1:
                raise _ambiguous("the answers", [cells[at] for at in answer], place)
            return Columns(ids, names, {}, problem[0], answer[0])
        claims: dict[str, list[tuple[int, int]]] = {}
        for at, cell in enumerate(cells):
            if at not in (*ids, *names) and (match := self.problem(cell)):
                claims.setdefault(match[1], []).append((match[0], at))
        for id, found in claims.items():
            best = [cells[at] for rank, at in found if rank == min(found)[0]]
            if len(best) > 1:
                raise _ambiguous(f"problem {id}", best, place)
        return Columns(ids, names, {id: min(found)[1] for id, found in claims.items()})

    def missing(self, rows: Sequence[Sequence[str]]) -> str:
        """Why none of the first rows is a header."""
        if any(any(self._students(cells)) for cells in rows):
            ids = ", ".join(problem.id for problem in self.problems[:8])
            return (
                f"no column is headed by a problem's id ({ids}), and there are no columns "
                "'problem' and 'answer'. Rename the columns, or give each problem a 'column'"
            )
        if self.student:
            return f"there is no column {self.student!r}"
        return "no column is headed 'student', 'name', 'id' or 'email'; name it with --student"

    def _students(self, cells: Sequence[str]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        parts = _find(cells, _FIRST_NAMES)[:1] + _find(cells, _LAST_NAMES)[:1]
        names = _find(cells, _NAMES)[:1] or parts
        if self.student:
            chosen = _find(cells, _labels(label(self.student)))[:1]
            return (chosen, names) if chosen else ((), ())
        return _find(cells, (*_IDS, "id")), names


def _find(cells: Sequence[str], wanted: Sequence[str]) -> tuple[int, ...]:
    labels = [label(cell).replace(" ", "") for cell in cells]
    return tuple(at for name in wanted for at, found in enumerate(labels) if found == name)


def _ambiguous(what: str, headings: list[str], place: str) -> InputError:
    both = " and ".join(map(repr, headings))
    return InputError(f"the columns {both} could each hold {what}; rename or remove one", place)
