"""Our own prose, with its `$mathematics$` and `[[references]]`, as spans of a document."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from reports.document import Code, Link, Span
from symbolic import notation
from symbolic.derivation import Derivation
from symbolic.errors import InputError
from symbolic.written import Node

_MARKUP = re.compile(r"(\$[^$]+\$|\[\[[\w.-]+\]\])")


@dataclass(frozen=True)
class Prose:
    """Reads prose. `numbers` has the number of each result that is in the same document."""

    functions: frozenset[str] = frozenset()
    sequences: frozenset[str] = frozenset()
    numbers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, derivation: Derivation, numbers: Mapping[str, str] | None = None) -> Prose:
        """`G(u)` is a function in the prose if it is one in the derivation."""
        nodes = [node for line in _lines(derivation) for node in line.walk()]

        def heads(kind: str) -> frozenset[str]:
            found = (node.args[0] for node in nodes if node.kind == kind)
            return frozenset(head.text for head in found if head.kind == "symbol")

        return cls(heads("apply"), heads("index"), numbers or {})

    def __call__(self, text: str | Node) -> list[Span]:
        if isinstance(text, Node):
            return [text]
        parts = enumerate(_MARKUP.split(text))
        return [self._marked(part) if index % 2 else part for index, part in parts if part]

    def reference(self, id: str) -> Span:
        return Link(f"Result {self.numbers[id]}", id) if id in self.numbers else Code(id)

    def _marked(self, part: str) -> Span:
        if part.startswith("[["):
            return self.reference(part[2:-2])
        return self.formula(part[1:-1])

    def formula(self, text: str) -> Span:
        """A capital before a bracket is a function: `N(t)`. What cannot be read stays text."""
        functions = self.functions.union(re.findall(r"(?<![\w.])([ADF-OQ-Z])\(", text))
        try:
            return notation.read(text, functions=functions, sequences=self.sequences)
        except InputError:
            return Code(text)


def _lines(derivation: Derivation) -> Iterator[Node]:
    yield from derivation.model.declarations if derivation.model else ()
    yield from derivation.assumptions
    yield from (given.claim for given in derivation.givens)
    yield from (chain.start for chain in derivation.chains)
    yield from (step.line for step in derivation.steps)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[Span]) -> list[Span]:
    """`a, b and c`."""
    spans = [span for item in items for span in (", ", item)][1:]
    if len(spans) > 1:
        spans[-2] = " and "
    return spans
