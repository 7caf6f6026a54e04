from engines.core.state cimport Core

cdef void try_lucky_phases(Core s) noexcept
