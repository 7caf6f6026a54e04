"""Writes a text file whole, or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import (
    FilePath,
    is_special,
    own_descriptor,
    require_writable,
    share_descriptor,
    staged,
)
from portfolio.outputs.guards import refuse_to_overwrite


@contextmanager
def saved(path: FilePath, source: FilePath, kind: str | None = None) -> Iterator[TextIO]:
    """`-` is standard output. The file is never `source`; `kind` is what it may replace."""
    if path != "-":
        refuse_to_overwrite(path, Path(source), kind)
    own = 1 if path == "-" else own_descriptor(path)
    try:
        if own is not None or is_special(path):
            stream = path if own is None else share_descriptor(own)
            with open(stream, "w", encoding="utf-8", newline="") as file:  # noqa: PTH123
                yield file
            return
        target = Path(os.path.realpath(path))
        require_writable(target)
        with staged(target) as new, new.open("x", encoding="utf-8", newline="") as file:
            yield file
    except OSError as error:
        if own == 1 and isinstance(error, BrokenPipeError):
            return
        cause = f"{printable(os.fspath(path))}: cannot write it: {error.strerror}"
        raise PortfolioError(cause) from error
