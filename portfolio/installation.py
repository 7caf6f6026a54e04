"""Makes sure that `import engines` finds our package. Compiled code imports it by that name."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from importlib.util import find_spec

NAME = "engines"
# Avoid pathlib, which is slow to import.
ROOT = os.path.dirname(os.path.dirname(__file__))  # noqa: PTH120


def claim_engines() -> None:
    """Imports our `engines` whatever the path says. Use it only where no user's code runs."""
    sys.path.insert(0, ROOT)
    try:
        import_module(NAME)
    finally:
        sys.path.remove(ROOT)


def require_engines() -> None:
    """Raises if another `engines` hides ours in a caller's process, without running that one."""
    ours = os.path.join(ROOT, NAME, "__init__.py")  # noqa: PTH118
    if NAME in sys.modules:
        found = getattr(sys.modules[NAME], "__file__", None) or repr(sys.modules[NAME])
    else:
        spec = find_spec(NAME)
        found = spec.origin if spec and spec.origin else ours
    if found != ours and os.path.realpath(found) != os.path.realpath(ours):
        raise ImportError(
            f"{found} hides Portfolio's own package {NAME!r}, and one program cannot have both; "
            "rename it, or move it into a package of yours",
            name=NAME,
            path=found,
        )
