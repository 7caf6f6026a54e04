from engines.cdcl.search cimport Search
from engines.core.state cimport Core
from engines.core.translate cimport Fit
from engines.native cimport u32
from engines.structures.memory cimport Stack

cdef void start_exchange(Search s) noexcept
cdef void exchange(Search s) noexcept
cdef void adopt(Core s, Stack* clause, u32 glue) noexcept
cdef void consider(Search s, Fit fit, u32 glue) noexcept


cdef inline bint should_exchange(Search s) noexcept:
    return s.exports.started and s.count.ticks >= s.imports.due
