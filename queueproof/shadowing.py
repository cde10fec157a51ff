"""Our inner packages have common names, so a user's own file may hide one."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path


def require_own_packages() -> None:
    home = Path(__file__).resolve().parent.parent
    for name in ("symbolic", "derivations", "reports"):
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None)
        else:
            found = getattr(find_spec(name), "origin", None)
        if found is None or Path(found).resolve() != home / name / "__init__.py":
            other = found or f"a folder called {name}"
            raise ImportError(
                f"{other} shadows queueproof's own package {name!r}. "
                "Rename it, or start Python from another folder."
            )
