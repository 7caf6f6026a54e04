from engines.structures.gates cimport Gates
from engines.structures.memory cimport Stack

cdef enum:
    MAX_XOR_INPUTS = 4

cdef struct GateSearch:
    # Find all gates, rather than the first and its clauses.
    bint exhaustive
    Gates gates[1]
    Stack clauses[1]
    Stack branches[1]

ctypedef GateSearch* GateSearchRef
