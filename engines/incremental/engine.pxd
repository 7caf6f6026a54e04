from engines.handover.engine cimport CdclMember
from engines.incremental.intake cimport Intake, Words
from engines.native cimport i64
from engines.structures.memory cimport Stack

# Whatever allocates must do so under `Engine.run`. So each step is named here, and then run.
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
    cdef Words words  # the task's
    cdef i64 size
    cdef Stack output[1]
    cdef Stack unread[1]  # clauses from the last race
    cdef bint holds  # what a propagation came to
    cdef readonly i64 taken  # words of the caller's clauses
    cdef i64 preprocessed  # of those, when a first round was last called for
    cdef bint has_fixed_phases
    cdef i64 asked_at  # in conflicts

    cdef int perform(self, Task task, bytes words) except -1
