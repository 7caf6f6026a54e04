from engines.cdcl.search cimport Search

cdef void post(Search s) noexcept
