"""Reads the certificate of `gauss` or `counting`. docs/proofs.md has the format."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from engines.formula import MAX_VARIABLE, Formula
from portfolio.checking.effort import Effort, Phase
from portfolio.checking.formats import NO_NUMBER
from portfolio.checking.passes import roots_of, store_of
from portfolio.checking.sums import CountingSum, ParitySum
from portfolio.dimacs.stream import Chunks
from portfolio.result import Verdict

VERSION = 1
# A row is read into Python objects, which take up to this much memory for each byte of text.
BYTES_FOR_A_BYTE = 50


def check_certificate(formula: Formula, chunks: Chunks, effort: Effort) -> Verdict:
    lines = _lines(chunks, effort.memory // BYTES_FOR_A_BYTE)
    words = next(lines).split()
    if words[:2] != [b"certificate", b"%d" % VERSION]:
        return Verdict(False, f"line 1: this release reads certificates of version {VERSION}")
    if words[2:] not in ([b"parity"], [b"counting"]):
        return Verdict(False, "line 1: a certificate is of parity, or of counting")
    store = store_of(formula, effort)
    look = partial(effort.look, Phase.CHECKING)
    total: ParitySum | CountingSum
    if words[2] == b"parity":
        total = ParitySum(store, look)
    else:
        roots = roots_of(store, effort)
        if roots.conflict:
            return Verdict(True, "unit propagation refutes the formula")
        total = CountingSum(roots, look)
    rows = 0
    for number, line in enumerate(lines, 2):
        if line.strip():
            if fault := _add_row(total, line):
                return Verdict(False, f"line {number}: {fault}")
            rows += 1
    if not total.is_absurd():
        return Verdict(False, "the sum of the rows is no contradiction")
    return Verdict(True, f"the certificate refutes the formula, by a sum of {rows} rows")


def _add_row(total: ParitySum | CountingSum, line: bytes) -> str | None:
    *words, last = line.split()
    if last != b"0" or NO_NUMBER.search(line):
        return "expected whole numbers, and a 0 at the end"
    row = list(map(int, words))
    if max(map(abs, row[1:]), default=0) > MAX_VARIABLE:
        return f"a variable is past the limit of {MAX_VARIABLE}"
    return total.add(row)


def _lines(chunks: Chunks, longest: int) -> Iterator[bytes]:
    line = bytearray()
    for chunk in chunks:
        *whole, rest = chunk.split(b"\n")
        for ending in whole:
            yield bytes(line + ending)
            line.clear()
        line += rest
        if len(line) > longest:
            raise MemoryError
    yield bytes(line)
