from engines.core.state cimport Core
from engines.structures.memory cimport Stack

cdef void pack_parcel(Core s, Stack* parcel) noexcept
