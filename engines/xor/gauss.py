"""Affine formulas, by Gaussian elimination over GF(2).

Variables that cause little fill-in go first, on sparse rows, so chains and trees of XORs take
linear time. Only what is left becomes a dense matrix.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.contract import (
    GAVE_UP,
    NOT_YET,
    SATISFIABLE,
    UNSATISFIABLE,
    Engine,
    Status,
)
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, Variable, i64, u8, u32, u64, variable_of
from cython.cimports.engines.structures.gates import TRUE_OUTPUT, Gates, inputs_of, release_gates
from cython.cimports.engines.structures.heap import (
    Heap,
    in_heap,
    insert,
    lower_top_key,
    raise_key,
    remove_top,
    reset_heap,
)
from cython.cimports.engines.structures.hypergraph import (
    Hypergraph,
    add_edge,
    edge_size,
    edge_tag,
    is_removed,
    list_edges,
    members_of,
    remove_edge,
    start_hypergraph,
)
from cython.cimports.engines.structures.memory import Stack, allocate, allocate_words, pop, push
from cython.cimports.engines.xor.matrix import (
    Matrix,
    bit_at,
    clear_column,
    find_absurd_row,
    list_summands,
    row_at,
    set_bit,
    solve_echelon,
    start_matrix,
)
from cython.cimports.engines.xor.parity_proof import (
    ParityProof,
    add_row,
    start_parity_proof,
    sum_some_rows,
)
from cython.cimports.engines.xor.recover import recover_xors
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

ELIMINATED_VARIABLES = cython.declare(cython.int, slot_of("eliminated_variables"))
MAX_SPARSE_FILL = cython.declare(i64, 16)
MAX_SPARSE_SIZE = cython.declare(i64, 200)


@cython.final
@cython.cclass
class Gauss(Engine):
    most_bits: i64
    # A row is an edge, whose members are its variables and whose tag is their sum.
    graph = cython.declare(Hypergraph[1])
    rows = cython.declare(Stack[1])
    other_clauses: i64
    # By variable: the live rows that have it.
    counts: cython.pointer[u32]
    queue = cython.declare(Heap[1])
    edges = cython.declare(Stack[1])
    # The variables of the row being made.
    sum = cython.declare(Stack[1])
    # Pairs of a variable, and the row that gives its value.
    pivots = cython.declare(Stack[1])
    matrix = cython.declare(Matrix[1])
    # By variable: its column in the matrix, or 0.
    columns: cython.pointer[u32]
    values: cython.pointer[u8]
    too_large: cython.bint
    # The edges before this offset are the formula's own rows.
    given_end: u32
    # Triples of a row and the two that it is the sum of.
    parents = cython.declare(Stack[1])
    # Those of the formula's rows that sum to 0 = 1, once that is known.
    needed = cython.declare(Stack[1])
    parity_proof = cython.declare(ParityProof[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.most_bits = 8_000_000 * options["gauss_limit"]

    def explain(self) -> str:
        if self.too_large:
            return f"the matrix would take over {self.most_bits // 8_000_000} MB (gauss_limit)"
        return "the formula is not affine, and the XORs in it do not contradict each other"

    def certificate(self) -> str:
        graph, lines = self.graph, ["certificate 1 parity\n"]
        for edge in self.needed.data[: self.needed.size]:
            members = members_of(graph, edge)
            names = [self.formula.names[member] for member in members[: edge_size(graph, edge)]]
            lines.append(" ".join(map(str, [edge_tag(graph, edge), *names, "0\n"])))
        return "".join(lines)

    @cython.cfunc
    def load(self) -> cython.void:
        self.read_rows()
        self.given_end = self.graph.words.size
        self.counts = allocate_words(self.variables)
        reset_heap(self.queue, self.variables)
        for edge in self.rows.data[: self.rows.size]:
            self.count_row(edge, 1)

    @cython.cfunc
    def read_rows(self) -> cython.void:
        xors = cython.declare(Gates[1])
        memset(xors, 0, cython.sizeof(Gates))
        self.other_clauses = recover_xors(self, xors)
        start_hypergraph(self.graph, self.variables)
        for xor in range(xors.outputs.size):
            inputs = inputs_of(xors, xor)
            self.sum.size = 0
            for literal in inputs.data[: inputs.size]:
                push(self.sum, variable_of(literal))
            push(self.rows, add_edge(self.graph, self.sum, xors.outputs.data[xor] == TRUE_OUTPUT))
        release_gates(xors)

    @cython.cfunc
    def search(self) -> Status:
        while self.queue.size or not self.columns or self.matrix.column:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            if self.queue.size:
                self.eliminate_if_sparse()
            elif self.columns:
                self.count.ticks += clear_column(self.matrix)
            elif not self.fill_matrix():
                self.too_large = True
                return GAVE_UP
        if not self.needed.size:
            self.find_needed_rows()
        if self.needed.size:
            return self.prove() if self.proof else UNSATISFIABLE
        if self.other_clauses:
            return GAVE_UP
        self.substitute_back(solve_echelon(self.matrix))
        return SATISFIABLE

    @cython.cfunc
    def find_needed_rows(self) -> cython.void:
        """Finds the input rows that sum to 0 = 1. A row added an even number of times cancels."""
        absurd, graph, parents = find_absurd_row(self.matrix), self.graph, self.parents
        if absurd < 0:
            return
        self.edges.size = 0
        list_summands(self.matrix, absurd, self.edges)
        is_odd = cython.cast(cython.pointer[u8], allocate(graph.words.size, 1))
        for place in self.edges.data[: self.edges.size]:
            is_odd[self.rows.data[place]] = True
        while parents.size:
            parents.size -= 3
            for parent in parents.data[parents.size + 1 : parents.size + 3]:
                is_odd[parent] ^= is_odd[parents.data[parents.size]]
        for edge in range(self.given_end):
            if is_odd[edge]:
                push(self.needed, edge)

    @cython.cfunc
    def prove(self) -> Status:
        graph, work = self.graph, self.parity_proof
        if not work.holders:
            start_parity_proof(self, work)
            for edge in self.needed.data[: self.needed.size]:
                size, parity = edge_size(graph, edge), edge_tag(graph, edge)
                push(work.sums, add_row(work, members_of(graph, edge), size, parity))
        while not work.refuted:
            if self.count.ticks >= self.tick_limit:
                return NOT_YET
            sum_some_rows(self, work)
        return UNSATISFIABLE

    @cython.cfunc
    def count_row(self, edge: u32, step: cython.int) -> cython.void:
        graph = self.graph
        self.count.ticks += 2 * edge_size(graph, edge)
        for variable in members_of(graph, edge)[: edge_size(graph, edge)]:
            self.counts[variable] += step
            key: cython.double = -cython.cast(i64, self.counts[variable])
            if in_heap(self.queue, variable):
                raise_key(self.queue, variable, key)
            else:
                insert(self.queue, variable, key, variable)

    @cython.cfunc
    def eliminate_if_sparse(self) -> cython.void:
        graph, variable = self.graph, self.queue.entries[0].item
        count: i64 = self.counts[variable]
        self.count.ticks += 1
        if self.queue.entries[0].key > -count:
            lower_top_key(self.queue, -count)
            return
        remove_top(self.queue)
        if not 0 < count <= MAX_SPARSE_FILL:
            return
        list_edges(graph, variable, self.edges, count)
        pivot = self.edges.data[0]
        longest: i64 = 0
        for edge in self.edges.data[:count]:
            pivot = edge if edge_size(graph, edge) < edge_size(graph, pivot) else pivot
            longest = max(longest, edge_size(graph, edge))
        fill: i64 = (count - 2) * (cython.cast(i64, edge_size(graph, pivot)) - 2)
        if count > 1 and (fill > MAX_SPARSE_FILL or longest > MAX_SPARSE_SIZE):
            return
        self.statistics[ELIMINATED_VARIABLES] += 1
        push(self.pivots, variable)
        push(self.pivots, pivot)
        for edge in self.edges.data[:count]:
            remove_edge(graph, edge)
            self.count_row(edge, -1)
            if edge != pivot:
                self.add_sum(edge, pivot)

    @cython.cfunc
    def add_sum(self, first: u32, second: u32) -> cython.void:
        graph = self.graph
        one: cython.pointer[u32] = members_of(graph, first)
        other: cython.pointer[u32] = members_of(graph, second)
        one_end, other_end = one + edge_size(graph, first), other + edge_size(graph, second)
        self.sum.size = 0
        while one != one_end or other != other_end:
            left: u32 = NONE if one == one_end else one[0]
            right: u32 = NONE if other == other_end else other[0]
            if left != right:
                push(self.sum, min(left, right))
            one += left <= right
            other += right <= left
        edge = add_edge(graph, self.sum, edge_tag(graph, first) ^ edge_tag(graph, second))
        push(self.rows, edge)
        push(self.parents, edge)
        push(self.parents, first)
        push(self.parents, second)
        self.count_row(edge, 1)

    @cython.cfunc
    def fill_matrix(self) -> cython.bint:
        graph, rows = self.graph, self.rows
        self.columns = allocate_words(self.variables)
        unknowns: i64 = 0
        for variable in range(self.variables):
            unknowns += self.counts[variable] > 0
            self.columns[variable] = unknowns if self.counts[variable] else 0
        kept: i64 = 0
        for edge in rows.data[: rows.size]:
            rows.data[kept] = edge
            kept += (
                not is_removed(graph, edge) and edge_size(graph, edge) + edge_tag(graph, edge) > 0
            )
        if kept * unknowns > self.most_bits:
            return False
        start_matrix(self.matrix, kept, unknowns)
        for place in range(kept):
            edge, row = rows.data[place], row_at(self.matrix, place)
            row[0] = edge_tag(graph, edge)
            for variable in members_of(graph, edge)[: edge_size(graph, edge)]:
                set_bit(row, self.columns[variable])
        return True

    @cython.cfunc
    def substitute_back(self, solution: cython.pointer[u64]) -> cython.void:
        graph = self.graph
        self.values = cython.cast(cython.pointer[u8], allocate(self.variables, 1))
        for variable in range(self.variables):
            self.values[variable] = self.columns[variable] and bit_at(
                solution, self.columns[variable]
            )
        while self.pivots.size:
            edge = pop(self.pivots)
            total = edge_tag(graph, edge)
            for variable in members_of(graph, edge)[: edge_size(graph, edge)]:
                total ^= self.values[variable]
            self.values[pop(self.pivots)] = total

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.values[variable]
