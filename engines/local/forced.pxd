from engines.native cimport u32
from engines.structures.clause_table cimport ClauseTable
from engines.structures.memory cimport Stack

cdef void find_forced(ClauseTable* table, u32 variables, Stack* forced) noexcept
