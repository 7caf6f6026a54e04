from engines.native cimport i64
from engines.simplify.neighbourhood cimport Neighbourhood
from engines.structures.memory cimport Stack

cdef struct Sweep:
    Neighbourhood around[1]
    Stack schedule[1]
    # Local literals that were true in the first model, and may yet be units or equivalent.
    Stack candidates[1]
    # By local variable: a hash of the models in which its candidate was false; 0 if none.
    Stack histories[1]
    Stack equivalences[1]  # pairs of literals of the main engine
    Stack clause[1]  # the clause being rewritten
    i64 tick_limit

ctypedef Sweep* SweepRef
