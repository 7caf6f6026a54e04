"""A hypergraph for eliminating variables one by one, as Gauss and tree decomposition both do."""

import cython
from cython.cimports.engines.native import NONE, Variable, i64, u32
from cython.cimports.engines.structures.hypergraph import HypergraphRef, is_removed
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
    run_out_of_memory,
)
from cython.cimports.libc.string import memset


@cython.cfunc
def start_hypergraph(graph: HypergraphRef, variables: u32) -> cython.void:
    memset(graph, 0, cython.sizeof(graph[0]))
    graph.first_links = allocate_words(variables)
    for variable in range(variables):
        graph.first_links[variable] = NONE


@cython.cfunc
def release_hypergraph(graph: HypergraphRef) -> cython.void:
    release_stack(graph.words)
    release_stack(graph.links)
    release(graph.first_links)


@cython.cfunc
def add_edge(graph: HypergraphRef, members: StackRef, tag: u32) -> u32:
    edge = graph.words.size
    if 2 * (edge + members.size + 2) >= NONE:
        run_out_of_memory()
    push(graph.words, members.size)
    push(graph.words, tag)
    for variable in members.data[: members.size]:
        push(graph.words, variable)
        push(graph.links, edge)
        push(graph.links, graph.first_links[variable])
        graph.first_links[variable] = graph.links.size - 2
    return edge


@cython.cfunc
def list_edges(graph: HypergraphRef, variable: Variable, edges: StackRef, most: i64) -> cython.void:
    """Finds up to `most` of a variable's edges, and unlinks the removed ones on the way."""
    edges.size = 0
    holder = graph.first_links + variable
    while holder[0] != NONE and edges.size < most:
        link = graph.links.data + holder[0]
        if is_removed(graph, link[0]):
            holder[0] = link[1]
        else:
            push(edges, link[0])
            holder = link + 1
