# Sets of variables (edges) that can be added and removed, with a list of edges for each variable.

from engines.native cimport NONE, Variable, i64, u32
from engines.structures.memory cimport Stack

cdef struct Hypergraph:
    # An edge is the offset here of its size (top bit set once removed), its tag and its members.
    Stack words[1]
    # Linked lists, in which a link is two words: an edge, and the next link or NONE.
    Stack links[1]
    u32* first_links  # by variable

ctypedef Hypergraph* HypergraphRef

cdef void start_hypergraph(Hypergraph* graph, u32 variables) noexcept
cdef void release_hypergraph(Hypergraph* graph) noexcept
cdef u32 add_edge(Hypergraph* graph, Stack* members, u32 tag) noexcept
cdef void list_edges(Hypergraph* graph, Variable variable, Stack* edges, i64 most) noexcept


cdef inline u32 edge_size(Hypergraph* graph, u32 edge) noexcept:
    return graph.words.data[edge] & NONE


cdef inline u32 edge_tag(Hypergraph* graph, u32 edge) noexcept:
    return graph.words.data[edge + 1]


cdef inline u32* members_of(Hypergraph* graph, u32 edge) noexcept:
    return graph.words.data + edge + 2


cdef inline bint is_removed(Hypergraph* graph, u32 edge) noexcept:
    return graph.words.data[edge] > NONE


cdef inline void remove_edge(Hypergraph* graph, u32 edge) noexcept:
    """Hides the edge from `list_edges`. Its tag and members can still be read."""
    graph.words.data[edge] |= <u32>NONE + 1
