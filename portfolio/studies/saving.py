"""Writes a text file whole, or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from portfolio.errors import PortfolioError, printable
from portfolio.solving import FilePath, refuse_to_overwrite


@contextmanager
def saved(path: FilePath, source: FilePath) -> Iterator[TextIO]:
    """`-` is standard output. The file is never `source`."""
    refuse_to_overwrite(path, Path(source))
    target = Path(os.path.realpath(path))
    staged = target.with_name(f".portfolio-{os.urandom(8).hex()}") if target.name else target
    try:
        # A pipe or a device is written to, never replaced.
        if path == "-" or (Path(path).exists() and not Path(path).is_file()):
            with open(os.dup(1) if path == "-" else path, "w", -1, "utf-8", newline="") as file:  # noqa: PTH123
                yield file
            return
        with staged.open("x", encoding="utf-8", newline="") as file:
            yield file
        staged.replace(target)
    except OSError as error:
        if path == "-" and isinstance(error, BrokenPipeError):
            return
        cause = f"{printable(os.fspath(path))}: cannot write it: {error.strerror}"
        raise PortfolioError(cause) from error
    finally:
        with suppress(OSError):
            staged.unlink()
