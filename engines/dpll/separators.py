"""Finds small cuts: a tree decomposition by least degree, halved again and again at its centre."""

import cython
from cython.cimports.engines.dpll.separators import Decomposition, DecompositionRef
from cython.cimports.engines.native import NONE, Variable, i64, u8, u32, variable_of
from cython.cimports.engines.structures.clause_table import ClauseTableRef, literals_of, size_of
from cython.cimports.engines.structures.heap import (
    Heap,
    insert,
    lower_top_key,
    raise_key,
    release_heap,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.hypergraph import (
    add_edge,
    edge_size,
    edge_tag,
    list_edges,
    members_of,
    release_hypergraph,
    remove_edge,
    start_hypergraph,
)
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    push,
    release,
    release_stack,
)
from cython.cimports.libc.string import memset

# No search could try all values of a wider cut. The variables not eliminated form the first cut.
MAX_WIDTH = cython.declare(i64, 40)
MAX_EDGES = cython.declare(i64, 1000)


@cython.cfunc
def rank_by_cuts(
    clauses: ClauseTableRef, variables: u32, ranks: cython.pointer[u32]
) -> cython.void:
    """Ranks the variables so that those of an earlier cut come lower."""
    tree = cython.declare(Decomposition[1])
    memset(tree, 0, cython.sizeof(Decomposition))
    tree.variables = variables
    tree.parents = allocate_words(variables)
    tree.bags = allocate_words(variables)
    tree.marks = cython.cast(cython.pointer[u8], allocate(variables, 1))
    start_hypergraph(tree.graph, variables)
    for clause in range(clauses.clauses):
        tree.neighbours.size = 0
        for literal in literals_of(clauses, clause)[: size_of(clauses, clause)]:
            push(tree.neighbours, variable_of(literal))
        add_edge(tree.graph, tree.neighbours, NONE)
    decompose(tree)
    memset(ranks, 0, 4 * variables)
    halve_repeatedly(tree, ranks)
    release_hypergraph(tree.graph)
    release_stack(tree.order)
    release_stack(tree.edges)
    release_stack(tree.neighbours)
    release(tree.parents)
    release(tree.bags)
    release(tree.marks)


@cython.cfunc
def degree(tree: DecompositionRef, variable: Variable) -> i64:
    """Counts the neighbours. Unless the count exceeds MAX_WIDTH, it lists them and the edges."""
    list_edges(tree.graph, variable, tree.edges, MAX_EDGES)
    neighbours = tree.neighbours
    neighbours.size = 0
    too_wide: cython.bint = tree.edges.size == MAX_EDGES
    for edge in tree.edges.data[: tree.edges.size]:
        too_wide |= neighbours.size > MAX_WIDTH or edge_size(tree.graph, edge) > MAX_WIDTH + 1
        if too_wide:
            break
        for member in members_of(tree.graph, edge)[: edge_size(tree.graph, edge)]:
            if member != variable and not tree.marks[member]:
                tree.marks[member] = True
                push(neighbours, member)
    for member in neighbours.data[: neighbours.size]:
        tree.marks[member] = False
    return MAX_WIDTH + 1 if too_wide else neighbours.size


@cython.cfunc
def decompose(tree: DecompositionRef) -> cython.void:
    queue = cython.declare(Heap[1])
    memset(queue, 0, cython.sizeof(Heap))
    reset_heap(queue, tree.variables)
    for variable in range(tree.variables):
        tree.parents[variable] = NONE
        insert(queue, variable, -degree(tree, variable), variable)
    while queue.size and queue.entries[0].key >= -MAX_WIDTH:
        variable = queue.entries[0].item
        key: cython.double = -degree(tree, variable)
        if key < queue.entries[0].key:
            lower_top_key(queue, key)
            continue
        remove_top(queue)
        push(tree.order, variable)
        for edge in tree.edges.data[: tree.edges.size]:
            remove_edge(tree.graph, edge)
            if edge_tag(tree.graph, edge) != NONE:
                tree.parents[edge_tag(tree.graph, edge)] = variable
        bag = add_edge(tree.graph, tree.neighbours, variable)
        tree.bags[variable] = bag
        for member in members_of(tree.graph, bag)[: edge_size(tree.graph, bag)]:
            raise_key(queue, member, -degree(tree, member))
    release_heap(queue)


@cython.cfunc
def halve_repeatedly(tree: DecompositionRef, ranks: cython.pointer[u32]) -> cython.void:
    """Each round takes the centre out of every piece of the tree, and makes its bag a cut."""
    order, parents, taken = tree.order, tree.parents, tree.marks
    sizes = allocate_words(tree.variables)
    roots = allocate_words(tree.variables)
    for variable in order.data[: order.size]:
        ranks[variable] = NONE
    rank: u32 = 0
    while order.size:
        rank += 1
        for variable in order.data[: order.size]:
            sizes[variable] = 1
        for variable in order.data[: order.size]:
            if parents[variable] != NONE and taken[parents[variable]]:
                parents[variable] = NONE
            if parents[variable] != NONE:
                sizes[parents[variable]] += sizes[variable]
        for index in reversed(range(order.size)):
            variable = order.data[index]
            roots[variable] = variable if parents[variable] == NONE else roots[parents[variable]]
        kept: i64 = 0
        for variable in order.data[: order.size]:
            # The centre is the first subtree with over half the piece. Size 0 marks a done piece.
            if 0 < sizes[roots[variable]] < 2 * sizes[variable]:
                sizes[roots[variable]] = 0
                taken[variable] = True
                bag = tree.bags[variable]
                for member in members_of(tree.graph, bag)[: edge_size(tree.graph, bag)]:
                    ranks[member] = min(ranks[member], 2 * rank)
                # Rank the centre after its neighbours, which may be a cut without it.
                ranks[variable] = min(ranks[variable], 2 * rank + 1)
            else:
                order.data[kept] = variable
                kept += 1
        order.size = kept
    release(sizes)
    release(roots)
