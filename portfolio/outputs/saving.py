"""Writes a text file whole, or not at all."""

from __future__ import annotations

import os
from contextlib import closing
from pathlib import Path
from typing import Any

from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import (
    FilePath,
    Replacement,
    is_special,
    own_descriptor,
    require_writable,
    share_descriptor,
)
from portfolio.outputs.guards import refuse_to_overwrite
from portfolio.outputs.kinds import Kind
from portfolio.outputs.packing import packed
from portfolio.system.descriptors import PatientFile, write_all


def guard_text_output(path: FilePath | None, kind: Kind, source: FilePath, force: bool) -> None:
    """Refuses a path that `save_text` must not overwrite. Call it before the work begins."""
    if path is not None and path != "-":
        refuse_to_overwrite(path, kind, [Path(source)], force)


def require_saveable(path: FilePath) -> None:
    """Raises what `save_text` would for a file that cannot be made, but before any long work."""
    if own_descriptor(path) is None and not is_special(path):
        try:
            require_writable(target := Path(os.path.realpath(path)))
            Replacement(target).close()
        except OSError as error:
            raise _failure(path, error) from error


def _failure(path: FilePath, error: OSError) -> PortfolioError:
    return PortfolioError(f"{printable(os.fspath(path))}: cannot write it: {error.strerror}")


def save_text(path: FilePath, text: str, packer: Any = None) -> None:
    """Writes the text to a file, or for `-` to standard output. Call `guard_text_output` first."""
    data = b"".join(packed([text.encode()], packer)) if packer else text.encode()
    own = 1 if path == "-" else own_descriptor(path)
    try:
        if own is not None or is_special(path):
            with PatientFile(path if own is None else share_descriptor(own), "w") as file:
                file.write(data)
            return
        target = Path(os.path.realpath(path))
        require_writable(target)
        with closing(Replacement(target)) as new:
            write_all(new.descriptor, data)
            new.commit()
    except OSError as error:
        if own == 1 and isinstance(error, BrokenPipeError):
            return
        raise _failure(path, error) from error
