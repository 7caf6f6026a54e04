from engines.branching.rule cimport Rule
from engines.contract cimport Engine
from engines.memory cimport Stack
from engines.native cimport (
    NONE, Literal, Literals, Value, Variable, i64, negate, prefetch, require, u8, u32, variable_of,
)
from engines.restarts cimport RestartPolicy
from engines.sorting cimport Keys

# A clause of three or more literals, in the arena. Its first two literals are watched.
# Binary clauses live in the watch lists alone, and count as irredundant.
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

cdef enum ClauseFlag:
    GARBAGE = 1

# A reason is NONE for a decision or a root unit, BINARY + the other literal for a binary clause,
# or else a clause's offset in the arena.
cdef extern from *:
    """
    #define PORTFOLIO_BINARY 0x80000000u
    """
    const u32 BINARY "PORTFOLIO_BINARY"

cdef struct Watch:
    Literal blocker  # another literal of the clause: if true, the clause is not visited
    u32 clause  # an offset in the arena, or BINARY

ctypedef Watch* WatchRef

cdef struct WatchList:
    Watch* data
    u32 size
    u32 capacity

ctypedef WatchList* WatchListRef

# Watch lists are cut from large slabs. One that outgrows its place moves, and leaves a hole.
cdef struct WatchSpace:
    void* slabs  # each slab starts with a pointer to the one before
    Watch* free
    i64 left
    i64 total

cdef struct Assignment:
    u32 level
    u32 reason
    u32 position  # on the trail
    u32 mark

ctypedef Assignment* AssignmentRef

cdef enum Mark:
    UNMARKED
    SEEN  # met in conflict analysis
    REMOVABLE  # implied by the literals of the learned clause
    NEEDED  # found not to be

cdef struct Level:
    Literal decision
    u32 start  # on the trail
    u32 learned  # literals of the learned clause on this level
    u32 earliest  # the least trail position among those
    i64 stamp

# Filled from the options of the same names.
cdef struct Settings:
    bint phase_saving
    bint first_sign
    bint minimise
    bint reduce
    i64 reduce_interval

cdef class Solver(Engine):
    cdef Settings settings
    cdef Rule rule
    cdef RestartPolicy restarts
    cdef bint refuted

    cdef Value* values  # by literal
    cdef Assignment* assignments  # by variable
    cdef Value* saved_phases
    cdef Literals trail
    cdef i64 trail_size
    cdef i64 propagated
    cdef u32 level
    cdef Level* levels
    cdef i64 units  # variables fixed on level 0

    cdef Stack arena[1]
    cdef WatchList* watches  # by literal: the clauses to visit when it turns false
    cdef WatchSpace watch_space
    # A falsified binary clause, laid out like any other. The array is room for its second literal.
    cdef Clause binary_conflict[2]

    cdef Stack touched[1]  # variables marked SEEN
    cdef Stack examined[1]  # variables marked by minimisation
    cdef Stack touched_levels[1]
    cdef i64 stamp
    cdef Keys keys[1]

    cdef u32 core_glue
    cdef u32 useful_glue
    cdef i64 next_reduction
    cdef i64 cleaned_units
    cdef i64 next_cleaning

cdef void grow_watches(Solver s, WatchList* watches) noexcept
cdef void pack_watches(Solver s) noexcept


cdef inline Clause* clause_at(Solver s, u32 offset) noexcept:
    require(offset < s.arena.size)
    return <Clause*>(s.arena.data + offset)


cdef inline u32 offset_of(Solver s, Clause* clause) noexcept:
    return <u32*>clause - s.arena.data


cdef inline Literals literals_in(Clause* clause) noexcept:
    return <Literals>clause + HEADER_WORDS


cdef inline Clause* live_clause_from(Solver s, u32* word) noexcept:
    cdef u32* end = s.arena.data + s.arena.size
    while word < end:
        # A clause that shrank leaves zeros behind it.
        if not word[0]:
            word += 1
        elif (<Clause*>word).flags & GARBAGE:
            word += HEADER_WORDS + word[0]
        else:
            return <Clause*>word
    return NULL


cdef inline Clause* first_clause(Solver s) noexcept:
    return live_clause_from(s, s.arena.data)


cdef inline Clause* next_clause(Solver s, Clause* clause) noexcept:
    return live_clause_from(s, literals_in(clause) + clause.size)


cdef inline void watch(Solver s, Literal literal, Literal blocker, u32 clause) noexcept:
    cdef WatchList* watches = s.watches + literal
    if watches.size == watches.capacity:
        grow_watches(s, watches)
    watches.data[watches.size] = Watch(blocker, clause)
    watches.size += 1


cdef inline Assignment* assignment_of(Solver s, Literal literal) noexcept:
    return s.assignments + variable_of(literal)


cdef inline void assign(Solver s, Literal literal, u32 level, u32 reason) noexcept:
    require(not s.values[literal])
    if not level:
        s.units += 1
        reason = NONE
    s.assignments[variable_of(literal)] = Assignment(level, reason, <u32>s.trail_size, UNMARKED)
    s.trail[s.trail_size] = literal
    s.trail_size += 1
    prefetch(s.watches[negate(literal)].data)
    s.values[literal] = 1
    s.values[negate(literal)] = -1


cdef inline void decide(Solver s, Literal literal) noexcept:
    s.level += 1
    s.levels[s.level].decision = literal
    s.levels[s.level].start = s.trail_size
    assign(s, literal, s.level, NONE)
