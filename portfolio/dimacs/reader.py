"""Reads a DIMACS file into a `Formula`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from engines.formula import Formula
from portfolio.dimacs.audit import audit
from portfolio.dimacs.scanner import Scanner
from portfolio.dimacs.stream import Chunks, StreamError, plain_text, read_chunks
from portfolio.dimacs.syntax import LineError
from portfolio.errors import FormulaError, printable
from portfolio.limits import Deadline

STANDARD_INPUT = "-"


def display_name(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else printable(path)


@contextmanager
def open_text(path: str, deadline: Deadline) -> Iterator[Chunks]:
    """The unpacked content of a file, or of standard input for `-`."""
    # Without O_NONBLOCK, opening a named pipe waits for a writer, past any time limit.
    descriptor = os.dup(0) if path == STANDARD_INPUT else os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        yield plain_text(read_chunks(descriptor, deadline))
    finally:
        os.close(descriptor)


def read_dimacs(path: str, deadline: Deadline, warn: Callable[[str], None] | None) -> Formula:
    """With no `warn`, input that would draw a warning is refused."""
    name = display_name(path)
    scanner = Scanner()
    try:
        with open_text(path, deadline) as chunks:
            for chunk in chunks:
                deadline.check()
                scanner.feed(chunk)
        scanner.finish()
        for line, cause in audit(scanner):
            if warn is None:
                raise LineError(line, f"{cause} (refused in strict mode)")
            warn(f"{name}: line {line}: {cause}")
        if scanner.clause_open:
            scanner.literals.extend(bytes(4))
        return Formula(scanner.literals, scanner.declared_variables if scanner.header_line else 0)
    except (LineError, StreamError) as error:
        raise FormulaError(f"{name}: {error}") from None
    except OSError as error:
        raise FormulaError(f"{name}: cannot read it: {error.strerror}") from error
    except MemoryError:
        raise FormulaError(f"{name}: the formula does not fit in memory") from None
