from engines.native cimport i64, u32, u64

# An edition is the lead's formula at one moment, handed over through shared memory: this header,
# each outer variable's image, the names of the added variables, and the irredundant clauses in
# OUTER_NAMES.
cdef struct EditionHeader:
    u64 digest  # of all that follows
    i64 words  # after the header; none if the lead has resigned
    i64 variables
    i64 steps  # the length of the lead's posted reconstruction, in words
    i64 slack  # the bound that the lead's elimination has reached, from which an heir goes on

ctypedef EditionHeader* EditionRef


cdef inline u32* words_of(EditionHeader* edition) noexcept:
    return <u32*>(edition + 1)
