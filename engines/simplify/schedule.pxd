from engines.core.state cimport Core
from engines.core.timer cimport Timer
from engines.native cimport i64, u32
from engines.sharing.link cimport Role
from engines.simplify.eliminate cimport Bounds
from engines.simplify.helper cimport Helper

# Filled from the options of the same names.
cdef struct SimplifySettings:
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

cdef enum:
    MAX_ELIMINATION_SLACK = 16
    MAX_NEGLECT = 4

# Checkpoints store these numbers, so they must not change.
cdef enum Stage:
    NO_ROUND = 0
    CONGRUENCE = 1
    SWEEPING = 2
    PROBING = 3
    VIVIFICATION = 4
    FACTORING = 5
    SUBSUMPTION = 6
    ELIMINATION = 7
    SUBSUMPTION_AGAIN = 8
    ELIMINATION_AGAIN = 9
    TIDYING = 10

# While a round is open, the lists may be in any mode, and nothing else may touch the clauses.
cdef struct Round:
    Stage stage  # the next stage to run
    i64 started  # in ticks
    # The stages' budgets are fractions of these, which are scaled ticks of search.
    i64 effort
    i64 elimination_effort
    bint eliminates
    i64 words  # of the arena, before elimination

# What the simplifiers keep from one round to the next.
cdef struct Schedule:
    SimplifySettings settings
    Role role
    i64 interval  # `settings.simplify_interval`, or less for a lead
    bint preprocessing
    bint inprocessing
    # On a large formula, a round waits until the search has done a comparable amount of work.
    bint large
    bint preprocessing_due
    i64 earliest_round  # in ticks
    Round round[1]
    Timer probing[1]
    Timer elimination[1]
    Bounds bounds[1]
    int sweep_neglect
    int factor_neglect
    void* helper  # a `Helper`, borrowed from the engine

ctypedef Schedule* ScheduleRef

cdef void start_schedule(Schedule* schedule, SimplifySettings settings, Helper helper) noexcept
cdef void assign_role(Schedule* schedule, Role role, u32 followers) noexcept
cdef void start_timers(Schedule* schedule) noexcept
cdef void open_preprocessing(Core s, Schedule* schedule) noexcept
cdef void open_inprocessing(Core s, Schedule* schedule) noexcept


cdef inline bint should_inprocess(Core s, Schedule* schedule) noexcept:
    return s.count.ticks >= schedule.earliest_round and (
        schedule.preprocessing_due
        or (s.count.conflicts >= schedule.probing.due and schedule.inprocessing))
