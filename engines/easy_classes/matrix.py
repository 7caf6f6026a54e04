"""Gaussian elimination on a bit matrix, a column at a time."""

from __future__ import annotations

import cython
from cython.cimports.engines.easy_classes.matrix import MatrixRef, bit_at, row_at, set_bit
from cython.cimports.engines.native import count_bits, i64, leading_zeros, u64
from cython.cimports.engines.structures.memory import allocate, allocate_words


@cython.cfunc
def start_matrix(matrix: MatrixRef, rows: i64, unknowns: i64) -> cython.void:
    matrix.width = unknowns // 64 + 1
    matrix.bits = cython.cast(cython.pointer[u64], allocate(rows * matrix.width, 8))
    matrix.order = allocate_words(rows)
    for row in range(rows):
        matrix.order[row] = row
    matrix.rows, matrix.rank, matrix.column = rows, 0, unknowns


@cython.cfunc
def clear_column(matrix: MatrixRef) -> i64:
    """Leaves the column in one new pivot row at most. Returns the ticks that this took."""
    column = matrix.column
    matrix.column -= 1
    words = column // 64 + 1
    ticks: i64 = 1 + (matrix.rows - matrix.rank) // 4
    pivot: cython.pointer[u64] = cython.NULL
    first: i64 = matrix.rank
    for place in range(first, matrix.rows):
        row = row_at(matrix, place)
        if not bit_at(row, column):
            continue
        if pivot:
            for word in range(words):
                row[word] ^= pivot[word]
            ticks += words // 16
        else:
            pivot = row
            matrix.order[first], matrix.order[place] = matrix.order[place], matrix.order[first]
            matrix.rank += 1
    return ticks


@cython.cfunc
def solve_echelon(matrix: MatrixRef) -> cython.pointer[u64]:
    """Once all columns are cleared: a solution as a row, with free unknowns 0; or NULL."""
    for place in range(matrix.rank, matrix.rows):
        if bit_at(row_at(matrix, place), 0):
            return cython.NULL
    solution = cython.cast(cython.pointer[u64], allocate(matrix.width, 8))
    set_bit(solution, 0)
    column: i64 = 0
    for place in reversed(range(matrix.rank)):
        row = row_at(matrix, place)
        total: u64 = 0
        for word in range(matrix.width):
            total ^= row[word] & solution[word]
            column = 64 * word + 63 - leading_zeros(row[word]) if row[word] else column
        if count_bits(total) & 1:
            set_bit(solution, column)
    return solution
