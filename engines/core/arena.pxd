# The arena stores clauses one after the other in one array, and refers to them by their offsets.

from libc.string cimport memcpy

from engines.native cimport NONE, Literal, Literals, i64, require, u32, u8
from engines.structures.memory cimport Stack, push, reserve, run_out_of_memory

# A clause is watched by its first two literals. Binary clauses count as irredundant, and live in
# the watch lists alone. They are in the arena only while the lists are not WATCHING.
cdef struct Clause:
    u32 size
    u32 resume  # where the last search for a new watch ended
    u8 glue  # LBD less one: the decision levels in the clause, besides the conflict's
    u8 lifetime  # set on use, and counted down by each reduction
    u8 redundant
    u8 flags
    Literal literals[1]

ctypedef Clause* ClauseRef

cdef enum:
    HEADER_WORDS = 3
    MAX_GLUE = 127
    FULL_LIFETIME = 31

# Checkpoints store VIVIFIED and UNTRIED_IMPORT, so those values must not change.
cdef enum ClauseFlag:
    GARBAGE = 1
    VIVIFIED = 2  # tried in the current pass of vivification over its tier
    CHOSEN = 4  # a temporary mark, which a simplifier sets and clears again
    UNTRIED_IMPORT = 8  # imported, and not yet used in a conflict analysis

# This value stands for a binary clause wherever an offset is expected.
cdef extern from *:
    const u32 BINARY "0x80000000u"

cdef struct Arena:
    Stack words[1]
    u32 learned_from  # no clause before this offset is redundant
    i64 moves  # offsets stay valid only as long as this count does not change

ctypedef Arena* ArenaRef


cdef inline Clause* clause_at(Arena* arena, u32 offset) noexcept:
    require(offset < arena.words.size)
    return <Clause*>(arena.words.data + offset)


cdef inline u32 offset_of(Arena* arena, Clause* clause) noexcept:
    return <u32*>clause - arena.words.data


cdef inline Literals literals_in(Clause* clause) noexcept:
    return <Literals>clause + HEADER_WORDS


cdef inline void copy_without(Stack* rest, Clause* clause, Literal unwanted) noexcept:
    cdef Literal literal
    rest.size = 0
    for literal in literals_in(clause)[:clause.size]:
        if literal != unwanted:
            push(rest, literal)


cdef inline Clause* live_clause_from(Arena* arena, u32* word) noexcept:
    cdef u32* end = arena.words.data + arena.words.size
    while word < end:
        # A clause that shrank leaves zeros behind it.
        if not word[0]:
            word += 1
        elif (<Clause*>word).flags & GARBAGE:
            word += HEADER_WORDS + word[0]
        else:
            return <Clause*>word
    return NULL


cdef inline Clause* first_clause(Arena* arena) noexcept:
    return live_clause_from(arena, arena.words.data)


cdef inline Clause* next_clause(Arena* arena, Clause* clause) noexcept:
    return live_clause_from(arena, literals_in(clause) + clause.size)


cdef inline u32 store_clause(
    Arena* arena, Literals literals, i64 size, bint redundant, u32 glue
) noexcept:
    """Returns the new, unwatched clause's offset. Pointers into the arena go stale."""
    require(size >= 2)
    cdef i64 offset = arena.words.size
    if offset + HEADER_WORDS + size >= NONE:
        run_out_of_memory()
    reserve(arena.words, HEADER_WORDS + size)
    arena.words.size += HEADER_WORDS + size
    cdef Clause* clause = clause_at(arena, offset)
    clause.size = size
    clause.resume = 2
    clause.glue = min(glue, <u32>MAX_GLUE)
    clause.lifetime = FULL_LIFETIME
    clause.redundant = redundant
    clause.flags = 0
    memcpy(literals_in(clause), literals, 4 * size)
    return offset
