from engines.circuits.buckets cimport Projection
from engines.core.state cimport Core
from engines.native cimport u32

cdef void log_tables(Core s, Projection* work, u32 given) noexcept
