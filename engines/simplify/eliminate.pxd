from engines.core.state cimport Core
from engines.native cimport i64, u32, u8
from engines.simplify.gates cimport GateSearch
from engines.structures.heap cimport Heap
from engines.structures.memory cimport Stack

# These limits decide which variables may be eliminated.
cdef struct Bounds:
    i64 slack  # the clauses that eliminating a variable may add
    i64 longest_resolvent
    i64 resolvent_room  # for the literals of all of one variable's resolvents
    i64 most_occurrences
    i64 spare_words  # this much garbage is not worth collecting
    bint gates  # whether to look for gates, which need fewer resolvents

ctypedef Bounds* BoundsRef

cdef struct Elimination:
    Bounds bounds
    Heap candidates[1]
    u32* frequencies
    u8* spared  # by variable
    GateSearch gate[1]
    Stack resolvents[1]  # the literals of each resolvent, ended by NONE
    Stack replaced[1]  # see replaced.pxd
    Stack resolvent[1]  # the resolvent being added

ctypedef Elimination* EliminationRef

cdef bint eliminate_variables(Core s, Bounds* bounds, i64 tick_limit) noexcept
cdef void widen_elimination(Core s, Bounds* bounds) noexcept
