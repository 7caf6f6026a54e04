# Sets of variables that come and go, each findable from its members.

from engines.native cimport NONE, Variable, i64, u32
from engines.structures.memory cimport Stack

cdef struct Hypergraph:
    # An edge is an offset here: its size, with the top bit set once removed; a tag; its members.
    Stack words[1]
    # Chains of two words: an edge, and the next link or NONE.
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
    """It is listed no more, but can still be read."""
    graph.words.data[edge] |= <u32>NONE + 1
