from engines.cdcl.search cimport Search

cdef void start_exchange(Search s) noexcept
cdef void exchange(Search s) noexcept


cdef inline bint should_exchange(Search s) noexcept:
    return s.exports.started and s.count.ticks >= s.imports.due
