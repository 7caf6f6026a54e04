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

# The counters that all engines have. statistics.py lists these, and the rest.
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
    i64 hidden_ticks  # further work, which budgets ignore but the clock of a paced race counts
    i64 simplify_ticks  # the part of `ticks` that was not spent on search

cdef enum:
    STATISTIC_SLOTS = 128


cdef class Engine:
    cdef Formula formula
    cdef readonly Pool pool
    cdef u64 seed
    cdef Random random[1]
    cdef Counters count
    cdef i64 statistics[STATISTIC_SLOTS]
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
    cdef Link* link  # NULL unless the engine shares memory with others
    cdef Link own_link
    cdef readonly object shared_memory
    cdef object clock_memory
    cdef readonly object setup

    cdef bint advance(self) noexcept
    cdef bint read_clause(self) noexcept
    cdef void load(self) noexcept
    cdef Status search(self) noexcept
    cdef bint is_true(self, Variable variable) noexcept


cdef inline bint must_pause(Engine s) noexcept:
    return (s.count.ticks >= s.tick_limit) | (s.count.conflicts >= s.conflict_limit)
