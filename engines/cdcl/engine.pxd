from engines.cdcl.search cimport Search

cdef class Cdcl(Search):
    pass

cdef void try_luck(Search s) noexcept
cdef bint branch(Search s) noexcept
