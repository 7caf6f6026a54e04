from engines.circuits.uses cimport Uses
from engines.native cimport i64, u8
from engines.structures.memory cimport Stack

cdef enum PeelFlag:
    QUEUED = 1
    PEELED = 2  # its list of uses now holds its definition

cdef struct Peeling:
    Uses uses[1]
    u8* flags  # by variable
    bint outputs_high  # whether a gate tends to have a higher number than its inputs
    Stack due[1]
    Stack in_hand[1]
    Stack put_off[1]  # possible outputs of XOR gates, deferred for going against that tendency
    Stack constraints[1]  # places in the formula
    i64 gates

ctypedef Peeling* PeelingRef
