from engines.circuits.uses cimport Use
from engines.contract cimport Engine
from engines.native cimport Variable, u32

cdef enum Verdict:
    NO_GATE
    GATE
    PARITY  # a gate of which any variable could be the output

cdef enum:
    MOST_TABLE_CLAUSES = 64

cdef Verdict judge_definition(Engine s, Variable output, Use* entries, u32 count) noexcept
