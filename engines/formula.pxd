from engines.native cimport Literal, count_bits, i32, i64, name_of, u32, u64

cdef class Formula:
    cdef readonly object buffer
    # A typed memoryview would make every module that uses a Formula compile its support code.
    cdef Py_buffer view
    cdef const i32* literals
    cdef readonly i64 size  # of `literals`, closing zeros included
    cdef readonly i64 clauses
    cdef readonly i64 variables
    cdef readonly i64 used_variables
    # A bit for each DIMACS variable that occurs, and the count of set bits before each word.
    cdef u64* occurs
    cdef u32* occurring_before
    cdef bint has_gaps
    # The DIMACS number of each engine variable.
    cdef i32* names
    cdef int number_variables(self, i64 greatest) except -1


cdef inline bint occurs_in(Formula formula, i64 name) noexcept:
    return 0 < name <= formula.variables and (formula.occurs[name >> 6] >> (name & 63)) & 1


cdef inline Literal engine_literal(Formula formula, i32 literal) noexcept:
    cdef u32 name = name_of(literal)
    cdef u32 variable = name - 1
    if formula.has_gaps:
        variable = formula.occurring_before[name >> 6] + count_bits(
            formula.occurs[name >> 6] & ((1ULL << (name & 63)) - 1))
    return 2 * variable + (literal < 0)


cdef inline i32 dimacs_literal(Formula formula, Literal literal) noexcept:
    return -formula.names[literal >> 1] if literal & 1 else formula.names[literal >> 1]
