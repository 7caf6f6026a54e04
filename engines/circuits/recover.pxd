from engines.circuits.circuit cimport Circuit
from engines.contract cimport Engine

cdef bint recover_circuit(Engine s, Circuit* circuit) noexcept
