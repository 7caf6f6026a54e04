from engines.core.numbering cimport Numbering
from engines.core.state cimport Core
from engines.native cimport Literals, u32
from engines.structures.memory cimport Stack

cdef void pack_parcel(Core s, Stack* parcel) noexcept
cdef void pack_clause(Numbering* numbering, Stack* parcel, Literals literals, u32 size) noexcept
