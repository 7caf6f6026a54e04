from engines.cdcl.search cimport Search

cdef void take_role(Search s) noexcept
cdef void post(Search s) noexcept
cdef bint keep_in_step(Search s) noexcept
