from engines.cdcl.search cimport Search

cdef class Cdcl(Search):
    pass

cdef bint branch(Search s) noexcept
