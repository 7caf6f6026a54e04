from engines.cdcl.search cimport Search
from engines.core.arena cimport Clause

cdef void resolve_conflict(Search s, Clause* conflict) noexcept
