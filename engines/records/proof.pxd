from engines.native cimport i32, i64, u32, u64, u8
from engines.sharing.link cimport Link
from engines.structures.memory cimport Stack, push

cdef enum Step:
    ADD = 0
    DROP = 1
    HOLD = 2  # only in a joint proof: the writer now has a clause that another added

# In a journal, this comes before a step's literals. docs/architecture.md has the format.
cdef struct StepHeader:
    u32 size_and_step  # four times the count of literals, plus the step
    u32 hints
    u32 digest[2]  # the lower half first

# Buffers DRAT, or a journal, for a file descriptor.
# After a failed write, `error` is set and the rest is dropped.
cdef struct Proof:
    int descriptor
    int error
    bint binary
    bint journal
    u8* buffer
    i64 size
    i64 capacity
    Link* joint  # NULL unless the journal is one of several

    # These fields are used only for a journal.
    i64 step_start
    u64 digest
    i64 hint_room  # in words; no more hints are gathered once it is used up
    Stack hints[1]
    i64 hints_taken  # those that belong to buffered steps; the rest are for the next addition

    # Scratch space for the code that traces hints and logs imported clauses.
    Stack chain[1]
    Stack to_trace[1]
    Stack traced[1]
    Stack foreign[1]

ctypedef Proof* ProofRef

cdef void begin_step(Proof* proof, Step step, i64 literals) noexcept
cdef void end_journal_step(Proof* proof) noexcept
cdef void put_decimal(Proof* proof, u32 name, bint negative) noexcept
cdef void flush_proof(Proof* proof) noexcept
cdef void finish_proof(Proof* proof) noexcept


cdef inline u64 literal_digest(i32 literal) noexcept:
    """Hashes a literal. A clause's digest is the sum of these, and its hint is the upper half."""
    cdef u64 mixed = 0x9e3779b97f4a7c15ULL * <u32>literal
    mixed ^= mixed >> 32
    mixed *= 0xd6e8feb86659fd93ULL
    return mixed ^ (mixed >> 29)


cdef inline void hint_digest(Proof* proof, u64 digest) noexcept:
    """Adds the clause with this digest to the end of the hints for the next addition."""
    push(proof.hints, digest >> 32)


cdef inline void put_byte(Proof* proof, u8 byte) noexcept:
    proof.buffer[proof.size] = byte
    proof.size += 1


cdef inline void put_literal(Proof* proof, u32 name, bint negative) noexcept:
    cdef i32 literal = -<i32>name if negative else <i32>name
    if proof.journal:
        (<i32*>(proof.buffer + proof.size))[0] = literal
        proof.size += 4
        proof.digest += literal_digest(literal)
        return
    if not proof.binary:
        put_decimal(proof, name, negative)
        return
    cdef u32 code = 2 * name + negative
    while code > 127:
        put_byte(proof, <u8>code | 128)
        code >>= 7
    put_byte(proof, code)


cdef inline void end_step(Proof* proof) noexcept:
    if proof.journal:
        end_journal_step(proof)
    elif proof.binary:
        put_byte(proof, 0)
    else:
        put_byte(proof, c'0')
        put_byte(proof, c'\n')
