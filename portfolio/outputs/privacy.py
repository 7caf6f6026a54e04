"""Keeps a file that holds a formula's clauses from those who may not read the formula."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

OWNER, GROUP, ANYONE = 0o700, 0o770, 0o777
READ, ENTER = 4, 1


def widest_mode(target: Path, sources: Iterable[Any]) -> int:
    """Returns the most permissions that the real path `target` may have. Only paths are sources."""
    mode = ANYONE
    for source in sources:
        if isinstance(source, str | os.PathLike):
            try:
                mode &= _audience(Path("/dev/stdin" if source == "-" else source), target.parent)
            except OSError:
                mode = OWNER
    return mode


def _audience(source: Path, folder: Path) -> int:
    # We cannot tell who may read what came through a pipe, so keep it private.
    if not source.is_file():
        return OWNER
    source, group = source.resolve(), _group_of_new_files(folder)
    mode = _admitted(source, READ, group)
    for parent in source.parents:
        # Skip a folder that holds both files, since it keeps the same people from both.
        if not folder.is_relative_to(parent):
            mode &= _admitted(parent, ENTER, group)
    return mode


def _admitted(path: Path, right: int, group: int | None) -> int:
    found = path.stat()
    if not found.st_mode & right << 3:
        return OWNER
    if found.st_mode & right:
        return ANYONE
    # With an access list, the group's bits tell the most that anyone on the list may do.
    return GROUP if found.st_gid == group and not _has_list(path, "access") else OWNER


def _group_of_new_files(folder: Path) -> int | None:
    """Returns their group, or None if a default access list may open them to other users."""
    found = folder.stat()
    if _has_list(folder, "default"):
        return None
    return found.st_gid if found.st_mode & stat.S_ISGID else os.getegid()


def _has_list(path: Path, kind: str) -> bool:
    with suppress(AttributeError, OSError):
        return bool(os.getxattr(path, f"system.posix_acl_{kind}"))
    return False
