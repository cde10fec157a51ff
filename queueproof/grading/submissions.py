"""A class's answers, from a row for each student or a row for each answer.

Whatever is not marked, or is marked on a guess, leaves a notice.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from queueproof.files import Source
from queueproof.grading.cells import typed
from queueproof.grading.columns import Columns, Headings
from queueproof.grading.marks import Typed
from queueproof.grading.problems import ProblemSet
from queueproof.tables import HEADER_DEPTH, Row, Table, read_table
from symbolic.errors import InputError

MAX_ANSWERS = 1_000_000


@dataclass(frozen=True, slots=True)
class Answer:
    """`doubt` says why this may not be the answer that should count."""

    typed: Typed
    row: int
    doubt: str = ""


@dataclass
class Submission:
    id: str
    name: str
    answers: dict[str, Answer] = field(default_factory=dict)


@dataclass(frozen=True)
class Notice:
    """`kind` is `column`, `problem`, `student`, `repeat`, `row` or `blank`."""

    kind: str
    place: str
    message: str


def read_submissions(
    source: Source,
    problems: ProblemSet,
    *,
    student: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[list[Submission], list[Notice]]:
    headings = Headings(problems.problems, student)
    table = read_table(source, headings.recognises, encoding=encoding, sheet=sheet, formulas=True)
    if table.header is None:
        top = [row.cells for row in islice(table.rows, HEADER_DEPTH)]
        raise InputError(headings.missing(top) if top else "the file is empty", table.name)
    reader = _Reader(table, table.header, headings)
    for row in table.rows:
        reader.add(row)
    if not reader.students:
        raise InputError("there is no row below the header", table.place(table.header.number))
    return list(reader.students.values()), [*reader.column_notices(), *reader.notices]


class _Reader:
    def __init__(self, table: Table, header: Row, headings: Headings) -> None:
        self.table, self.header, self.headings = table, header, headings
        self.columns: Columns = headings.columns(header.cells, table.place(header.number))
        self.students: dict[str, Submission] = {}
        self.notices: list[Notice] = []
        self.first_rows: dict[tuple[str, str], int] = {}
        self.strays: Counter[int] = Counter()
        self.problem_ids: dict[str, tuple[int, str] | None] = {}

    def notice(self, kind: str, row: Row, message: str) -> None:
        self.notices.append(Notice(kind, self.table.place(row.number), message))

    def add(self, row: Row) -> None:
        if row.cells == self.header.cells:
            self.notice("row", row, "This row repeats the header, and was left out.")
            return
        if not any(map(str.isalnum, "".join(row.cells))):
            self.notice("row", row, "This row has no letter or digit, and was left out.")
            return
        student = self.student(row)
        if len(self.students) * len(self.headings.problems) > MAX_ANSWERS:
            raise InputError(f"more than the limit of {MAX_ANSWERS:,} answers", self.table.name)
        self.strays.update(at for at, cell in enumerate(row.cells) if cell)
        doubt = ""
        if self.table.separator and any(row.cells[len(self.header.cells) :]):
            doubt = (
                "The row has more cells than the header. An answer may hold a "
                f"{self.table.separator!r} outside quotation marks, which shifts those after it."
            )
            self.notice("row", row, doubt)
        cells = self.answers(row)
        scope = "" if self.columns.problem is None else "".join(cells)
        first = self.first_rows.setdefault((student.id, scope), row.number)
        if cells and first != row.number:
            again = f"answers problem {scope} again" if scope else "appears again"
            rule = "The last answer that is not blank counts."
            self.notice("repeat", row, f"{student.id} {again}, after row {first}. {rule}")
        for problem, cell in cells.items():
            if text := typed(cell):
                earlier = student.answers.get(problem)
                student.answers[problem] = Answer(text, row.number, doubt or _clash(earlier, text))

    def student(self, row: Row) -> Submission:
        name = " ".join(" ".join(row.cells[at] for at in self.columns.names).split())
        ids = (row.cells[at] for at in self.columns.ids)
        id = next((str(id) for id in ids if id and id.casefold() != "anonymous"), name)
        if not id:
            id = f"(row {row.number})"
            self.notice("student", row, f"This row names no student. It is marked as {id}.")
        key = unicodedata.normalize("NFKC", id).casefold()
        student = self.students.setdefault(key, Submission(id, name))
        if name and student.name and name.casefold() != student.name.casefold():
            self.notice("student", row, f"{id} is called both {student.name} and {name}.")
        return student

    def answers(self, row: Row) -> dict[str, str]:
        if self.columns.problem is None or self.columns.answer is None:
            return {problem: row.cells[at] for problem, at in self.columns.answers.items()}
        name, text = row.cells[self.columns.problem], row.cells[self.columns.answer]
        if name not in self.problem_ids:
            self.problem_ids[name] = self.headings.problem(name)
        if match := self.problem_ids[name]:
            return {match[1]: text}
        self.notice(
            "problem", row, f"The set has no problem {name!r}, so {text[:200]!r} is not marked."
        )
        return {}

    def column_notices(self) -> Iterator[Notice]:
        place, headings = self.table.place(self.header.number), self.header.cells
        for at in sorted({*self.strays, *(at for at, cell in enumerate(headings) if cell)}):
            if at not in self.columns.used:
                heading = repr(headings[at]) if headings[at:] and headings[at] else f"{at + 1}"
                yield Notice("column", place, f"Column {heading} is no problem's, and is not read.")
        seen = {*self.columns.answers, *(match[1] for match in self.problem_ids.values() if match)}
        for problem in self.headings.problems:
            if problem.id not in seen:
                message = f"Problem {problem.id} is not in the file, so it is blank for everyone."
                yield Notice("problem", place, message)


def _clash(earlier: Answer | None, later: Typed) -> str:
    if earlier is None or earlier.typed == later:
        return earlier.doubt if earlier else ""
    return f"This replaces a different answer, {earlier.typed.text[:200]}, in row {earlier.row}."
