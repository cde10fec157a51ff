"""Writing files: whole or not at all, in the format that the name's ending asks for."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symbolic.errors import InputError

if TYPE_CHECKING:
    from reports import Format
    from reports.document import Document

FORMAT_VERSION = 1
ENDINGS = (".tex", ".pdf", ".html", ".md", ".json")
_TEXT_FORMATS: dict[str, Format] = {".tex": "tex", ".html": "html", ".md": "md"}


def to_json(data: Mapping[str, Any]) -> str:
    """`data` with the format's version, in ASCII so that any terminal or pipe carries it."""
    return json.dumps({"format_version": FORMAT_VERSION, **data}, indent=2) + "\n"


def check_target(path: str | os.PathLike[str], *, fragment: bool = False) -> Path:
    """Refuse a name that `write` would refuse, before any long work is done."""
    target = Path(path)
    if target.suffix.lower() not in ENDINGS:
        raise InputError(f"the name must end in one of {', '.join(ENDINGS)}", str(target))
    if fragment and target.suffix.lower() not in _TEXT_FORMATS:
        raise InputError("a fragment must end in .tex, .html or .md", str(target))
    if target.is_dir():
        raise InputError("this is a folder, not a file", str(target))
    if not target.parent.is_dir():
        raise InputError(f"there is no folder {target.parent}", str(target))
    return target


def write(
    path: str | os.PathLike[str],
    document: Document,
    data: Mapping[str, Any],
    *,
    fragment: bool = False,
) -> Path:
    """Write `document`, or `data` if the name ends in `.json`."""
    from reports import render

    target = check_target(path, fragment=fragment)
    ending = target.suffix.lower()
    if ending == ".json":
        write_atomically(target, to_json(data))
    elif ending == ".pdf":
        _write_pdf(target, render(document, "tex"))
    else:
        write_atomically(target, render(document, _TEXT_FORMATS[ending], fragment=fragment))
    return target


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".queueproof-{secrets.token_hex(6)}.part")
    try:
        try:
            draft.write_bytes(
                content.encode(errors="replace") if isinstance(content, str) else content
            )
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error


def _write_pdf(target: Path, source: str) -> None:
    from reports.pdf import TypesettingError, typeset

    try:
        write_atomically(target, typeset(source))
    except TypesettingError as error:
        kept = _free_name(target.with_suffix(".tex"), source)
        write_atomically(kept, source)
        raise InputError(f"{error} The LaTeX source is kept in {kept}.", str(target)) from error


def _free_name(wanted: Path, source: str) -> Path:
    """`wanted`, unless that would overwrite a different file which the user did not name."""
    path, count = wanted, 1
    while path.exists() and (path.is_dir() or path.read_bytes() != source.encode()):
        count += 1
        path = wanted.with_stem(f"{wanted.stem}-{count}")
    return path
