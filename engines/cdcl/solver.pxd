from engines.branching.rule cimport Rule
from engines.cdcl.restarts cimport RestartPolicy
from engines.contract cimport Engine
from engines.native cimport (
    NONE, Literal, Literals, Value, Variable, i32, i64, is_negative, negate, positive, prefetch,
    require, sign_of, u32, u8, variable_of,
)
from engines.structures.averages cimport Average
from engines.structures.memory cimport Stack, push
from engines.structures.sorting cimport Keys

# A clause of three or more literals, in the arena. Its first two literals are watched.
# Binary clauses live in the watch lists alone, and count as irredundant. Only while the clauses
# are detached (see attach.py) are they in the arena too.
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
    RECENT_CLAUSES = 4

cdef enum ClauseFlag:
    GARBAGE = 1
    VIVIFIED = 2  # tried since all of its tier last were
    CHOSEN = 4  # for a simplifier's passing use
    SHARED = 8  # another member may hold it
    UNTRIED_IMPORT = 16

# A reason is NONE for a decision or a root unit, BINARY + the other literal for a binary clause,
# or else a clause's offset in the arena.
cdef extern from *:
    """
    #define PORTFOLIO_TOP_BIT 0x80000000u
    """
    const u32 BINARY "PORTFOLIO_TOP_BIT"
    const u32 ALIAS "PORTFOLIO_TOP_BIT"

# What has become of an input variable's positive literal: a literal of today, one of these, or
# ALIAS + the outer literal that was substituted for it. Flipping the lowest bit negates each.
cdef enum:
    ALWAYS = 0x40000000
    GONE = 0x40000002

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
    UNMARKED = 0
    SEEN = 1  # met in conflict analysis
    REMOVABLE = 2  # implied by the literals of the learned clause
    NEEDED = 4  # found not to be
    SHRINKING = 8

# What is kept about a variable outside the inner loops.
cdef struct Profile:
    # Its number before any renumbering. Added variables follow the input's.
    Variable outer
    Value target_phase
    Value best_phase
    u8 flags

cdef enum VariableFlag:
    REMOVED = 1  # eliminated or substituted; gone at the next renumbering
    # Its clauses have changed since that simplifier last tried it.
    ELIMINATE_DUE = 2
    SUBSUME_DUE = 4
    FACTOR_DUE = 8
    # That simplifier has not reached it in its present pass over all variables.
    SWEEP_DUE = 16
    PROBE_DUE = 32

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
    bint adaptive_tiers
    bint shrink
    bint strengthen_reasons
    bint subsume_recent
    bint bump_reasons
    bint chronological
    u32 chronological_distance
    bint reuse_trail
    bint mode_switching
    i64 mode_interval
    bint target_phases
    bint rephase
    i64 rephase_interval
    bint walk
    bint lucky
    bint preprocess
    bint inprocess
    i64 simplify_interval
    double simplify_effort
    bint eliminate
    bint gates
    bint subsume
    bint vivify
    bint probe
    bint substitute
    bint congruence
    bint sweep
    bint add_variables
    bint share
    u32 share_glue
    double share_volume
    i64 share_interval

# When an action is next due, in conflicts, and the search ticks when it last ran.
cdef struct Timer:
    i64 due
    i64 runs
    i64 ticks

ctypedef Timer* TimerRef

cdef class Solver(Engine):
    cdef Settings settings
    cdef Rule rule
    cdef RestartPolicy restarts
    # The other mode's, which trade places with those above at each switch.
    cdef Rule idle_rule
    cdef RestartPolicy idle_restarts
    cdef bint focused
    cdef bint refuted
    # Assignments are a simplifier's: they leave rules, phases and restarts alone.
    cdef bint simplifying

    cdef u32 capacity  # variables that the arrays have room for
    cdef Profile* profiles
    cdef Stack outer_values[1]  # by outer variable: 1 if true, once fixed or in the model
    cdef Stack reconstruction[1]
    cdef i64 removed  # variables flagged REMOVED

    cdef Value* values  # by literal
    cdef Assignment* assignments  # by variable
    cdef Value* saved_phases
    cdef Literals trail
    cdef i64 trail_size
    cdef i64 propagated
    # The trail is in order of level before this position; NONE if all of it is.
    cdef i64 disordered_from
    cdef u32 level
    cdef Level* levels
    cdef i64 units  # variables fixed on level 0

    cdef Stack arena[1]
    cdef WatchList* watches  # by literal: the clauses to visit when it turns false
    cdef WatchSpace watch_space
    # A falsified binary clause, laid out like any other. The array is room for its second literal.
    cdef Clause binary_conflict[2]
    cdef u32 ignored  # the clause being vivified, which propagates nothing; or NONE

    cdef Stack touched[1]  # variables marked SEEN
    cdef Stack examined[1]  # variables marked by minimisation
    cdef Stack shrinking[1]  # variables marked SHRINKING
    cdef Stack touched_levels[1]
    cdef i64 stamp
    cdef Stack subsumed_reasons[1]  # pairs of an offset and a pivot
    cdef u32 recent[RECENT_CLAUSES]  # offsets of the last learned clauses, or NONE
    cdef Keys keys[1]

    cdef u32 core_glue
    cdef u32 useful_glue
    cdef i64 next_reduction
    cdef i64 cleaned_units
    cdef i64 next_cleaning
    cdef i64 uses_by_glue[MAX_GLUE + 1]

    cdef Average decision_rate[1]
    cdef i64 decisions_at_conflict
    cdef i64 reason_bump_pause
    cdef i64 reason_bump_wait
    cdef Timer mode_timer[1]
    cdef i64 stable_ticks_end
    cdef Timer rephase_timer[1]
    cdef i64 target_size
    cdef i64 best_size

    cdef bint inprocessing
    # On a large formula, a round of simplifying waits for the search to have earned it.
    cdef bint large
    cdef bint preprocessing_due
    cdef i64 earliest_round  # in ticks
    cdef Timer probing_timer[1]
    cdef Timer elimination_timer[1]
    cdef i64 elimination_slack  # the clauses that eliminating a variable may add
    cdef i64 longest_resolvent
    cdef i64 resolvent_room  # for the literals of all of one variable's resolvents
    cdef i64 most_occurrences  # of a variable that elimination and subsumption will look at
    cdef i64 connected_units  # how much of the trail the occurrence lists reflect
    cdef i64 sweep_passes
    cdef int sweep_neglect
    cdef int factor_neglect
    cdef Solver helper  # solves small parts of the formula for sweeping

    cdef bint sharing
    cdef u32* fates  # by input variable; NULL unless it will share
    cdef Stack fresh_units[1]  # outer literals, not yet exported
    cdef i64 next_exchange
    cdef u32 export_glue  # 0 until there is a peer
    cdef double export_credit  # in literals
    cdef i64 reviewed_conflicts

cdef void grow_watches(Solver s, WatchList* watches) noexcept
cdef void pack_watches(Solver s) noexcept
cdef void lay_out_watches(Solver s) noexcept
cdef void log_step(Solver s, bint deletion, Literals literals, i64 size) noexcept
cdef void trace_implied(Solver s, Literal literal, u32 level, u32 reason) noexcept


cdef inline Literal outer_literal(Solver s, Literal literal) noexcept:
    return positive(s.profiles[variable_of(literal)].outer) + is_negative(literal)


cdef inline i32 outer_name(Solver s, i64 outer) noexcept:
    """The DIMACS number. Added variables follow the formula's."""
    cdef i64 added = outer - s.formula.used_variables
    if added < 0:
        return s.formula.names[outer]
    if s.proof and s.proof.hall:
        return s.proof.added_names.data[added]
    return s.formula.variables + 1 + added


cdef inline i32 public_name(Solver s, Literal literal) noexcept:
    return outer_name(s, s.profiles[variable_of(literal)].outer)


cdef inline i32 public_literal(Solver s, Literal literal) noexcept:
    return sign_of(literal) * public_name(s, literal)


cdef inline void log_added(Solver s, Literals literals, i64 size) noexcept:
    if s.proof:
        log_step(s, False, literals, size)


cdef inline void log_deleted(Solver s, Literals literals, i64 size) noexcept:
    # The empty clause comes last, and needs what was there when the formula was refuted.
    if s.proof and not s.refuted:
        log_step(s, True, literals, size)


cdef inline bint owns_proof(Solver s) noexcept:
    return s.proof and not s.proof.hall


cdef inline void log_dropped(Solver s, Clause* clause) noexcept:
    """A joint proof keeps whatever another member may hold."""
    if owns_proof(s) or (clause.redundant and not clause.flags & SHARED):
        log_deleted(s, <Literals>clause + HEADER_WORDS, clause.size)


cdef inline i64 search_ticks(Solver s) noexcept:
    return s.count.ticks - s.count.simplify_ticks


cdef inline Profile* profile_of(Solver s, Literal literal) noexcept:
    return s.profiles + variable_of(literal)


cdef inline bint is_active(Solver s, Variable variable) noexcept:
    return not s.values[2 * variable] and not s.profiles[variable].flags & REMOVED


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


cdef inline u32 level_or_top(Solver s, Literal literal) noexcept:
    return assignment_of(s, literal).level if s.values[literal] else NONE


cdef inline void forget_recent(Solver s) noexcept:
    """Needed whenever clauses move."""
    cdef int place
    for place in range(RECENT_CLAUSES):
        s.recent[place] = NONE


cdef inline void assign(Solver s, Literal literal, u32 level, u32 reason) noexcept:
    require(not s.values[literal])
    if not level:
        s.units += 1
        if s.events:
            trace_implied(s, literal, 0, reason)
        reason = NONE
        # The proof needs the unit itself, as the clause behind it will be deleted.
        s.trail[s.trail_size] = literal
        log_added(s, s.trail + s.trail_size, 1)
        if s.sharing:
            push(s.fresh_units, outer_literal(s, literal))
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
