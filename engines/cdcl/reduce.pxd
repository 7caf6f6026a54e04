from engines.cdcl.search cimport Search

cdef void reduce_clauses(Search s) noexcept


cdef inline bint should_reduce(Search s) noexcept:
    return s.count.conflicts >= s.next_reduction and s.settings.reduce
