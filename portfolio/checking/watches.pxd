from engines.native cimport i64, u32
from portfolio.checking.agenda cimport Agenda
from portfolio.checking.memory cimport Owner, Vector
from portfolio.checking.roots cimport Roots
from portfolio.checking.store cimport Store

# One thread's copy of a clause. Its first two literals are watched.
cdef struct Copy:
    u32 number
    u32 until
    u32 size
    u32 needed  # as far as this thread knows; selects the lists that its watchers are in
    u32 literals[2]

cdef enum:
    HEADER_WORDS = 4

cdef struct Watcher:
    u32 blocker  # another literal of the clause
    u32 copy

cdef struct WatchList:
    u32 start  # in `pool`, in watchers
    u32 size
    u32 capacity

cdef class Watches(Owner):
    cdef Agenda agenda
    cdef Roots roots
    cdef Store store
    cdef Vector copies[1]  # a copy is identified by its offset here, which is never 0
    cdef Vector pool[1]
    cdef WatchList* lists  # at 2 * literal, or at 2 * literal + 1 for the needed clauses
    cdef i64 deaths_left  # the words of `store.deaths` that have yet to be undone
    cdef u32 horizon  # no clause from this on will be used any more
    cdef i64 work_left  # until the lists are laid out anew

cdef int widen(Watches watches, WatchList* full) except -1 nogil


cdef inline Copy* copy_at(Watches watches, u32 offset) noexcept nogil:
    return <Copy*>(watches.copies.data + offset)


cdef inline u32* literals_in(Copy* copy) noexcept nogil:
    return <u32*>copy + HEADER_WORDS


cdef inline Watcher* watchers_in(Watches watches, WatchList* watchers) noexcept nogil:
    return <Watcher*>watches.pool.data + watchers.start


cdef inline int watch(Watches watches, u32 index, u32 blocker, u32 offset) except -1 nogil:
    """Appends a watcher to list `index`. This may move all lists in memory."""
    cdef WatchList* watchers = watches.lists + index
    if watchers.size == watchers.capacity:
        widen(watches, watchers)
    cdef Watcher* watcher = watchers_in(watches, watchers) + watchers.size
    watcher.blocker = blocker
    watcher.copy = offset
    watchers.size += 1
    return 0
