from engines.handover.engine cimport CdclMember
from engines.incremental.intake cimport Intake, Words
from engines.native cimport i64
from engines.structures.memory cimport Stack

# Code that allocates must run under `Engine.advance`, so `perform` passes it one of these tasks.
cdef enum Task:
    SEARCH
    ADD
    ASSUME
    SUGGEST_PHASES
    FIX_PHASES
    PROPAGATE
    SIMPLIFY
    BACKTRACK
    PREPARE_RACE
    ENTER_RACE
    LEAVE_RACE
    ADOPT_MODEL

cdef class Incremental(CdclMember):
    cdef Intake intake[1]
    cdef Task task
    cdef Words words  # the input of the task
    cdef i64 size
    cdef Stack output[1]
    cdef Stack unread[1]  # clauses received in the last race, but not imported yet
    cdef bint holds  # whether the last PROPAGATE ended without a conflict
    cdef readonly i64 taken  # words of the caller's clauses
    cdef i64 preprocessed  # the value of `taken` when preprocessing was last scheduled
    cdef bint has_fixed_phases
    cdef i64 asked_at  # the count of conflicts when the last call began

    cdef int perform(self, Task task, bytes words) except -1
