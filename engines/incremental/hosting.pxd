from engines.cdcl.search cimport Search
from engines.native cimport i64, u8
from engines.structures.memory cimport Stack

cdef void prepare_race(Search s) noexcept
cdef void enter_race(Search s) noexcept
cdef void leave_race(Search s, Stack* unread) noexcept
cdef void import_unread(Search s, Stack* unread) noexcept
cdef void adopt_model(Search s, const u8* values, i64 size) noexcept
