"""One side of a link as a written form, where nobody has said which letters are functions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from symbolic.ellipses import expanded
from symbolic.errors import InputError
from symbolic.notation import other_readings, read
from symbolic.notation.vocabulary import CALL_WORDS, GREEK, LETTERS
from symbolic.written import Node

LONGEST_SIDE = 20_000

_NESTED_SUBSCRIPT = re.compile(r"_\{([A-Za-z])_\{?(\d+)\}?\}")
_CALL = re.compile(
    r"(?P<name>\\(?:bar|overline|hat|tilde)\s*(?:\{\s*\\?\w+\s*\}|\\?\w+)|\\?[^\W\d_]+)"
    r"(?P<label>_\s*(?:\{\w+\}|\w)|[₀-₉]+)?\s*(?:\\!|\\left|\\[bB]igg?l?)*\s*"
    r"\((?P<inside>(?:[^()]|\([^()]*\)){0,200})\)"
)
_USUALLY_FUNCTIONS = frozenset({*"fgho", "phi", "Phi", "psi", "Psi", "Lambda", "Pi"})
_KNOWN = frozenset({"P", "E", "Gamma", "e"})
_LABEL = re.compile(r"\s[(\[]\d{1,2}(?:\.\d{1,2})?[)\]]$")
_PRICE = re.compile(r"\\\$|[$€£]")
_NOT_VALUES = frozenset({"tuple", "list", "set", "union", "interval", "matrix", "declaration"})


def flattened(text: str) -> str:
    """`S_{M_1}` as the one name `S_M1`, which can be declared."""
    return _NESTED_SUBSCRIPT.sub(r"_{\1\2}", text)


def called(text: str) -> dict[str, bool]:
    """The names before a bracket that may be functions, and whether they surely look like one."""
    found: dict[str, bool] = {}
    at = 0
    while call := _CALL.search(text, at):
        at = call.start("inside")
        name = _name(call)
        if name is None:
            continue
        inside = re.sub(r"\\right|\\[bB]igg?r?", "", call["inside"])
        flat = re.sub(r"\([^()]*\)|\{[^{}]*\}", "", inside)
        is_sum = bool(re.search(r"[^\s,][\s]*[-+−–]", flat)) and "," not in flat
        is_power = text[call.end() : call.end() + 1] == "^" and bool(re.search(r"/|frac", inside))
        base = name.partition("_")[0]
        capital = base[0].isupper() and base not in GREEK and base not in flat
        capital &= not re.match(r"\s*1\s*[-+−]", flat)
        if (
            name == "C"
            and re.fullmatch(r"[^,]*,[^,]*", flat)
            and not re.search(r"\b[ac]\b|rho|ρ", flat)
        ):
            continue
        if name == "B" and "," in flat and not re.search(r"^\s*\d+\s*,|\b[cms]\b|rho|ρ", flat):
            continue
        if not (is_sum or is_power) or capital or base in _USUALLY_FUNCTIONS:
            found[name] = found.get(name, False) or bool(re.fullmatch(r"\s*\\?[^\W\d]+\s*", inside))
    return found


def _name(call: re.Match[str]) -> str | None:
    word = call["name"]
    if word.lstrip("\\").lower() in CALL_WORDS or word in {"ln", r"\ln", "SD"}:
        return None
    if (
        word[0] == "\\"
        and word not in LETTERS
        and not re.match(r"\\(bar|overline|hat|tilde)", word)
    ):
        return None
    with suppress(InputError):
        node = read(word + (call["label"] or ""))
        node = node.args[-1] if node.kind == "mul" else node
        if (node.kind == "symbol" or node.text == "pi") and node.text not in _KNOWN:
            return node.text
    return None


def readings(text: str, functions: frozenset[str], names: frozenset[str]) -> Iterator[Node]:
    """The safest reading, then what else the author may have meant. `names` are declared.

    An `InputError` is raised if there is no first reading.
    """
    if len(text) > LONGEST_SIDE:
        raise InputError(f"it is longer than {LONGEST_SIDE:,} characters")
    text = flattened(_PRICE.sub("", text)).strip()
    calls = called(text)
    suspected = frozenset(calls) | functions
    first = _value(read(text, functions=suspected | names, names=names))
    yield first
    others = [node for _, node in other_readings(text, functions=suspected | names, names=names)]
    if any(part.kind == "apply" for part in first.walk()):
        with suppress(InputError):
            others.append(read(text, functions=names | {n for n in calls if calls[n]}, names=names))
    if label := _LABEL.search(text):
        with suppress(InputError):
            others.append(read(text[: label.start()], functions=suspected | names, names=names))
    for node in others:
        with suppress(InputError):
            if (value := _value(node)) != first:
                yield value


def _value(node: Node) -> Node:
    if node.kind in {"tuple", "list"} and len(node.args) == 1:
        node = node.args[0]
    if node.kind in _NOT_VALUES or node.kind in {"relation", "and", "or", "not", "domain"}:
        raise InputError("it is not a number")
    return expanded(node)
