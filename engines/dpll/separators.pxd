from engines.native cimport u32, u8
from engines.structures.hypergraph cimport Hypergraph
from engines.structures.memory cimport Stack

cdef struct Decomposition:
    Hypergraph graph[1]  # an edge's tag is the variable whose elimination made it, or NONE
    u32 variables
    Stack order[1]  # of elimination, so children come before parents
    u32* parents  # NONE for a root
    u32* bags  # by variable: the edge of its neighbours when it was eliminated
    Stack edges[1]
    Stack neighbours[1]
    u8* marks

ctypedef Decomposition* DecompositionRef
