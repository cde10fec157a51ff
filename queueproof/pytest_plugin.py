"""`pytest --queueproof` collects documents as tests. Each fails if a step in it is refuted.

Every pytest run loads this module, so it imports the auditor only when a document is checked.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

_ENDINGS = frozenset({".tex", ".md", ".rmd", ".qmd", ".ipynb"})


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("queueproof")
    group.addoption(
        "--queueproof",
        action="store_true",
        help="audit the working in LaTeX, Markdown and notebook files",
    )
    group.addoption(
        "--queueproof-given",
        action="append",
        metavar="TEXT",
        help="models and assumptions for every audited file",
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if parent.config.getoption("queueproof") and file_path.suffix.lower() in _ENDINGS:
        return DocumentFile.from_parent(parent, path=file_path)
    return None


class DocumentFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield Working.from_parent(self, name="working")


class Working(pytest.Item):
    def runtest(self) -> None:
        from queueproof.auditing import audit_file
        from symbolic.errors import InputError

        here = self.config.invocation_params.dir
        path = self.path.relative_to(here) if self.path.is_relative_to(here) else self.path
        try:
            result = audit_file(
                path if here == Path.cwd() else self.path, self.config.getoption("queueproof_given")
            )
        except InputError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if result.refuted:
            pytest.fail("\n".join([*map(result.describe, result.refuted), result.summary]), False)
        # What was not checked is no pass.
        if result.counts["undecided"] or result.counts["skipped"] == len(result.steps):
            pytest.skip(result.summary)

    def reportinfo(self) -> tuple[Path, Any, str]:
        return self.path, 0, f"the working in {self.path.name}"
