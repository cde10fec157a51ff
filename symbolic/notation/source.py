"""The text being read, what its author has declared, and the tokens cut from it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum

from symbolic.errors import InputError

MAX_LENGTH = 200_000
MAX_BRACKETS = 50
MAX_DEPTH = 120


class Variant(Enum):
    """Another way to read notation that people use in two senses, and what it changes."""

    TIGHT_DIVISION = "all the factors after the slash are in the denominator"
    LONG_EXPONENT = "all the factors after ^ are in the exponent"
    POWER_OF_E = "e is Euler's number, raised to a power"
    TIMES_E = "e is Euler's number"
    DECIMAL_COMMA = "the comma is a decimal point"
    LIST_COMMA = "the comma separates two numbers"
    NO_MIXED_NUMBERS = "the whole number multiplies the fraction"
    COMMON_LOGARITHM = "log is to base 10"


_SIGNS_OF_DOUBT = {
    Variant.TIGHT_DIVISION: re.compile(r"[/÷∕⁄]"),
    Variant.LONG_EXPONENT: re.compile(r"(\^|\*\*)\s*[^\s({]"),
    Variant.POWER_OF_E: re.compile(r"[\d.]e[-−–]\d"),
    Variant.TIMES_E: re.compile(r"[\d.]e[-−–+]\d"),
    Variant.DECIMAL_COMMA: re.compile(r"\d(,|\{,\})\d"),
    Variant.LIST_COMMA: re.compile(r"\d,\d"),
    Variant.NO_MIXED_NUMBERS: re.compile(r"\d(\s|\\.)*([¼-¾⅐-⅞]|\\?[dt]?frac)"),
    Variant.COMMON_LOGARITHM: re.compile(r"log"),
}


def variants(text: str) -> list[Variant]:
    """The variants that may change how `text` is read."""
    return [variant for variant, sign in _SIGNS_OF_DOUBT.items() if sign.search(text)]


@dataclass(frozen=True, slots=True)
class Source:
    text: str
    functions: frozenset[str] = frozenset()
    sequences: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()
    variant: Variant | None = None

    def knows(self, name: str) -> bool:
        return name in self.names or name in self.functions or name in self.sequences

    def error(self, reason: str, position: int) -> InputError:
        line = self.text.count("\n", 0, position)
        column = position - self.text.rfind("\n", 0, position)
        return InputError(
            reason, f"line {line + 1}, column {column}" if line else f"column {column}"
        )


@dataclass(slots=True, eq=False)
class Token:
    """Types in capitals are the grammar's; the tokeniser turns the others into those.

    An opening bracket knows its closing `mate`, and how many `commas` lie directly within.
    """

    type: str
    text: str
    start: int
    end: int
    mate: Token | None = None
    commas: int = 0
