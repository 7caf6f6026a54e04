from engines.core.state cimport Core
from engines.core.timer cimport Timer
from engines.learning.analysis cimport Analysis
from engines.native cimport i64, u32
from engines.sharing.link cimport Duty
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

# What the simplifiers keep from one round to the next.
cdef struct Schedule:
    SimplifySettings settings
    Duty duty
    bint inprocessing
    # On a large formula, a round of simplifying waits for the search to have earned it.
    bint large
    bint preprocessing_due
    i64 earliest_round  # in ticks
    Timer probing[1]
    Timer elimination[1]
    Bounds bounds[1]
    int sweep_neglect
    int factor_neglect
    void* helper  # a `Helper`, borrowed from the engine

ctypedef Schedule* ScheduleRef

cdef void start_schedule(Schedule* schedule, SimplifySettings settings, Helper helper) noexcept
cdef void assign_duty(Schedule* schedule, Duty duty, u32 followers) noexcept
cdef bint preprocess(Core s, Schedule* schedule, Analysis* analysis) noexcept
cdef void inprocess(Core s, Schedule* schedule, Analysis* analysis) noexcept


cdef inline bint should_inprocess(Core s, Schedule* schedule) noexcept:
    return s.count.ticks >= schedule.earliest_round and (
        schedule.preprocessing_due
        or (s.count.conflicts >= schedule.probing.due and schedule.inprocessing))
