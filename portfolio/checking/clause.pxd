from engines.native cimport i32, i64, name_of, u32, u64, u8
from portfolio.checking.memory cimport Owner, Vector, append

cdef enum:
    # A witness may map a literal to one of these constants, instead of to another literal.
    FALSE = 0
    TRUE = 1
    # The limit on clauses and on literals. It leaves the top two bits of a word free.
    MOST = 0x3ffffff0

# Literals are coded as 2v and 2v + 1, with variables from 1. So 0 is "none".
cdef class ClauseReader(Owner):
    # A name up to this is its own variable. Higher names are numbered as they are first met.
    cdef u32 own_names
    cdef u32 variables
    cdef Vector other_names[1]  # in the order of their variables
    cdef u32* numbering  # a hash table with open addressing, from the higher names to variables
    cdef i64 numbering_mask
    cdef u8* marks  # by literal: whether the pending clause has it
    cdef i64 literal_room
    # The clause being read, without repeats.
    cdef Vector pending[1]
    cdef bint tautology
    cdef u64 digest

cdef i64 variable_named(ClauseReader reader, u32 name) except -1


cdef inline u64 digest_of_literal(i32 literal) noexcept nogil:
    """A clause's digest is the sum of these. It finds clauses, but soundness never rests on it."""
    cdef u64 word = <u32>literal * 0x9e3779b97f4a7c15ULL
    word = (word ^ (word >> 32)) * 0xd6e8feb86659fd93ULL
    return word ^ (word >> 29)


cdef inline i64 code_of(ClauseReader reader, i32 literal) except -1:
    cdef u32 name = name_of(literal)
    if name > reader.own_names:
        name = variable_named(reader, name)
    return 2 * name + (literal < 0)


cdef inline i32 literal_of(ClauseReader reader, u32 code) noexcept nogil:
    cdef i32 name = code >> 1
    if name > reader.own_names:
        name = reader.other_names.data[name - reader.own_names - 1]
    return -name if code & 1 else name


cdef inline int take_literal(ClauseReader reader, i32 literal) except -1:
    cdef u32 code = code_of(reader, literal)
    if not reader.marks[code]:
        append(reader, reader.pending, code)
        reader.marks[code] = True
        reader.tautology |= reader.marks[code ^ 1]
        reader.digest += digest_of_literal(literal)
    return 0


cdef inline void clear_pending(ClauseReader reader) noexcept:
    cdef u32 code
    for code in reader.pending.data[:reader.pending.size]:
        reader.marks[code] = False
    reader.pending.size = reader.digest = 0
    reader.tautology = False
