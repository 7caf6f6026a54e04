from engines.core.state cimport Core

cdef void verify_search(Core s) noexcept
