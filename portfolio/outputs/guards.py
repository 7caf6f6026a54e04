"""Where a proof, a log or a report may go, so that writing it destroys nothing else."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from portfolio.deadline import Deadline
from portfolio.dimacs.stream import StreamError, decoded, open_chunks, unpacked
from portfolio.dimacs.syntax import format_suffix
from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import FilePath, is_open_as, own_descriptor

FORMULA, DATABASE, LINEUP, CHECKPOINT = "a formula", "a database", "a lineup file", "a checkpoint"
CHECKPOINT_MARK = b"Portfolio checkpoint "
FORMULA_SUFFIXES = ("cnf", "dimacs", "wcnf", "icnf", "qdimacs")
MOST_TEXT_SNIFFED = 1 << 26
LEAST_SQLITE_PAGE = 512


def refuse_to_overwrite(output: FilePath, source: Any, own_kind: str | None = None) -> None:
    """It may be neither `source`, nor any other formula, database, lineup or checkpoint."""
    name = printable(os.fspath(output))
    with suppress(OSError):
        if not Path(output).is_file():
            return
        if _is_source(output, source):
            raise PortfolioError(f"{name} is the input; name another file")
        if own_descriptor(output) is not None:
            if own_kind == DATABASE:
                raise PortfolioError(
                    f"{name} also takes other output; a database needs its own file"
                )
        elif own_kind != DATABASE and (kind := _kind_of(Path(output))) not in (None, own_kind):
            raise PortfolioError(f"{name} is {kind}, and was left as it is; name another file")


def refuse_to_share(outputs: Mapping[str, FilePath | None]) -> None:
    """The keys say what each is for."""
    users: dict[object, str] = {}
    for purpose, path in outputs.items():
        if path is not None and (first := users.setdefault(_identity(path), purpose)) != purpose:
            raise PortfolioError(f"{first} and {purpose} need different files")


def _identity(path: FilePath) -> object:
    with suppress(OSError):
        found = Path(path).stat()
        return found.st_dev, found.st_ino
    return os.path.realpath(path)


def _is_source(output: FilePath, source: Any) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    return is_open_as(output, 0) if source == "-" else _identity(output) == _identity(source)


def _kind_of(path: Path) -> str | None:
    size, suffix = path.stat().st_size, format_suffix(path.name)
    if not size:
        return None
    if suffix == "toml":
        return LINEUP
    if size % LEAST_SQLITE_PAGE == 0 and _is_database(path):
        return DATABASE
    with suppress(OSError), path.open("rb") as file:
        if file.read(len(CHECKPOINT_MARK)) == CHECKPOINT_MARK:
            return CHECKPOINT
    try:
        start = _first_words(path)
    except (OSError, StreamError):
        return FORMULA if suffix in FORMULA_SUFFIXES else None
    # Without its header, a formula looks just like a proof in text.
    headerless = suffix in FORMULA_SUFFIXES and re.match(rb"[-+h\d]", start)
    return FORMULA if headerless or re.match(rb"(?i)p\s+\w*cnf", start) else None


def _is_database(path: Path) -> bool:
    with suppress(ImportError):
        import sqlite3

        from portfolio.outputs.sqlite_marks import read_marks

        with suppress(sqlite3.Error):
            return read_marks(path) is not None
    return False


def _first_words(path: Path) -> bytes:
    """The text's start, past any comments."""
    text = b""
    with open_chunks(os.fspath(path.absolute()), Deadline()) as chunks:
        for chunk in decoded(unpacked(chunks, MOST_TEXT_SNIFFED)):
            text = re.sub(rb"\A(?:\s++|[cC][^\r\n]*+[\r\n])*+", b"", text + chunk)
            if text[:1] in (b"c", b"C"):
                text = b"c"
            elif len(text) >= 80:
                break
    return text[:80]
