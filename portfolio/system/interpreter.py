"""Starts one of our modules in a fresh interpreter, which finds what this one finds."""

from __future__ import annotations

import sys
from collections.abc import Sequence

# Its arguments are the count of path entries, the entries, the module, and the module's arguments.
BOOTSTRAP = (
    "import sys; n = int(sys.argv[1]); sys.path[:] = sys.argv[2 : 2 + n]; del sys.argv[: 2 + n]; "
    "from portfolio.installation import claim_engines; claim_engines(); "
    "__import__(sys.argv[0], fromlist=['main']).main()"
)


def python_command(module: str, arguments: Sequence[str]) -> list[str]:
    path = [str(len(sys.path)), *map(str, sys.path)]
    return [sys.executable, "-P", "-c", BOOTSTRAP, *path, module, *arguments]
