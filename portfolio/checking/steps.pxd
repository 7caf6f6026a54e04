from engines.native cimport i64, u8

cdef class StepReader:
    cdef str format
    cdef bint binary
    cdef u8 add_mark  # the bytes that start a step in a binary proof
    cdef u8 delete_mark
    cdef i64 place  # the line in a text proof, or the byte in a binary one, counted from 1
    cdef i64 step_place  # where the present step began; 0 between steps
    cdef bint deleting
    cdef bint may_delete  # whether a `d` may come next, in text
    cdef i64 number
    cdef int width  # the bits of `number` read so far; in text, 1 once a digit has been read
    cdef bint negative
    cdef bint in_comment
    cdef bint after_s

    cdef int take(self, i64 number) except -1
    cdef int require_literal(self, i64 number) except -1
    cdef void end_step(self) noexcept
