from engines.core.state cimport Core

cdef bint substitute_equivalents(Core s) noexcept
