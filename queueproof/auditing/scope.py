"""What a document has said so far: its declarations, its definitions and its conditions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from queueproof.auditing.given import Given
from symbolic.written import Node, symbol

# A value that is set this many lines away may belong to another example.
_RECENT = 40
_MOST_KEPT = 4
_LARGEST = 2000


@dataclass(frozen=True)
class Definition:
    """`values` are the sides of its chain, the last first. A function's have a `variable`."""

    values: tuple[Node, ...]
    line: int
    section: int
    variable: str = ""


@dataclass
class Scope:
    given: Given
    # For a notebook, the file's line and the cell of each line of its Markdown.
    places: list[tuple[int, int]] | None = None
    section: int = 0
    definitions: dict[str, list[Definition]] = field(default_factory=dict)
    conditions: list[tuple[int, Node]] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    # The declarations that the text itself makes, as in "let X ∼ Exp(2)".
    laws: dict[str, Node] = field(default_factory=dict)

    def place(self, line: int) -> tuple[int, int | None]:
        return (line, None) if self.places is None else self.places[line - 1]

    def define(self, head: Node, values: list[Node], line: int) -> None:
        name, variable = key(head), ""
        if head.kind in {"apply", "index"} and [arg.kind for arg in head.args[1:]] == ["symbol"]:
            if any(head.args[1].text in value.symbols() for value in values):
                name, variable = f"{head.args[0]}()", head.args[1].text
        elif head.kind == "symbol" and len(label := name.partition("_")[2]) == 1:
            if any(label in value.symbols() for value in values):  # P_n = (1 − ρ)ρⁿ
                self._keep(f"{name[:-2]}()", Definition(tuple(values), line, self.section, label))
        values = [value for value in values if head not in value.walk()]
        if values:
            self._keep(name, Definition(tuple(values), line, self.section, variable))

    def _keep(self, name: str, definition: Definition) -> None:
        self.definitions[name] = [definition, *self.definitions.get(name, [])][:_MOST_KEPT]

    def note(self, condition: Node, line: int) -> None:
        self.conditions = [*self.conditions[-7:], (line, condition)]

    def stated(self, names: frozenset[str], line: int) -> list[Node]:
        """The conditions that the text has just put on these symbols, the latest first."""
        recent = (node for at, node in reversed(self.conditions) if abs(line - at) <= _RECENT)
        return list(dict.fromkeys(node for node in recent if node.symbols() & names))

    def stands(self, name: str, meaning: Definition, line: int) -> bool:
        """Whether a step that holds by this definition is confirmed, and not merely excused."""
        history = self.definitions[name]
        if meaning.line != history[0].line:
            return False
        if name == "rho" and meaning.values[0].symbols():
            return True
        is_sole = len(history) == 1 and meaning.section == self.section
        return is_sole or abs(line - meaning.line) <= _RECENT

    def firm(self, line: int) -> dict[str, Definition]:
        """The symbols whose meaning is beyond doubt here, so that a step may fail by it."""
        found = {}
        for name, history in self.definitions.items():
            latest = history[0]
            here = latest.section == self.section and line - latest.line <= _RECENT
            rivals = [
                earlier
                for earlier in history[1:]
                if not set(earlier.values) & set(latest.values)
                and (earlier.section == self.section or not here)
            ]
            general = bool(latest.values[0].symbols()) and name == "rho"
            if name.isidentifier() and not rivals and (here or general):
                found[name] = latest
        return found

    def meanings(self, sides: tuple[Node, ...]) -> Iterator[dict[str, Definition]]:
        """Ways to take what `sides` mention: formulas only, then all, then earlier meanings."""
        latest = {name: self.definitions[name][0] for name in self._reached(sides)}
        if not latest:
            return
        yield {name: d for name, d in latest.items() if d.values[0].symbols()}
        yield latest
        for name in latest:
            yield {other: d for other, d in latest.items() if other != name}
            for each in self.definitions[name]:
                for value in each.values[each is latest[name] :][:3]:
                    yield latest | {
                        name: Definition((value,), each.line, each.section, each.variable)
                    }

    def _reached(self, sides: tuple[Node, ...]) -> list[str]:
        found: list[str] = []
        pending = list(sides)
        while pending and len(found) < 12:
            for part in pending.pop().walk():
                for name in _keys(part):
                    if name in self.definitions and name not in found:
                        found.append(name)
                        pending += self.definitions[name][0].values
        return found


def key(node: Node) -> str:
    return node.text if node.kind == "symbol" else str(node)


def _keys(node: Node) -> Iterator[str]:
    if node.kind in {"symbol", "apply", "index", "statistic"}:
        yield key(node)
    if node.kind in {"apply", "index"}:
        yield f"{node.args[0]}()"
    elif node.kind == "symbol" and "_" in node.text:
        yield f"{node.text.partition('_')[0]}()"


def substituted(node: Node, meanings: Mapping[str, Definition], used: set[str]) -> Node:
    """`node` with each defined name replaced, again and again. `used` gains the names."""
    return _Substitution(meanings, used).put(node, frozenset()) if meanings else node


class _Substitution:
    def __init__(self, meanings: Mapping[str, Definition], used: set[str]) -> None:
        self.meanings, self.used, self.room = meanings, used, _LARGEST

    def put(self, node: Node, shut: frozenset[str]) -> Node:
        """`shut` are the names being replaced, and the variables that are bound here."""
        self.room -= 1
        for name in _keys(node):
            if name in self.meanings and name not in shut and self.room > 0:
                if (value := self._value(node, self.meanings[name], shut)) is not None:
                    self.used.add(name)
                    return self.put(value, shut | {name})
        if not node.args:
            return node
        first, *rest = node.args
        if node.kind in {"sum", "product", "integral", "between", "limit", "derivative"}:
            body = self.put(first, shut | {rest[0].text})
            return Node(
                node.kind, (body, rest[0], *(self.put(a, shut) for a in rest[1:])), node.text
            )
        head = first if node.kind in {"apply", "index", "attribute"} else self.put(first, shut)
        return Node(node.kind, (head, *(self.put(arg, shut) for arg in rest)), node.text)

    @staticmethod
    def _value(node: Node, meaning: Definition, shut: frozenset[str]) -> Node | None:
        value = meaning.values[0]
        if not meaning.variable:
            return None if node.kind != "symbol" and node.symbols() & shut else value
        if node.kind == "symbol":
            label = node.text.partition("_")[2]
            argument = Node("number", text=label) if label.isdigit() else symbol(label)
            return value.substitute({meaning.variable: argument})
        return value.substitute({meaning.variable: node.args[1]}) if len(node.args) == 2 else None
