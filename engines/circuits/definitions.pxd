from engines.circuits.uses cimport Use
from engines.contract cimport Engine
from engines.native cimport Variable, u32
from engines.structures.gates cimport GateKind

cdef enum:
    MOST_TABLE_CLAUSES = 64

cdef GateKind kind_of_gate(Engine s, Variable output, Use* entries, u32 count) noexcept
