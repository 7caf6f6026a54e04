# The common form of recognised gates. An XOR constraint is a gate with a constant output.

from engines.native cimport NONE, Literal, u32
from engines.structures.clause_table cimport ClauseTable, literals_of, release_table
from engines.structures.memory cimport Stack, push, release_stack, run_out_of_memory

cdef enum GateKind:
    AND_GATE
    XOR_GATE
    ITE_GATE  # The inputs are the condition, the then-literal and the else-literal.
    TABLE_GATE  # This is any other function of a few inputs.
    NO_GATE

cdef enum:
    TRUE_OUTPUT = NONE - 1
    FALSE_OUTPUT = NONE

# Gates are numbered from 0. A zeroed struct is an empty set of gates.
cdef struct Gates:
    ClauseTable inputs[1]
    Stack kinds[1]
    Stack outputs[1]

ctypedef Gates* GatesRef


cdef inline void begin_gate(Gates* gates, GateKind kind, Literal output) noexcept:
    push(gates.kinds, kind)
    push(gates.outputs, output)
    push(gates.inputs.starts, gates.inputs.literals.size)
    gates.inputs.clauses += 1


cdef inline void add_input(Gates* gates, Literal literal) noexcept:
    """Adds an input to the gate that was begun last."""
    if gates.inputs.literals.size + 1 >= NONE:
        run_out_of_memory()
    push(gates.inputs.literals, literal)


cdef inline Stack inputs_of(Gates* gates, u32 gate) noexcept:
    """Returns a view, which is valid until the next input is added."""
    cdef ClauseTable* table = gates.inputs
    cdef u32 end = table.starts.data[gate + 1] if gate + 1 < table.clauses else table.literals.size
    return Stack(literals_of(table, gate), end - table.starts.data[gate], 0)


cdef inline void clear_gates(Gates* gates) noexcept:
    gates.kinds.size = gates.outputs.size = gates.inputs.clauses = 0
    gates.inputs.starts.size = gates.inputs.literals.size = 0


cdef inline void release_gates(Gates* gates) noexcept:
    release_table(gates.inputs)
    release_stack(gates.kinds)
    release_stack(gates.outputs)
