"""The lexemes that are still to be tokenised, with a look ahead."""

from __future__ import annotations

from collections.abc import Sequence

from symbolic.notation.source import Token

ATOMS = frozenset({"NUMBER", "NAME", "CONSTANT"})


class Stream:
    """Past the last lexeme, it gives `end` for ever."""

    def __init__(self, lexemes: list[Token], end: Token) -> None:
        self.rest = lexemes[::-1]
        self.end = end

    def peek(self, ahead: int = 0) -> Token:
        return self.rest[-1 - ahead] if ahead < len(self.rest) else self.end

    def pop(self) -> Token:
        return self.rest.pop() if self.rest else self.end

    def view(self, start: int, stop: int) -> list[Token]:
        return [self.peek(ahead) for ahead in range(start, stop)]

    def texts(self, count: int) -> list[str]:
        return [token.text for token in self.view(0, count)]

    def replace(self, count: int, lexemes: Sequence[Token] = ()) -> None:
        """Put `lexemes` in place of the next `count`."""
        self.rest[max(len(self.rest) - count, 0) :] = lexemes[::-1]

    def length(self, ahead: int = 0) -> int:
        """How many lexemes make up the atom or the bracket that starts so far ahead."""
        mate, count = self.peek(ahead).mate, 1
        while mate and self.peek(ahead + count - 1) not in (mate, self.end):
            count += 1
        return count

    def script(self, ahead: int = 0) -> list[Token]:
        """The argument that starts so far ahead, without its brackets."""
        count = self.length(ahead)
        return self.view(ahead + 1, ahead + count - 1) if count > 1 else [self.peek(ahead)]

    def has_subscript(self) -> bool:
        """Whether a subscript comes next, or after the superscript that comes next."""
        ahead = 1 + self.length(1) if self.peek().type == "_CARET" else 0
        return self.peek(ahead).type == "underscore"

    def lower_first(self) -> None:
        """Turn `^b_a` into `_a^b`."""
        if self.peek().type == "_CARET" and self.has_subscript():
            upper = 1 + self.length(1)
            both = upper + 1 + self.length(upper + 1)
            if self.peek(upper + 1).type in (*ATOMS, "OPEN"):
                self.replace(both, self.view(upper, both) + self.view(0, upper))


def like(token: Token, type_: str, text: str = "") -> Token:
    """A token that stands where `token` does."""
    return Token(type_, text, token.start, token.end)


def braced(near: Token, lexemes: Sequence[Token]) -> list[Token]:
    opener, closer = like(near, "OPEN", "{"), like(near, "CLOSE", "}")
    opener.mate = closer
    return [opener, *lexemes, closer]
