from engines.circuits.circuit cimport Circuit
from engines.circuits.classes cimport Classes
from engines.circuits.credit cimport Credit
from engines.circuits.news cimport News
from engines.circuits.simulate cimport Simulation
from engines.circuits.window cimport Window
from engines.core.state cimport Core
from engines.native cimport i64, u32, u8
from engines.simplify.helper cimport Helper
from engines.structures.memory cimport Stack

cdef enum Outcome:
    GOES_ON
    ENDED
    HAS_MODEL

cdef struct Merging:
    Outcome outcome
    u32* order  # at the end: the variables, each gate after its inputs; NULL if there is no circuit
    Circuit circuit[1]
    Simulation simulation[1]
    Classes classes[1]
    Window window[1]
    News news[1]
    u8* settled  # by node: whether it is merged, is a leader, or was given up on
    # A stack of nodes to settle, as literals. A negative one has had its inputs pushed already.
    Stack path[1]
    u32 next  # in this member's share of the nodes
    u32 end
    i64 constraint  # the next word of the constraints to visit, once that share is done
    Credit credit[1]
    i64 comparisons  # since the last simulation

ctypedef Merging* MergingRef

cdef void start_merging(Core s, Merging* merging, bint shares, i64 mergers) noexcept
cdef void end_merging(Core s, Merging* merging) noexcept
cdef void merge_gates(Core s, Helper helper, Merging* merging) noexcept
