# A bitmap marks the clauses that elimination has replaced, with a bit for every four arena words.
# It fits in the cache, so a full occurrence list can drop those clauses without visiting them. The
# list then seldom has to grow, which would waste its old place.

from engines.core.lists cimport Occurrence, OccurrenceList, grow_list, occurrences_of
from engines.core.state cimport Core
from engines.native cimport Literal, u32
from engines.structures.memory cimport Stack, push


cdef inline void mark_replaced(Core s, Stack* replaced, Literal pivot) noexcept:
    cdef OccurrenceList* occurrences
    cdef Occurrence occurrence
    cdef u32 sign
    while replaced.size <= s.arena.words.size >> 7:
        push(replaced, 0)
    for sign in range(2):
        occurrences = occurrences_of(s.lists, pivot ^ sign)
        for occurrence in occurrences.data[:occurrences.size]:
            replaced.data[occurrence.clause >> 7] |= 1U << ((occurrence.clause >> 2) & 31)


cdef inline bint is_replaced(Stack* replaced, u32 offset) noexcept:
    return offset >> 7 < replaced.size and (replaced.data[offset >> 7] >> ((offset >> 2) & 31)) & 1U


cdef inline void make_room(Core s, Stack* replaced, Literal literal) noexcept:
    cdef OccurrenceList* occurrences = occurrences_of(s.lists, literal)
    cdef Occurrence occurrence
    cdef u32 kept = 0
    if occurrences.size < occurrences.capacity:
        return
    for occurrence in occurrences.data[:occurrences.size]:
        occurrences.data[kept] = occurrence
        kept += not is_replaced(replaced, occurrence.clause)
    s.count.ticks += occurrences.size // 16
    occurrences.size = kept
    if kept >= occurrences.capacity - occurrences.capacity // 16:
        grow_list(s.lists, literal)
