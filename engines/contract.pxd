from engines.formula cimport Formula
from engines.native cimport Variable, i64, u32, u64, u8
from engines.records.proof cimport Proof
from engines.sharing.link cimport Link
from engines.structures.memory cimport Pool, Stack
from engines.structures.randomness cimport Random

cdef enum Status:
    NOT_YET
    SATISFIABLE
    UNSATISFIABLE
    GAVE_UP

# The one table of statistics: Cython turns it into the dict that `Engine.counters` returns.
cdef struct Counters:
    i64 decisions
    i64 propagations
    i64 conflicts
    i64 restarts
    i64 flips
    i64 exported
    i64 imported
    i64 used  # imports of three or more literals that conflict analysis has met
    # Work, in units of about one cache line touched. Budgets are given in ticks.
    i64 ticks
    i64 hidden_ticks  # further work, which only the clock of a paced race counts
    i64 learned_literals
    i64 minimised_literals
    i64 reductions
    i64 reduced_clauses
    i64 collections
    i64 tier_changes
    i64 shrunk_literals
    i64 strengthened_reasons
    i64 subsumed_recent
    i64 bumped_reasons
    i64 chronological_backtracks
    i64 reused_levels
    i64 mode_switches
    i64 target_updates
    i64 rephases
    i64 walks
    i64 lucky_tries
    i64 gates_recovered
    i64 simulations
    i64 merged_gates
    i64 constant_gates  # among those
    i64 gate_examples  # that told two gates apart
    i64 gates_undecided
    i64 table_proofs
    i64 preprocessings
    i64 inprocessings
    i64 simplify_ticks
    i64 eliminated_variables
    i64 restored_variables
    i64 reconnections
    i64 eliminated_gates
    i64 subsumed_clauses
    i64 strengthened_clauses
    i64 vivified_clauses
    i64 failed_literals
    i64 substituted_variables
    i64 congruent_gates
    i64 swept_variables
    i64 added_variables
    i64 rule_switches
    i64 harmless_literals
    i64 trials
    i64 skipped_trials
    i64 double_lookaheads
    i64 splits
    i64 weight_raises
    i64 phases_given
    i64 phases_taken
    i64 cardinalities
    i64 relaxation_steps
    # Clauses of other members that were not imported, by cause.
    i64 dropped_satisfied
    i64 dropped_eliminated
    i64 dropped_unknown  # for a variable that the sender added
    i64 dropped_repeated
    i64 dropped_overrun
    i64 withheld  # not exported, for a variable that only this member has
    i64 editions  # posted, or moved onto
    i64 clauses_left_behind  # learned ones, by such a move
    i64 goals
    i64 goals_taken
    i64 goals_closed
    i64 symmetries  # the generators first found, if they were worth breaking
    i64 symmetry_steps
    i64 lex_leader_clauses
    i64 full_clique_clauses

cdef class Engine:
    cdef Formula formula
    cdef readonly Pool pool
    cdef u64 seed
    cdef Random random[1]
    cdef Counters count
    cdef Status status
    cdef bint loaded
    cdef bint broken
    cdef i64 tick_limit
    cdef i64 conflict_limit  # for a local search, in flips
    cdef u32 variables
    cdef Stack input_clause[1]  # filled by `read_clause`
    cdef i64 read_position
    cdef u8* marked  # by literal; all zero between uses
    cdef Proof* proof  # NULL unless one is asked for
    cdef Proof own_proof
    cdef Stack* events  # NULL unless a trace is asked for
    cdef Stack own_events
    cdef Link* link  # NULL unless it has joined others
    cdef Link own_link
    cdef readonly object shared_memory
    cdef object clock_memory

    cdef bint advance(self) noexcept
    cdef bint read_clause(self) noexcept
    cdef void load(self) noexcept
    cdef Status search(self) noexcept
    cdef bint is_true(self, Variable variable) noexcept


cdef inline bint must_pause(Engine s) noexcept:
    return (s.count.ticks >= s.tick_limit) | (s.count.conflicts >= s.conflict_limit)
