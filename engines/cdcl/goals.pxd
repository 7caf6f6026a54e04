from engines.cdcl.search cimport Search
from engines.structures.memory cimport Stack

cdef void take_goals(Search s, Stack* disjuncts) noexcept


cdef inline bint pursues_goals(Search s) noexcept:
    return s.goals.all.size > 0 and not s.assumptions.cubed


cdef inline bint is_tired_of_goal(Search s) noexcept:
    return s.count.conflicts >= s.goals.give_up_at
