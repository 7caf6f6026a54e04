"""Where an output may go, so that writing it destroys nothing else."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import FilePath, is_open_as, own_descriptor
from portfolio.outputs.kinds import CHECKPOINT, DATABASE, Kind, known_kind


def refuse_to_overwrite(output: FilePath, kind: Kind, inputs: Iterable[Any], force: bool) -> None:
    """An output may replace an empty file, or an earlier one of its kind; `force` allows any other.

    Even with `force` it may not be one of the `inputs`, among which only paths count.
    """
    name, path = printable(os.fspath(output)), Path(output)
    if not os.path.isfile(path):  # noqa: PTH113
        return
    if any(_is_input(output, source) for source in inputs):
        raise PortfolioError(f"{name} is the input, or one of them; name another file")
    if own_descriptor(output) is not None:
        if kind is DATABASE:
            raise PortfolioError(f"{name} also takes other output; a database needs its own file")
    # A database is checked when it is opened, since another process may be creating it right now.
    elif not force and kind is not DATABASE and (found := _other_than(kind, path)):
        raise PortfolioError(
            f"{name} {found}, and was left as it is; name another file, or give --force"
        )


def _other_than(kind: Kind, path: Path) -> str | None:
    """Says what the file is instead of `kind`, as the middle of a sentence, or returns None."""
    try:
        if not path.stat().st_size or (not DATABASE.fits(path) and kind.fits(path)):
            return None
        found = known_kind(path)
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    if found:
        return f"is {found.name}"
    # A checkpoint is an input too, and its reader tells what is wrong with it.
    return None if kind is CHECKPOINT else f"is not {kind.name}"


def refuse_to_share(outputs: Mapping[str, FilePath | None]) -> None:
    """Refuses two outputs that name the same file. The keys say what each output is for."""
    users: dict[object, str] = {}
    for purpose, path in outputs.items():
        if path is not None and (first := users.setdefault(_identity(path), purpose)) != purpose:
            raise PortfolioError(f"{first} and {purpose} need different files")


def _identity(path: FilePath) -> object:
    with suppress(OSError):
        found = Path(path).stat()
        return found.st_dev, found.st_ino
    return os.path.realpath(path)


def _is_input(output: FilePath, source: Any) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    return is_open_as(output, 0) if source == "-" else _identity(output) == _identity(source)
