"""What a run of letters means: one name, a known word, or a product of shorter names."""

from __future__ import annotations

import re

from symbolic.notation.source import Source
from symbolic.notation.vocabulary import (
    CALL_WORDS,
    COUNTED,
    FUNCTION_WORDS,
    GREEK,
    SHORT_UNITS,
    TIME_UNITS,
    WORDS,
    Meaning,
)

ACCENTED = re.compile(rf"({'|'.join(GREEK)}|[A-Za-z])(bar|hat|tilde)")
_CUSTOMARY = {"Wq": "W_q", "Lq": "L_q", "Ws": "W_s", "Ls": "L_s", "Nq": "N_q", "lamda": "lambda"}
_PIECE = re.compile("|".join([*sorted([*GREEK, *FUNCTION_WORDS], key=len, reverse=True), "."]))
_LONGEST_PRODUCT = 3


def whole_word(word: str, source: Source, *, called: bool, upright: bool) -> Meaning | None:
    """The meaning of `word` taken whole. It is `called` if a bracket follows it."""
    if source.knows(word):
        return "NAME", word
    if len(word) == 1:
        return ("unit", SHORT_UNITS[word]) if upright and word in "sh" else ("NAME", word)
    lower = word.lower()
    if called and lower in CALL_WORDS:
        return "FUNCTION", CALL_WORDS[lower]
    if (
        word in GREEK
        or word == "Beta"
        or (ACCENTED.fullmatch(word) and word not in ("that", "what"))
    ):
        return "NAME", word
    if word in _CUSTOMARY and not source.knows(word[0]):
        return "NAME", _CUSTOMARY[word]
    if lower in TIME_UNITS and not (word == "ms" and (source.knows("m") or not upright)):
        return "unit", TIME_UNITS[lower]
    if lower in COUNTED:
        return "noun", COUNTED[lower]
    if lower in FUNCTION_WORDS:
        return "FUNCTION", FUNCTION_WORDS[lower]
    return WORDS.get(lower)


def is_word(name: str) -> bool:
    """Whether a name is more than a letter, Greek or accented."""
    return len(name) > 1 and name not in GREEK and not ACCENTED.fullmatch(name)


def is_law(word: str) -> bool:
    """Within a declaration, a capitalised word before a bracket is a law: `Exp`, `HyperExp`."""
    is_function = word.lower() in CALL_WORDS and word not in ("Exp", "Gamma")
    return len(word) > 1 and word[0].isupper() and not is_function


def pieces(word: str, source: Source) -> list[tuple[Meaning, int]]:
    """`nmu` as n and mu, each with its length. A longer run of unknown letters is one name."""
    own = sorted((n for n in source.names | source.functions if len(n) > 1), key=len, reverse=True)
    found, at = [], 0
    while at < len(word):
        piece = next((name for name in own if word.startswith(name, at)), None)
        piece = piece or _PIECE.match(word, at)[0]  # type: ignore[index]
        found.append(piece)
        at += len(piece)
    strangers = sum(len(piece) == 1 and not source.knows(piece) for piece in found)
    if strangers > _LONGEST_PRODUCT or (strangers > 2 and len(word) > _LONGEST_PRODUCT):
        return [(("NAME", word), len(word))]
    return [
        (("FUNCTION", FUNCTION_WORDS[p]) if p in FUNCTION_WORDS else ("NAME", p), len(p))
        for p in found
    ]
