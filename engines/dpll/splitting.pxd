from engines.contract cimport Status
from engines.core.state cimport Core
from engines.native cimport Literal, u32
from engines.structures.clause_table cimport ClauseTable
from engines.structures.memory cimport Stack

cdef class Splitting(Core):
    cdef ClauseTable table[1]  # the input
    cdef Stack path[1]  # the decisions whose other sign is still to try
    # Pairs of a depth and a literal that follows from the first `depth` decisions of `path`.
    cdef Stack findings[1]
    cdef Stack finding[1]  # one finding as a clause, written by `spell_finding`

    cdef void read_input(self) noexcept
    cdef void note_clause(self) noexcept
    cdef void split(self, Literal literal) noexcept
    cdef void retreat(self) noexcept
    cdef void note_finding(self, Literal literal) noexcept
    cdef void spell_finding(self, u32 depth, Literal literal) noexcept
    cdef void forget_findings(self) noexcept
    cdef void assign_harmless(self, Literal literal) noexcept
    cdef Status conclude(self) noexcept
