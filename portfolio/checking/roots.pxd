from engines.native cimport i64, u32
from portfolio.checking.memory cimport Owner
from portfolio.checking.store cimport Store

# A clause watches two of its literals, by index, and is in a chain for each.
cdef struct Watch:
    u32 index
    u32 next  # twice a clause, plus which of its watches; or 0

cdef class Roots(Owner):
    cdef readonly Store store
    cdef i64 literals  # all codes are below this
    # By literal: the clause whose addition made it true, or FOREVER; and the clause that implies it.
    cdef u32* since
    cdef u32* reasons
    cdef u32* trail
    cdef i64 size
    cdef readonly u32 end  # the clauses up to this have been added
    cdef readonly u32 conflict  # a clause that is false after those, or 0
    cdef Watch* watches
    cdef u32* chains  # by literal


cdef inline bint is_fixed(Roots roots, u32 literal, u32 time) noexcept nogil:
    """Returns whether the forward pass fixed the literal to true before lemma `time`."""
    return roots.since[literal] < time
