"""The files of a marked class."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from queueproof import output
from queueproof.files import Source
from queueproof.grading import pages
from queueproof.grading.cells import as_csv
from queueproof.grading.marks import Student
from reports import render
from symbolic.errors import InputError

if TYPE_CHECKING:
    from queueproof.grading import Grades

FEEDBACK_FORMATS = ("html", "md", "tex")
_FILES = ("gradebook.csv", "review.csv", "summary.html", "solutions.tex")
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d")  # Windows refuses these names


def check_folder(folder: Path, feedback: str, inputs: Sequence[Source]) -> None:
    """Refuse a folder that `write_folder` could not fill, before any marking is done."""
    if feedback not in FEEDBACK_FORMATS:
        raise InputError(f"feedback is written as {', '.join(FEEDBACK_FORMATS)}, not {feedback!r}")
    for place in (folder / "feedback", *(folder / "feedback").parents):
        if place.exists() and not place.is_dir():
            raise InputError("this is a file, and a folder is needed", str(place))
    for path in (folder / name for name in _FILES):
        if path.is_dir():
            raise InputError("this is a folder, and a file must go here", str(path))
        if any(path.resolve() == Path(source).resolve() for source in inputs):
            raise InputError("this input would be overwritten; choose another folder", str(path))


def write_folder(folder: Path, grades: Grades, feedback: str) -> None:
    """The gradebook comes last, so a new one means that all the rest is new too."""
    names = [f"feedback/{stem}.{feedback}" for stem in _file_stems(grades.students)]
    try:
        (folder / "feedback").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", str(folder)) from None
    for student, name in zip(grades.students, names, strict=True):
        output.write(folder / name, pages.feedback(student, grades.problems), {})
    contents = (
        as_csv(_gradebook(grades, names)),
        as_csv(_review(grades)),
        render(grades.document(), "html"),
        render(grades.solutions(), "tex"),
    )
    for name, content in reversed(list(zip(_FILES, contents, strict=True))):
        output.write_atomically(folder / name, content)


def _file_stems(students: Sequence[Student]) -> Iterator[str]:
    """Names that are safe and distinct on any file system."""
    taken: set[str] = set()
    for student in students:
        letters = re.sub(
            r"[\W_]+", "-", unicodedata.normalize("NFKC", _storable(student.id)).casefold()
        )
        stem = wanted = letters[:50].strip("-") or "student"
        count = 1
        while stem in taken or _RESERVED.fullmatch(stem):
            count += 1
            stem = f"{wanted}-{count}"
        taken.add(stem)
        yield stem


def _gradebook(grades: Grades, files: Sequence[str]) -> Iterator[Sequence[str | Decimal]]:
    ids = [problem.id for problem in grades.problems.problems]
    yield ["student", "name", *ids, "total", "out of", "to review", "feedback"]
    for student, file in zip(grades.students, files, strict=True):
        marks = student.marks.values()
        waiting = Decimal(sum(bool(mark.review) for mark in marks))
        totals = [student.total, grades.problems.points, waiting]
        yield [student.id, student.name, *(mark.points for mark in marks), *totals, file]


def _review(grades: Grades) -> Iterator[Sequence[str | Decimal]]:
    yield ["student", "name", "problem", "row", "answer", "status", "points", "reason"]
    for student, mark in grades.review:
        # The apostrophe keeps a spreadsheet from turning 1/2 into a date.
        where = [student.id, student.name, mark.problem, str(mark.row), f"'{mark.answer}"]
        yield [*where, mark.status, mark.points, mark.review]


def _storable(name: str) -> str:
    """Without the letters that file names cannot hold in this locale."""
    encoding = sys.getfilesystemencoding()
    return name.encode(encoding, "ignore").decode(encoding)
