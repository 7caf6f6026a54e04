from engines.native cimport Literal, Value
from engines.structures.gates cimport GateKind
from engines.structures.memory cimport Stack
from engines.structures.sorting cimport Keys

# A gate with no constant or repeated input, written one way only. With no inputs, the output is
# true; with one, it equals that input.
cdef struct NormalForm:
    GateKind kind
    Literal output
    Stack inputs[1]

ctypedef NormalForm* NormalFormRef

cdef void bring_to_normal_form(NormalForm* gate, Value* values, Keys* keys) noexcept
