from engines.contract cimport Engine
from engines.native cimport i64
from engines.structures.hypergraph cimport Hypergraph
from engines.structures.memory cimport Stack

cdef enum:
    # A longer one would take over a million clauses.
    MAX_XOR_SIZE = 21

cdef struct Xors:
    Hypergraph graph[1]  # an edge is an XOR's variables, ascending; its tag is their sum
    Stack rows[1]  # the edges
    i64 others  # clauses that are part of no XOR

ctypedef Xors* XorsRef

cdef void recover_xors(Engine engine, Xors* xors) noexcept
