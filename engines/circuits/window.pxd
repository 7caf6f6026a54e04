from engines.circuits.circuit cimport Circuit
from engines.circuits.simulate cimport Simulation
from engines.contract cimport Engine, Status
from engines.native cimport Literal, i64, u32
from engines.simplify.helper cimport Helper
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
    Stack opening[1]  # those whose clauses are about to be added
    Stack clauses[1]  # that the helper was given, each ended by NONE
    u32 lane  # of the simulation, which gives the first phases

ctypedef Window* WindowRef

cdef void start_window(Window* window, Circuit* circuit, Simulation* simulation) noexcept
cdef void release_window(Window* window) noexcept
cdef Status tell_apart(
    Engine s, Helper helper, Window* window, Literal first, Literal second, i64 ticks
) noexcept
cdef void log_equivalence(
    Engine s, Helper helper, Window* window, Literal first, Literal second
) noexcept
