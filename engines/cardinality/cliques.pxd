from engines.native cimport i64, u32, u8
from engines.structures.hypergraph cimport Hypergraph
from engines.structures.memory cimport Stack

cdef struct Cliques:
    u8* wanted  # by literal: whether a clause of three or more has it
    # By literal: the start and size of its list in `rivals`, the literals that it excludes.
    u32* starts
    u32* sizes
    Stack rivals[1]
    Hypergraph found[1]  # its members are literals
    u32* covered  # by literal: `round`, if it is in a clique with the literal in hand
    u32 round
    i64 tick_limit  # past this, no clique is grown
    Stack members[1]
    Stack candidates[1]

ctypedef Cliques* CliquesRef
