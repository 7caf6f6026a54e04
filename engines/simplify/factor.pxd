from engines.native cimport u32
from engines.structures.memory cimport Stack

cdef struct Grid:
    Stack factors[1]
    # Triples: a clause of the first factor, another literal, and the clause that has that literal
    # in the first factor's place. Triples of one first clause are adjacent.
    Stack matches[1]
    u32* counts  # by literal; all zero between uses
    Stack tied[1]
    # By variable: its count of two-step paths from the first factor. `reached` lists the nonzero.
    u32* paths
    Stack reached[1]
    Stack neighbours[1]  # of the first factor
    Stack far_neighbours[1]  # of some other variable
    Stack clause[1]  # the clause being added

ctypedef Grid* GridRef
