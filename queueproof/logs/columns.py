"""Which column of a log holds what."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from queueproof.logs.times import unit_in
from queueproof.tables import label
from symbolic.errors import InputError

Named = Mapping[str, str | None]
"""For each role, the heading or the number that the user gave; `none` leaves a column unused."""

_WORDS = {
    "start": {"start", "starts", "started", "begin", "begins", "began", "answered", "from"},
    "end": {"end", "ends", "ended", "finish", "finished", "stop", "exit", "to", "until"}
    | {"completed", "completion", "departure", "departed"},
    "server": {"server", "agent", "teller", "operator", "clerk", "cashier", "employee", "staff"}
    | {"counter", "desk", "window", "till", "station", "machine", "worker", "doctor"},
    "date": {"date", "day"},
    "priority": {"priority", "prio", "class"},
}
_FILLERS = {"time", "timestamp", "datetime", "ts", "at", "of", "by", "in", "t", "utc", "local"}
_FILLERS |= {"id", "name", "no", "nr", "number", "level", "call", "customer", "transaction"}
_SERVICE = {"service", "ser", "svc", "served"}
_NOT_SERVICE = {"queue", "q", "wait", "waiting", "hold", "shift", "arrival"}


@dataclass(frozen=True)
class Columns:
    """Places, counted from 0. `unit` is what the heading of the starts says, if anything."""

    start: int
    end: int
    server: int | None
    date: int | None
    end_date: int | None
    priority: int | None
    unit: str | None


def is_header(cells: Sequence[str], named: Named) -> bool:
    if all((named[role] or "").isdecimal() for role in ("start", "end")):
        return not any(re.match(r"[-\d]", cell) for cell in cells) and len(cells) > 1
    starts, ends = (_candidates(cells, role, named[role]) for role in ("start", "end"))
    return bool(starts and ends and len({*starts, *ends}) > 1)


def find(cells: Sequence[str], named: Named, place: str) -> Columns:
    """The columns, among the headings `cells`. Without a header, those are empty."""
    found: dict[str, int | None] = {}
    for role, given in named.items():
        matches = _candidates(cells, role, given)
        if len(matches) > 1:
            choice = " or ".join(f"{cells[at]!r} (column {at + 1})" for at in matches)
            raise InputError(f"the {role} may be {choice}; choose with --{role}", place)
        if not matches and given and label(given) != "none":
            raise InputError(f"there is no column {given!r}; {listing(cells)}", place)
        found[role] = matches[0] if matches else None
    start, end = found["start"], found["end"]
    if start is None or end is None or start == end:
        raise InputError("the start and the end need a column each", place)
    date, end_date = found["date"], None
    if not named["date"]:
        own, end_date = (_date_beside(cells, role, (start, end)) for role in ("start", "end"))
        date = date if own is None else own
    unit = unit_in(_words(cells[start]))
    if len({unit, unit_in(_words(cells[end]))} - {None}) > 1:
        raise InputError("the start and the end are in different units", place)
    return Columns(start, end, found["server"], date, end_date, found["priority"], unit)


def listing(cells: Sequence[str]) -> str:
    return "the row holds " + ", ".join(repr(cell[:30]) for cell in cells[:20])


def _words(cell: str) -> list[str]:
    return re.sub(r"(?<=\w)(time|date)\b|\b(service)(?=\w)", r"\2 \1", label(cell)).split()


def _candidates(cells: Sequence[str], role: str, given: str | None) -> list[int]:
    """The columns that fit the role best."""
    if given:
        exact = [at for at, cell in enumerate(cells) if cell == given]
        alike = exact or [
            at for at, cell in enumerate(cells) if _words(cell) == _words(given) != []
        ]
        numbered = given.isdecimal() and 1 <= int(given) <= len(cells)
        return alike or ([int(given) - 1] if numbered else [])
    fits = [_fit(set(_words(cell)), role) for cell in cells]
    return [at for at, fit in enumerate(fits) if fit == max(fits) > 0]


def _fit(words: set[str], role: str) -> int:
    if not words & _WORDS[role] and not (role == "server" and words == {"served", "by"}):
        return 0
    others = {word for word in words - _WORDS[role] - _FILLERS - _SERVICE if not unit_in([word])}
    if role not in ("start", "end"):
        return 0 if others or "time" in words else 1 + bool(words & {role, "id"}) + (role in words)
    if words & _NOT_SERVICE or (others and words & {"to", "from"}):
        return 0
    return 1 if others - {"date"} else 2 + ("date" not in words) * 2 + bool(words & _SERVICE)


def _date_beside(cells: Sequence[str], role: str, taken: tuple[int, int]) -> int | None:
    """A column such as `start date`, beside `start time`."""
    for at, words in enumerate(map(set, map(_words, cells))):
        if at not in taken and "date" in words and words - _SERVICE - {"date"} <= _WORDS[role]:
            if words & _WORDS[role]:
                return at
    return None
