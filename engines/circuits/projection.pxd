from engines.core.state cimport Core
from engines.native cimport Literal
from engines.structures.memory cimport Stack

cdef bint refute_by_tables(Core s, Stack* clauses, Literal first, Literal second) noexcept
