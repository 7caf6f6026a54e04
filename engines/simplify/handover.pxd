from engines.cdcl.solver cimport Solver
from engines.structures.memory cimport Stack

cdef void pack_parcel(Solver s, Stack* parcel) noexcept
