from engines.circuits.circuit cimport Node
from engines.native cimport Literal, u32, u64
from engines.structures.memory cimport Stack

cdef enum:
    WIDTH = 4  # words
    LANES = 256  # the bits in that many words

# A node's value under one assignment of the inputs in each lane.
cdef struct Row:
    u64 words[WIDTH]

ctypedef Row* RowRef

cdef struct Simulation:
    Row* rows  # by node
    # The first `examples` lanes hold counterexamples, which are added one at a time. A gate's row
    # is valid for the first `evaluated[node]` of them, those that existed at its last evaluation.
    u32 examples
    u32* evaluated
    Stack path[1]

ctypedef Simulation* SimulationRef


cdef inline bint value_in_lane(Simulation* simulation, Node node, u32 lane) noexcept:
    return (simulation.rows[node].words[lane >> 6] >> (lane & 63)) & 1


cdef inline void set_in_lane(Simulation* simulation, Node node, u32 lane, bint value) noexcept:
    if value_in_lane(simulation, node, lane) != value:
        simulation.rows[node].words[lane >> 6] ^= 1ULL << (lane & 63)


cdef inline u64 sign_mask(Literal literal) noexcept:
    return 0ULL - (literal & 1U)


cdef inline u64 lowest_bits(u32 count) noexcept:
    return (1ULL << count) - 1 if count < 64 else ~0ULL
