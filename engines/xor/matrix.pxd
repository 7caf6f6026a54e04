# Dense linear equations over GF(2). Column 0 holds the right-hand sides. In a column that has been
# cleared, a bit tells that the column's pivot row was added to this one.

from engines.native cimport i64, u32, u64

cdef struct Matrix:
    u64* bits
    i64 width  # of a row, in words
    u32* order  # the rows; the first `rank` are in echelon form
    u32* pivots  # their columns
    i64 rows
    i64 rank
    i64 column  # the highest that has yet to be cleared

ctypedef Matrix* MatrixRef


cdef inline u64* row_at(Matrix* matrix, i64 place) noexcept:
    return matrix.bits + matrix.width * matrix.order[place]


cdef inline bint bit_at(u64* row, i64 column) noexcept:
    return (row[column >> 6] >> (column & 63)) & 1


cdef inline void set_bit(u64* row, i64 column) noexcept:
    row[column >> 6] |= 1ULL << (column & 63)
