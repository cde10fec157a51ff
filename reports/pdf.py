"""Running a TeX engine on our own LaTeX."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

ENGINES = ("pdflatex", "xelatex", "lualatex")
MAX_SECONDS = 300
MAX_RUNS = 3
INSTALL = (
    "On Debian or Ubuntu: sudo apt install texlive-latex-base texlive-latex-recommended. "
    "On macOS, install MacTeX; on Windows, MiKTeX. An .html report needs no TeX."
)


class TypesettingError(Exception):
    """There is no TeX engine, or it failed."""


def engine() -> str | None:
    return next(filter(None, map(shutil.which, ENGINES)), None)


def typeset(source: str) -> bytes:
    """The PDF of a standalone document."""
    with tempfile.TemporaryDirectory(prefix="queueproof-") as folder:
        return compile_in(Path(folder), source).read_bytes()


def compile_in(folder: Path, source: str) -> Path:
    """Compile until the contents and the tables settle. The log stays beside the PDF."""
    program = engine()
    if program is None:
        raise TypesettingError(f"A PDF needs TeX, and pdflatex is not on the PATH. {INSTALL}")
    (folder / "report.tex").write_text(source, encoding="utf-8")
    contents = folder / "report.toc"
    before = b""
    for _ in range(MAX_RUNS):
        log = _run(program, folder)
        after = contents.read_bytes() if contents.exists() else b""
        if after == before and "Rerun LaTeX" not in log:
            break
        before = after
    return folder / "report.pdf"


def _run(program: str, folder: Path) -> str:
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    try:
        run = subprocess.run(
            [program, *options, "report.tex"],
            cwd=folder,
            env={"SOURCE_DATE_EPOCH": "0", **os.environ},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=MAX_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise TypesettingError(f"{Path(program).name} did not finish: {error}.") from error
    log = run.stdout.decode(errors="replace")
    if run.returncode or not (folder / "report.pdf").exists():
        cause = next((line[2:] for line in log.splitlines() if line.startswith("! ")), "no output")
        advice = f" {INSTALL}" if "not found" in cause else ""
        raise TypesettingError(f"{Path(program).name} failed: {cause.rstrip('.')}.{advice}")
    return log
