from engines.contract cimport Engine
from engines.native cimport i64
from engines.structures.gates cimport Gates

cdef enum:
    # A longer XOR would take over a million clauses.
    MAX_XOR_SIZE = 21

cdef i64 recover_xors(Engine engine, Gates* xors) noexcept
