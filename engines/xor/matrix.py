"""Gaussian elimination on a bit matrix, a column at a time."""

import cython
from cython.cimports.engines.native import count_bits, i64, u64
from cython.cimports.engines.structures.memory import StackRef, allocate, allocate_words, push
from cython.cimports.engines.xor.matrix import MatrixRef, bit_at, row_at, set_bit


@cython.cfunc
def start_matrix(matrix: MatrixRef, rows: i64, unknowns: i64) -> cython.void:
    matrix.width = unknowns // 64 + 1
    matrix.bits = cython.cast(cython.pointer[u64], allocate(rows * matrix.width, 8))
    matrix.order, matrix.pivots = allocate_words(rows), allocate_words(rows)
    for row in range(rows):
        matrix.order[row] = row
    matrix.rows, matrix.rank, matrix.column = rows, 0, unknowns


@cython.cfunc
def clear_column(matrix: MatrixRef) -> i64:
    """Clears the next column from all unpivoted rows but one. Returns the ticks that this took."""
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
            for word in range(words - 1):
                row[word] ^= pivot[word]
            row[words - 1] ^= pivot[words - 1] & bits_below(column)
            ticks += words // 16
        else:
            pivot = row
            matrix.order[first], matrix.order[place] = matrix.order[place], matrix.order[first]
            matrix.pivots[first] = column
            matrix.rank += 1
    return ticks


@cython.cfunc
@cython.inline
def bits_below(column: i64) -> u64:
    return (cython.cast(u64, 1) << (column & 63)) - 1


@cython.cfunc
def find_absurd_row(matrix: MatrixRef) -> i64:
    """Returns the place of a row that says 0 = 1, or -1. All columns must have been cleared."""
    for place in range(matrix.rank, matrix.rows):
        if bit_at(row_at(matrix, place), 0):
            return place
    return -1


@cython.cfunc
def list_summands(matrix: MatrixRef, place: i64, summands: StackRef) -> cython.void:
    """Lists the original rows that sum to the absurd row at `place`, and overwrites that row."""
    wanted = row_at(matrix, place)
    push(summands, matrix.order[place])
    for pivot in reversed(range(matrix.rank)):
        column: i64 = matrix.pivots[pivot]
        if bit_at(wanted, column):
            push(summands, matrix.order[pivot])
            row = row_at(matrix, pivot)
            # Adding whole words also changes lower columns, but the loop has passed those already.
            for word in range(column // 64, matrix.width):
                wanted[word] ^= row[word]


@cython.cfunc
def solve_echelon(matrix: MatrixRef) -> cython.pointer[u64]:
    """Returns a solution as a row of bits, with free unknowns 0. No row may say 0 = 1."""
    solution = cython.cast(cython.pointer[u64], allocate(matrix.width, 8))
    set_bit(solution, 0)
    for place in reversed(range(matrix.rank)):
        row = row_at(matrix, place)
        total: u64 = 0
        for word in range(matrix.width):
            total ^= row[word] & solution[word]
        if count_bits(total) & 1:
            set_bit(solution, matrix.pivots[place])
    return solution
