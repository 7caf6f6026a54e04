from engines.cdcl.solver cimport Solver
from engines.memory cimport Stack

cdef void pack_parcel(Solver s, Stack* parcel) noexcept
