from engines.circuits.circuit cimport Circuit, Node
from engines.core.state cimport Core
from engines.native cimport Literal

cdef bint has_same_definition(Core s, Circuit* circuit, Node node, Literal twin) noexcept
