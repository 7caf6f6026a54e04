"""Reads an answer's file, has it checked, and words the verdict."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from engines.formula import Formula
from portfolio.checking.effort import Effort, Phase
from portfolio.checking.proofs import LratOutput, ProofCheck
from portfolio.checking.steps import Malformed
from portfolio.deadline import Deadline
from portfolio.dimacs.stream import (
    STANDARD_INPUT,
    Chunks,
    StreamError,
    at_most,
    display_name,
    open_chunks,
    unpacked,
)
from portfolio.errors import PortfolioError
from portfolio.result import Verdict
from portfolio.sizes import spell_size

# Up to this much of a piped proof is kept, in case it must be read again.
MOST_BYTES_KEPT = 64 << 20


def check_model(formula: Formula, model: Any, memory: int) -> Verdict:
    from portfolio.checking.models import check_literals, check_output

    if not isinstance(model, str | os.PathLike):
        return check_literals(formula, model)
    path = os.fsdecode(model)

    def check() -> Verdict:
        with open_chunks(path, Deadline()) as chunks:
            cause = f"it is longer than the memory limit of {spell_size(memory)}"
            return check_output(formula, unpacked(at_most(memory, chunks, cause), memory), memory)

    return _about_file(path, check)


def check_proof(formula: Formula, path: str, effort: Effort, lrat: LratOutput | None) -> Verdict:
    def check() -> Verdict:
        with _readings(path, effort) as read:
            return ProofCheck(formula, effort, lrat).judge(read)

    return _about_file(path, check)


def _about_file(path: str, check: Callable[[], Verdict]) -> Verdict:
    name = display_name(path)
    try:
        verdict = check()
    except (Malformed, StreamError) as error:
        verdict = Verdict(False, str(error))
    except OSError as error:
        raise PortfolioError(f"{name}: cannot read it: {error.strerror}") from error
    return Verdict(verdict.holds, f"{name}: {verdict.reason}")


@contextmanager
def _readings(path: str, effort: Effort) -> Iterator[Callable[[], Chunks | None]]:
    """Yields a function that reads the file from its start. A long pipe can be read only once."""
    size = Path(path).stat().st_size if path != STANDARD_INPUT and Path(path).is_file() else None
    kept: list[bytes] = []
    with ExitStack() as stack:
        pipe: Chunks | None = None

        def read() -> Chunks | None:
            nonlocal pipe
            if pipe is None:
                chunks = stack.enter_context(open_chunks(path, effort.deadline))
                if size is None:
                    chunks = pipe = _keeping(chunks, kept, effort)
            elif kept:
                chunks = chain(kept.copy(), pipe)
            else:
                return None
            # Do not limit the unpacked size, since what is stored counts against the memory limit.
            return unpacked(_watched(chunks, size, effort), sys.maxsize)

        yield read


def _keeping(chunks: Chunks, kept: list[bytes], effort: Effort) -> Chunks:
    """Passes the chunks on, and keeps all in `kept`, or none once they take too much memory."""
    size = 0
    for chunk in chunks:
        size += len(chunk)
        kept.append(chunk)
        if size > min(MOST_BYTES_KEPT, effort.memory // 8):
            kept.clear()
        yield chunk


def _watched(chunks: Chunks, size: int | None, effort: Effort) -> Chunks:
    done = 0
    for chunk in chunks:
        effort.look(Phase.READING, min(1.0, done / size) if size else None)
        done += len(chunk)
        yield chunk
