"""Writes a formula as the plain DIMACS that every solver reads."""

import os
from collections.abc import Iterator

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i32, i64
from cython.cimports.portfolio.digits import decimal_width, write_decimal

from portfolio.system.descriptors import anonymous_file, write_all

LITERALS_A_CHUNK = 1 << 16


def dimacs_file(formula: Formula) -> int:
    """Returns the rewound descriptor of a DIMACS file with no name. The caller closes it."""
    descriptor = anonymous_file()
    try:
        for chunk in dimacs_chunks(formula):
            write_all(descriptor, chunk)
    except BaseException:
        os.close(descriptor)
        raise
    os.lseek(descriptor, 0, os.SEEK_SET)
    return descriptor


def dimacs_chunks(formula: Formula) -> Iterator[bytes]:
    yield f"p cnf {formula.variables} {formula.clauses}\n".encode()
    for start in range(0, formula.size, LITERALS_A_CHUNK):
        yield spell(formula, start, min(start + LITERALS_A_CHUNK, formula.size))


def spell(formula: Formula, start: i64, end: i64) -> bytes:
    buffer = bytearray(12 * (end - start))
    text: cython.p_char = buffer
    size: i64 = 0
    for index in range(start, end):
        literal: i32 = formula.literals[index]
        width = decimal_width(literal)
        write_decimal(text + size, width, literal)
        text[size + width] = ord(" ") if literal else ord("\n")
        size += width + 1
    return text[:size]
