"""Many results as a small book, with contents, chapters and cross-references."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from reports import derivation as pages
from reports.document import (
    Block,
    Directive,
    Document,
    Heading,
    Link,
    Mark,
    Paragraph,
    Table,
)
from reports.evidence import lead
from reports.prose import Prose, counted, listed
from symbolic.derivation import Derivation, Status, Trusted

Chapters = Sequence[tuple[str, Sequence[Derivation]]]

TITLE = "Poisson processes and queues"
_FEWEST_FOR_A_BOOK = 5
_METHOD = (
    "Each line of a proof follows from the one above by a rule, which is named beside it. "
    "The rule, with its side conditions, was checked by exact algebra in SymPy. "
    "Then mpmath, which shares no simplifier with SymPy, evaluated both lines at seeded points "
    "that satisfy the assumptions. Where it had no way to do so, the result says so."
)
_CONVENTIONS = (
    "A symbol stands for a positive real number, unless an assumption says otherwise. "
    "A sum whose upper limit is below its lower one is zero."
)
_MEANINGS = {
    Status.PROVED: "A rule established it, and mpmath did not object.",
    Status.NUMERIC: "It held at every point tried, but is not proved.",
    Status.REFUTED: "It fails at a point, which is shown.",
    Status.UNDECIDED: "It is neither proved nor refuted.",
}


def book(chapters: Chapters, progress: Callable[[int, int], None] | None = None) -> Document:
    """A few results make a handout, with no contents and no chapters."""
    results = [result for _, members in chapters for result in members]
    whole = len(results) >= _FEWEST_FOR_A_BOOK
    numbers = {result.id: str(count) for count, result in enumerate(results, 1)}
    blocks: list[Block] = []
    if whole:
        numbers = {
            result.id: f"{chapter}.{count}"
            for chapter, (_, members) in enumerate(chapters, 1)
            for count, result in enumerate(members, 1)
        }
        blocks += _preface(results)
    for chapter, (title, members) in enumerate(chapters, 1):
        if whole:
            blocks.append(Heading(title, 0, f"chapter-{chapter}", str(chapter)))
        for result in members:
            name = Prose.of(result)(result.title)
            blocks.append(Heading(name, 1, result.id, numbers[result.id]))
            blocks.append(Paragraph(pages.byline(result), small=True))
            blocks += pages.blocks(result, numbers)
            if progress:
                progress(list(numbers).index(result.id) + 1, len(results))
    if whole:
        blocks += _appendix(results, numbers)
    subtitle = f"{counted(len(results), 'result')}, derived step by step and checked by queueproof"
    return Document(TITLE, blocks, subtitle, contents=whole)


def _preface(results: Sequence[Derivation]) -> Iterator[Block]:
    steps = [step for result in results for step in result.steps]
    counts = Counter(step.status for step in steps)
    twice = sum(bool(step.samples) for step in steps)
    yield Heading("How the steps were checked", 2)
    yield Paragraph(f"{_METHOD} It reached {twice:,} of the {counted(len(steps), 'step')}.")
    rows = [(Mark(status.value), f"{counts[status]:,}", text) for status, text in _MEANINGS.items()]
    yield Table(("Status", "Steps", "Meaning"), rows)
    yield Paragraph(f"A step that carries no mark is proved. {_CONVENTIONS}")


def _appendix(results: Sequence[Derivation], numbers: dict[str, str]) -> Iterator[Block]:
    users: dict[Trusted, list[Derivation]] = {}
    for result in results:
        for entry in result.trusted:
            users.setdefault(entry, []).append(result)
    if not users:
        return
    yield Heading("What is taken without proof", 0, "trusted")
    yield Paragraph("Each result lists its own share of these, with those of the results it uses.")
    yield Directive("off")
    for entry, dependants in users.items():
        links = listed(Link(numbers[result.id], result.id) for result in dependants)
        prose = Prose.of(dependants[0], numbers)
        yield Paragraph(
            [*lead(entry.name, prose), *prose(entry.statement), " Used in ", *links, "."]
        )
    yield Directive("on")
