from engines.native cimport Literal
from engines.structures.gates cimport GateKind
from engines.structures.memory cimport Stack

# A gate in canonical form, with no constant or repeated input. With no inputs, the output is
# true; with one, it equals that input.
cdef struct NormalForm:
    GateKind kind
    Literal output
    Stack inputs[1]

ctypedef NormalForm* NormalFormRef
