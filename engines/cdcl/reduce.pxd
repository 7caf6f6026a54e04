from engines.cdcl.search cimport Search


cdef inline bint should_reduce(Search s) noexcept:
    return s.count.conflicts >= s.next_reduction and s.settings.reduce
