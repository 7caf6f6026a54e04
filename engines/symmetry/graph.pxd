from engines.native cimport Literals, u32
from engines.symmetry.storage cimport Storage

cdef class Graph(Storage):
    cdef readonly u32 literals  # literal vertices, which come first, each beside its negation
    cdef u32 vertices
    cdef Literals originals  # by literal vertex: its literal in the remainder
    cdef u32* vertex_of  # by open literal
    cdef u32* starts  # of each vertex in `neighbours`, then the end
    cdef u32* neighbours


cdef inline u32* neighbours_of(Graph graph, u32 vertex) noexcept:
    return graph.neighbours + graph.starts[vertex]


cdef inline u32 degree_of(Graph graph, u32 vertex) noexcept:
    return graph.starts[vertex + 1] - graph.starts[vertex]
