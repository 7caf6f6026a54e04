"""Reads a DIMACS file into a `Formula`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from engines.formula import Formula
from portfolio.deadline import Deadline
from portfolio.defaults import default_memory
from portfolio.dimacs.audit import audit
from portfolio.dimacs.scanner import Scanner
from portfolio.dimacs.script import Script
from portfolio.dimacs.stream import (
    STANDARD_INPUT,
    StreamError,
    decoded,
    display_name,
    open_chunks,
    unpacked,
)
from portfolio.dimacs.syntax import LineError, explain_foreign_name
from portfolio.dimacs.tolerance import Tolerance
from portfolio.errors import FormulaError
from portfolio.sizes import spell_size


def too_large(memory: int) -> str:
    """Returns the error for clauses over half the limit, since any engine needs as much again."""
    return f"the formula is too large for the memory limit of {spell_size(memory)}"


def read_dimacs(
    path: str, deadline: Deadline, tolerance: Tolerance, memory: int | None = None
) -> Formula:
    formula = read_input(path, deadline, tolerance, memory)
    if isinstance(formula, Script):
        raise FormulaError(
            f"{display_name(path)}: line {formula.header_line}: this is iCNF, which asks several "
            "questions; only the command `portfolio solve` reads it"
        )
    return formula


def read_input(
    path: str,
    deadline: Deadline,
    tolerance: Tolerance,
    memory: int | None = None,
    for_cubes: bool = False,
) -> Formula | Script:
    """Reads a file as `read_dimacs` does, but also accepts iCNF."""
    scanner = Scanner()
    with _errors_naming(path):
        try:
            _scan(path, scanner, deadline, memory or default_memory())
        except LineError:
            _refuse_foreign_name(path, scanner)
            raise
        _refuse_foreign_name(path, scanner)
        _audit(path, scanner, tolerance, for_cubes)
        if scanner.questions is not None:
            return _script_of(scanner)
        if scanner.clause_open:
            scanner.literals.extend(bytes(4))
        return Formula(scanner.literals, scanner.declared_variables if scanner.header_line else 0)


def read_cubes(
    path: str, variables: int, deadline: Deadline, tolerance: Tolerance, memory: int
) -> bytearray:
    """Returns a file's `a` lines as words, each ended by 0. Its clauses are passed over."""
    scanner = Scanner()
    scanner.expect_cubes(variables)
    with _errors_naming(path):
        _scan(path, scanner, deadline, memory)
        if scanner.clauses and not scanner.questions:
            cause = "the file has clauses but no cube, which would be a line such as 'a 1 -2 0'"
            raise LineError(scanner.first_clause_line, cause)
        if line := scanner.surplus_variable_line:
            cause = f"a variable is past the formula's {scanner.declared_variables} variables"
            raise LineError(line, f"{cause}; are these cubes for another formula?")
        _audit(path, scanner, tolerance, True)
        return _script_of(scanner).apart()[1]


@contextmanager
def _errors_naming(path: str) -> Iterator[None]:
    name = display_name(path)
    try:
        yield
    except (LineError, StreamError) as error:
        raise FormulaError(f"{name}: {error}") from None
    except OSError as error:
        raise FormulaError(f"{name}: cannot read it: {error.strerror}") from error
    except MemoryError:
        raise FormulaError(f"{name}: the formula does not fit in memory") from None


def _audit(path: str, scanner: Scanner, tolerance: Tolerance, for_cubes: bool) -> None:
    for line, cause in audit(scanner, tolerance.strictness, for_cubes):
        tolerance.warn(f"{display_name(path)}: line {line}: {cause}")


def _script_of(scan: Scanner) -> Script:
    return Script(scan.literals, scan.questions, scan.final_questions, scan.header_line)


def _scan(path: str, scanner: Scanner, deadline: Deadline, memory: int) -> None:
    with open_chunks(path, deadline) as chunks:
        for chunk in decoded(unpacked(chunks, memory)):
            deadline.check()
            scanner.feed(chunk)
            if 2 * scanner.bytes_held() > memory:
                raise StreamError(too_large(memory))
    scanner.finish()


def _refuse_foreign_name(path: str, scanner: Scanner) -> None:
    if scanner.first_clause_line and not scanner.header_line:
        # Standard input has a name too, if it was redirected from a file.
        real = os.path.realpath("/dev/stdin" if path == STANDARD_INPUT else path)
        if cause := explain_foreign_name(path) or explain_foreign_name(real):
            raise LineError(scanner.first_clause_line, cause)
