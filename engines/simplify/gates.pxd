from engines.native cimport i64
from engines.structures.gates cimport Gates
from engines.structures.memory cimport Stack

cdef enum:
    MAX_XOR_INPUTS = 4

cdef struct GateSearch:
    i64 tick_limit  # for the present output
    bint exhaustive  # whether to find all gates, rather than the first one and its clauses
    Gates gates[1]
    Stack clauses[1]
    Stack branches[1]

ctypedef GateSearch* GateSearchRef
