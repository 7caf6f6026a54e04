from engines.native cimport i64, u32
from engines.structures.memory cimport Stack

cdef enum:
    # Two rows without links are summed directly if they span at most this many variables.
    MOST_PLAIN = 6

# A row lies in `words` as this header, its variables in ascending order, and as many links. Link i
# names the sum of the variables up to i. If a row has links, the proof holds their definitions and
# a unit for the last. Otherwise the links are 0, and the proof holds the row's own clauses.
cdef struct Row:
    u32 size
    u32 parity
    u32 taken  # whether this round has summed it

# Names whose sum is `parity`. A name that comes twice drops out.
cdef struct Xor:
    u32 size
    u32 parity
    u32 names[24]

cdef struct ParityProof:
    Stack words[1]
    Stack rows[1]  # of this round
    Stack sums[1]  # the rows of the next round
    Stack leftovers[1]
    i64 next_row
    u32* holders  # by variable: two rows of this round that may have it, or NONE
    i64 last_name
    bint refuted

ctypedef Row* RowRef
ctypedef Xor* XorRef
ctypedef ParityProof* ParityProofRef


cdef inline Row* row_in(ParityProof* work, u32 offset) noexcept:
    return <Row*>(work.words.data + offset)


cdef inline u32* variables_in(Row* row) noexcept:
    return <u32*>(row + 1)


cdef inline u32* links_in(Row* row) noexcept:
    return variables_in(row) + row.size
