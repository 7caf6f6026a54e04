from engines.core.state cimport Core
from engines.native cimport Literals

cdef void rewrite_clauses(Core s, Literals representatives) noexcept
