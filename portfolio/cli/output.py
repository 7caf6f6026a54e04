"""Writing to standard output and standard error."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterable
from contextlib import suppress

from portfolio.errors import PortfolioError
from portfolio.race.messages import write_all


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


def complain(kind: str, text: str) -> None:
    with suppress(OSError):
        sys.stderr.write(f"{kind}: {text}\n")
