"""Writing to standard output and standard error."""

from __future__ import annotations

import math
import signal
import sys
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from portfolio.errors import PortfolioError
from portfolio.system.descriptors import write_all


def emit(chunks: Iterable[bytes]) -> None:
    """Writes to standard output, unbuffered. A reader that has left ends the command quietly."""
    try:
        for chunk in chunks:
            write_all(1, chunk)
    except BrokenPipeError:
        raise SystemExit(128 + signal.SIGPIPE) from None
    except OSError as error:
        raise PortfolioError(f"cannot write to standard output: {error.strerror}") from error


def emit_lines(lines: Iterable[str]) -> None:
    emit(["".join(f"{line}\n" for line in lines).encode()])


def aligned(rows: Sequence[Sequence[str]], to_the_left: Collection[int]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[column]) if column in to_the_left else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        )
        for row in rows
    ]


def complain(kind: str, text: str) -> None:
    with suppress(OSError):
        sys.stderr.write(f"{kind}: {text}\n")


def decimals_for(least: float, is_time: bool) -> int:
    """Returns enough decimals for three digits of the least score, and for times at least 3."""
    needed = 2 - math.floor(math.log10(least)) if least > 0 else 0
    return min(max(needed, 3 * is_time), 7)
