from engines.cdcl.search cimport Search
from engines.handover.records cimport Part
from engines.handover.timetable cimport Timetable
from engines.structures.memory cimport Stack


cdef class CdclMember(Search):
    cdef bint only_simplifies
    cdef bint checks_lemmas  # whether handed-over lemmas may be satisfied, or repeat a literal
    cdef bint has_timetable
    cdef bint is_copy
    cdef bint is_simplified
    # These point into the bytes of `setup`.
    cdef Part facts, old_goals, lemmas, records, glue_uses, old_phases, fixed_phases, frozen
    cdef Timetable timetable[1]
    cdef Stack clause[1]
