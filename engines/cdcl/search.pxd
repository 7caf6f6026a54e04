from engines.branching.rule cimport Rule
from engines.cdcl.restarts cimport RestartPolicy
from engines.circuits.merge cimport Merging
from engines.core.state cimport Core
from engines.core.timer cimport Timer
from engines.learning.analysis cimport Analysis
from engines.native cimport Literal, i64, u64
from engines.simplify.helper cimport Helper
from engines.simplify.schedule cimport Schedule
from engines.structures.averages cimport Average
from engines.structures.memory cimport Stack

# Filled from the options of the same names.
cdef struct SearchSettings:
    bint reduce
    i64 reduce_interval
    bint adaptive_tiers
    bint bump_reasons
    bint reuse_trail
    bint mode_switching
    i64 mode_interval
    bint target_phases
    bint rephase
    i64 rephase_interval
    bint walk
    bint lucky
    bint merge_gates
    bint share
    i64 share_interval
    bint deal_goals
    bint cube_mode

cdef enum Loading:
    MERGING  # the clauses are not loaded yet
    PREPROCESSING
    READY

# See modes.py. A search that does not switch is always STABLE.
cdef enum Mode:
    STABLE
    FOCUSED
    AGILE

cdef struct Modes:
    Mode current
    Timer timer[1]  # of focused mode
    i64 ticks_end  # of the current mode, unless it is focused
    i64 stable_ticks  # how long the stable mode after this agile one will last
    Average glues[3]  # of the clauses that each mode has learned lately

# The state that decides whether bumping the reasons of learned literals is cheap enough.
cdef struct ReasonBumps:
    Average decision_rate[1]
    i64 decisions_at_conflict
    i64 pause  # in conflicts
    i64 wait

cdef struct Imports:
    i64 due  # in ticks
    Stack clause[1]  # the clause being imported

# What the lead's last edition covered, and the last round that was considered for one.
cdef struct Posted:
    i64 round
    i64 first_step
    i64 steps
    i64 words  # of its irredundant clauses, or 0 if they were not counted
    u64 followed  # the version of the last edition that a follower moved onto

# Goals are outer literals. Some may have been fixed or removed since they were last checked.
cdef struct Goals:
    Stack dealt[1]  # the goals of all followers together
    Stack all[1]  # a copy of `dealt`, or empty if this member pursues no goals
    Stack own[1]  # this member's goals that it has yet to take, the next on top
    Literal current
    i64 give_up_at  # in conflicts
    Stack around[1]  # the inner variables near the current goal

# See cubes/mode.py.
cdef struct CubeMode:
    bint has_begun
    bint is_on
    bint counts_uses  # what the tiers did before
    # The counts up to which the schedules have been postponed.
    i64 conflicts
    i64 ticks
    Stack parked[1]  # lemmas: for each, its mark, its size and its outer literals

# The search pauses at these counts, even if it has ticks left.
cdef struct Limits:
    i64 propagations
    i64 decisions

cdef class Search(Core):
    cdef SearchSettings settings
    cdef RestartPolicy restarts
    # These belong to other modes, and are swapped with `rule` and `restarts` as a switch needs.
    cdef Rule idle_rule
    cdef RestartPolicy idle_restarts
    # In cube mode, these are the whole formula's. Otherwise they are cube mode's, or None.
    cdef Rule resting_rule
    cdef RestartPolicy resting_restarts
    cdef Helper helper  # None unless it sweeps or merges gates
    cdef Loading loading

    cdef Merging merging[1]
    cdef Analysis analysis[1]
    cdef Modes modes[1]
    cdef ReasonBumps reason_bumps[1]
    cdef i64 next_reduction  # in conflicts
    cdef Timer rephasing[1]
    cdef Schedule schedule[1]
    cdef Imports imports[1]
    cdef Posted posted[1]
    cdef Goals goals[1]
    cdef Limits limits
    cdef bint takes_cubes
    cdef CubeMode cube_mode[1]
    cdef bytes assumed  # owns the memory of `assumptions.literals`, if those never change

    cdef void after_input(self) noexcept
    cdef void before_sharing(self) noexcept
    cdef bint skips_opening(self) noexcept
    cdef bint keeps_in_step(self) noexcept

cdef inline bint has_reached_limit(Search s) noexcept:
    return (
        (s.count.conflicts >= s.conflict_limit)
        | (s.count.propagations >= s.limits.propagations)
        | (s.count.decisions >= s.limits.decisions))
