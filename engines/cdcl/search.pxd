from engines.branching.rule cimport Rule
from engines.cdcl.restarts cimport RestartPolicy
from engines.core.state cimport Core
from engines.core.timer cimport Timer
from engines.learning.analysis cimport Analysis
from engines.native cimport i64
from engines.simplify.neighbourhood cimport Helper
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
    bint share
    i64 share_interval

cdef struct Modes:
    bint focused
    Timer timer[1]
    i64 stable_ticks_end

# Whether bumping the reasons of learned literals is cheap at present.
cdef struct ReasonBumps:
    Average decision_rate[1]
    i64 decisions_at_conflict
    i64 pause  # in conflicts
    i64 wait

cdef struct Imports:
    i64 due  # in ticks
    Stack clause[1]  # the one in hand

cdef class Search(Core):
    cdef SearchSettings settings
    cdef RestartPolicy restarts
    # The other mode's, which trade places with `rule` and `restarts` at each switch.
    cdef Rule idle_rule
    cdef RestartPolicy idle_restarts
    cdef Helper helper  # None unless it sweeps

    cdef Analysis analysis[1]
    cdef Modes modes[1]
    cdef ReasonBumps reason_bumps[1]
    cdef i64 next_reduction  # in conflicts
    cdef Timer rephasing[1]
    cdef Schedule schedule[1]
    cdef Imports imports[1]
