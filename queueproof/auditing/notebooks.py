"""The Markdown cells of a Jupyter notebook, and where each of their lines stands in the file."""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from json.decoder import scanstring  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from symbolic.errors import InputError


class _Placed(str):
    offset = 0


def _string(text: str, start: int, strict: bool) -> tuple[_Placed, int]:
    value, end = scanstring(text, start, strict)
    placed = _Placed(value)
    placed.offset = start
    return placed, end


def _cells(text: str) -> list[Any]:
    decoder: Any = json.JSONDecoder()
    decoder.parse_string = _string
    decoder.scan_once = py_make_scanner(decoder)
    try:
        notebook = decoder.decode(text)
    except json.JSONDecodeError as error:
        reason = f"this is no notebook, as it is not JSON ({error.msg})"
        raise InputError(reason, f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise InputError("this is no notebook: its JSON is nested too deep or too large") from None
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells"), list):
        raise InputError("this is no notebook of format 4: it has no list of cells")
    return list(notebook["cells"])


def markdown(text: str) -> tuple[str, list[tuple[int, int]]]:
    """The cells as one text, and for each of its lines the file's line and the cell's number."""
    breaks = [found.start() for found in re.finditer("\n", text)]
    parts: list[str] = []
    places: list[tuple[int, int]] = []
    for number, cell in enumerate(_cells(text), 1):
        if not isinstance(cell, dict) or cell.get("cell_type") != "markdown":
            continue
        source = cell.get("source", [])
        pieces = source if isinstance(source, list) else [source]
        if not all(isinstance(piece, _Placed) for piece in pieces):
            raise InputError("its source is not text", f"cell {number}")
        place = (1, number)
        for piece in pieces:
            place = (bisect_left(breaks, piece.offset) + 1, number)
            parts.append(piece.replace("\r", ""))
            places += [place] * piece.count("\n")
        parts.append("\n\n")
        places += [place] * 2
    return "".join(parts), [*places, (1, 0)]
