"""Tells by its content what an existing file is. An output may replace only its own kind."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from portfolio.deadline import Deadline
from portfolio.dimacs.stream import Chunks, StreamError, decoded, open_chunks, peek, unpacked
from portfolio.dimacs.syntax import format_suffix
from portfolio.outputs.packing import is_named_packed

CHECKPOINT_MARK = b"Portfolio checkpoint "
FORMULA_SUFFIXES = ("cnf", "dimacs", "wcnf", "icnf", "knf", "qdimacs")
HEAD_BYTES = 1 << 16
# This is enough for the last step of LRAT with its hints, or for the comments above a header.
MOST_BYTES_SNIFFED = 1 << 24
LEAST_SQLITE_PAGE = 512
# A file that starts with this many well-formed binary steps is taken for a proof.
TELLING_STEPS = 8


class Kind(NamedTuple):
    name: str
    fits: Callable[[Path], bool]
    """Tests whether a file, which is not empty, is of this kind. It may raise OSError."""


def head_of(path: Path, size: int = HEAD_BYTES) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _tail_of(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - MOST_BYTES_SNIFFED))
        return file.read()


def _unpacked_start(path: Path, convert: Callable[[Chunks], Chunks] = iter) -> bytes:
    with suppress(StreamError), open_chunks(os.fspath(path.absolute()), Deadline()) as chunks:
        return peek(convert(unpacked(chunks, 2 * MOST_BYTES_SNIFFED)), MOST_BYTES_SNIFFED)[0]
    return b""


def _is_database(path: Path) -> bool:
    if path.stat().st_size % LEAST_SQLITE_PAGE == 0:
        with suppress(ImportError):
            import sqlite3

            from portfolio.outputs.sqlite_marks import read_marks

            with suppress(sqlite3.Error):
                return read_marks(path) is not None
    return False


def _is_formula(path: Path) -> bool:
    """Whether the file has a formula's header, or else a formula's suffix."""
    text = _unpacked_start(path, decoded)
    has_header = re.search(rb"(?i)[\r\n][ \t]*p[ \t]+\w*[ck]nf\b", b"\n" + text)
    return bool(has_header) or format_suffix(path.name) in FORMULA_SUFFIXES


def _is_cubes(path: Path) -> bool:
    """Whether it starts with nothing but `a` lines. iCNF would hold a formula too."""
    start = _unpacked_start(path)
    lines = start.splitlines()[: -1 if len(start) >= MOST_BYTES_SNIFFED else None]
    return bool(lines) and all(re.fullmatch(rb"a[-\d ]* 0 *", line) for line in lines)


def _is_proof(path: Path) -> bool:
    if not is_named_packed(path):
        head, tail = head_of(path), _tail_of(path)
    elif len(tail := _unpacked_start(path)) < MOST_BYTES_SNIFFED:
        head = tail[:HEAD_BYTES]
    else:
        # Reaching the end of a large one would take long, so its first steps must tell.
        head, tail = tail[: 16 * HEAD_BYTES], tail.rpartition(b"\n")[0]
    if re.fullmatch(rb"[-d\d\s]+", head):
        return _is_text_proof(head, tail, path)
    return head.startswith((b"a", b"d")) and _is_binary_proof(head, tail)


def _is_binary_proof(head: bytes, tail: bytes) -> bool:
    steps = head.split(b"\0")[:-1]
    if all(step.startswith((b"a", b"d")) for step in steps) and (
        len(steps) >= TELLING_STEPS or (b"\0" + tail).endswith(b"\0a\0")
    ):
        return True
    # The empty clause of LRAT is an `a` and its number, and then its hints, each ended by 0.
    last = tail.rsplit(b"\0", 3)[-3:]
    return len(last) == 3 and not last[2] and bool(re.fullmatch(rb"a[\x80-\xff]*.", last[0], re.S))


def _is_text_proof(head: bytes, tail: bytes, path: Path) -> bool:
    """Tells a proof from a headerless formula by its deletions, or by its final empty clause."""
    ending = [line.split() for line in tail.strip().rsplit(b"\n", 2)[-2:]]
    lines = [*map(bytes.split, head.split(b"\n")[:-1]), *ending]
    if not all(words[-1] == b"0" and words.count(b"0") <= 2 for words in lines if words):
        return False
    if any(b"d" in words[:2] for words in lines):
        return True
    last = ending[-1]
    # A hint of LRAT is an earlier clause's number.
    is_lrat = last[1:2] == [b"0"] and last[2:] and all(map(bytes.isdigit, last))
    is_lrat = is_lrat and all((len(last[0]), last[0]) > (len(hint), hint) for hint in last[2:])
    return bool(last == [b"0"] or is_lrat) and format_suffix(path.name) not in FORMULA_SUFFIXES


DATABASE = Kind("a database", _is_database)
CHECKPOINT = Kind("a checkpoint", lambda path: head_of(path).startswith(CHECKPOINT_MARK))
PROOF = Kind("a proof", _is_proof)
CUBES = Kind("a file of cubes", _is_cubes)
FORMULA = Kind("a formula", _is_formula)
TOML = Kind("a lineup file, or other TOML", lambda path: format_suffix(path.name) == "toml")


def known_kind(path: Path) -> Kind | None:
    # Test for a database first, since no other code than SQLite's may open one.
    kinds = DATABASE, CHECKPOINT, TOML, CUBES, PROOF, FORMULA
    return next((kind for kind in kinds if kind.fits(path)), None)
