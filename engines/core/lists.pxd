# Each literal has a list of clauses. Watches and occurrences are never needed at once, so they
# share the same memory. The mode says which of them the lists hold, and every accessor checks it.

from libc.string cimport memset

from engines.core.arena cimport BINARY
from engines.native cimport Literal, Variable, i64, positive, prefetch, require, u32

cdef enum ListMode:
    WATCHING  # the clauses to visit when the literal turns false
    DETACHED  # nothing, though `expect_entry` may have counted what is to come
    CONNECTED  # every irredundant clause that has the literal

cdef struct Watch:
    Literal blocker  # another literal of the clause: if true, the clause is not visited
    u32 clause  # an offset in the arena, or BINARY

ctypedef Watch* WatchRef

cdef struct Occurrence:
    u32 signature  # has a bit set for each of the clause's variables
    u32 clause

cdef struct WatchList:
    Watch* data
    u32 size
    u32 capacity

ctypedef WatchList* WatchListRef

cdef struct OccurrenceList:
    Occurrence* data
    u32 size
    u32 capacity

# Both have the same layout, so code that only moves entries can treat either as a watch list.
cdef union EitherList:
    WatchList watches
    OccurrenceList occurrences

cdef struct Lists:
    EitherList* by_literal
    ListMode mode
    i64 connected_units  # how much of the trail the occurrences reflect
    # Lists are cut from large slabs. One that outgrows its place moves, and leaves a hole.
    void* slabs  # each slab starts with a pointer to the one before
    Watch* free
    i64 left
    i64 total

ctypedef Lists* ListsRef

cdef void empty_lists(Lists* lists, u32 variables, ListMode mode) noexcept
cdef void expect_growth(Lists* lists, u32 variables, u32 extra, u32 one_in) noexcept
cdef void lay_out_lists(Lists* lists, u32 variables, ListMode mode) noexcept
cdef void grow_list(Lists* lists, Literal literal) noexcept
cdef i64 remove_entry(Lists* lists, Literal literal, u32 clause) noexcept


cdef inline WatchList* watches_of(Lists* lists, Literal literal) noexcept:
    require(lists.mode == WATCHING)
    return &lists.by_literal[literal].watches


cdef inline OccurrenceList* occurrences_of(Lists* lists, Literal literal) noexcept:
    require(lists.mode == CONNECTED)
    return &lists.by_literal[literal].occurrences


cdef inline u32 occurrence_count(Lists* lists, Literal literal) noexcept:
    """The count includes discarded clauses until the list is flushed."""
    return occurrences_of(lists, literal).size


cdef inline void expect_entry(Lists* lists, Literal literal) noexcept:
    require(lists.mode == DETACHED)
    lists.by_literal[literal].watches.size += 1


cdef inline void prefetch_list(Lists* lists, Literal literal) noexcept:
    prefetch(lists.by_literal[literal].watches.data)


cdef inline void watch(Lists* lists, Literal literal, Literal blocker, u32 clause) noexcept:
    cdef WatchList* watches = watches_of(lists, literal)
    if watches.size == watches.capacity:
        grow_list(lists, literal)
    watches.data[watches.size] = Watch(blocker, clause)
    watches.size += 1


cdef inline void add_binary(Lists* lists, Literal first, Literal second) noexcept:
    watch(lists, first, second, BINARY)
    watch(lists, second, first, BINARY)


cdef inline void add_occurrence(Lists* lists, Literal literal, Occurrence occurrence) noexcept:
    cdef OccurrenceList* occurrences = occurrences_of(lists, literal)
    if occurrences.size == occurrences.capacity:
        grow_list(lists, literal)
    occurrences.data[occurrences.size] = occurrence
    occurrences.size += 1


cdef inline void open_lists(Lists* lists, Variable variable) noexcept:
    """Clears a new variable's lists, since its number may have belonged to another variable."""
    memset(lists.by_literal + positive(variable), 0, 2 * sizeof(EitherList))
