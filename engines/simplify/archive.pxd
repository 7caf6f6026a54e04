from engines.core.state cimport Core
from engines.native cimport Variable
from engines.structures.memory cimport Stack

cdef bint recall(Core s, Variable outer) noexcept
cdef void restore_recalled(Core s, Stack* clauses) noexcept
