from engines.circuits.circuit cimport Circuit
from engines.circuits.simulate cimport Simulation
from engines.native cimport u32
from engines.structures.memory cimport Stack

cdef enum WindowFlag:
    DEFINED = 1  # its clauses are in the helper
    WANTED = 2  # in `wanted`

# The part of a circuit that a `Helper` holds, under local numbers. Gates on its edge are free.
cdef struct Window:
    Circuit* circuit
    Simulation* simulation
    Stack members[1]  # by local variable: the node
    Stack flags[1]
    u32* places  # by node: one more than its local number, or 0
    Stack wanted[1]  # local variables
    Stack opening[1]  # the local variables whose clauses are about to be added
    Stack clauses[1]  # the clauses given to the helper, each ended by NONE
    u32 lane  # the lane of the simulation that gives the initial phases

ctypedef Window* WindowRef
