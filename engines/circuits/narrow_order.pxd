from engines.contract cimport Engine
from engines.native cimport Variable, u32
from engines.structures.memory cimport Stack

cdef bint find_narrow_order(Engine s, Stack* clauses, Variable* order, u32 widest) noexcept
