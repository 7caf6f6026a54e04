"""Colour refinement: splits cells until a cell's vertices have equally many neighbours in each.

Where a cell lies, and the order of the splits, depend on the graph's shape and not on its
numbering. So an automorphism takes one refinement to another with the very same splits.
"""

from __future__ import annotations

import cython
from cython.cimports.engines.native import i64, u32, u64
from cython.cimports.engines.structures.sorting import item_at, push_key, rank_at, sort_keys
from cython.cimports.engines.symmetry.graph import Graph, degree_of, neighbours_of
from cython.cimports.engines.symmetry.partition import Cell, Split, Spot
from cython.cimports.engines.symmetry.storage import Storage
from cython.cimports.libc.string import memcmp, memcpy

# A literal's negation adds this to its count, which is more than all its neighbours can add.
NEGATION = cython.declare(u32, 1 << 30)


@cython.final
@cython.cclass
class Partition(Storage):
    def __init__(self, graph: Graph) -> None:
        """Starts with the literals in one cell and the clauses in another, not yet refined."""
        self.graph, self.meter = graph, graph.meter
        count: u32 = graph.vertices
        self.order, self.queue = self.own_words(count), self.own_words(count)
        self.touched = self.own_words(count)
        self.spots = cython.cast(cython.pointer[Spot], self.own(count, cython.sizeof(Spot)))
        self.cells = cython.cast(cython.pointer[Cell], self.own(count, cython.sizeof(Cell)))
        self.splits = cython.cast(cython.pointer[Split], self.own(count, cython.sizeof(Split)))
        # Give the keys room for every vertex, since growing them would need an engine's pool.
        self.touched_cells.capacity = self.by_count.capacity = count
        self.touched_cells.data = cython.cast(cython.pointer[u64], self.own(count, 16))
        self.by_count.data = cython.cast(cython.pointer[u64], self.own(count, 16))
        for vertex in range(count):
            self.order[vertex] = self.spots[vertex].place = vertex
        self.cells[0].size = count
        if count:
            enqueue(self, 0)
        if count > graph.literals:
            enqueue(self, cut_off(self, 0, count - graph.literals, 0))
        self.meter.ticks += count

    @cython.cfunc
    def copy_from(self, other: Partition) -> cython.void:
        """`other` must be fully refined, since its queue is not copied."""
        count: i64 = self.graph.vertices
        memcpy(self.order, other.order, 4 * count)
        memcpy(self.spots, other.spots, count * cython.sizeof(Spot))
        memcpy(self.cells, other.cells, count * cython.sizeof(Cell))
        memcpy(self.splits, other.splits, other.height * cython.sizeof(Split))
        self.height, self.queue_head = other.height, self.queue_tail

    @cython.cfunc
    def single_out(self, vertex: u32) -> cython.void:
        """Gives the vertex a cell of its own. It must not be alone in its cell yet."""
        cell = self.spots[vertex].cell
        move_to(self, vertex, cell + self.cells[cell].size - 1)
        enqueue(self, cut_off(self, cell, 1, 0))

    @cython.cfunc
    def refine(self, tick_limit: i64) -> cython.bint:
        """Returns whether it has finished. If not, it can be resumed."""
        while self.queue_head < self.queue_tail:
            if self.meter.ticks >= tick_limit:
                return False
            split_by(self, dequeue(self))
        return True

    @cython.cfunc
    def refine_like(self, model: Partition) -> cython.bint:
        """Refines after `single_out`. Returns False at the first split that `model` lacks."""
        agreed: u32 = self.height - 1
        while agreed <= self.height <= model.height:
            fresh: i64 = (self.height - agreed) * cython.sizeof(Split)
            if memcmp(self.splits + agreed, model.splits + agreed, fresh):
                break
            agreed = self.height
            if self.queue_head == self.queue_tail:
                return self.height == model.height
            split_by(self, dequeue(self))
        while self.queue_head < self.queue_tail:
            dequeue(self)
        return False

    @cython.cfunc
    def undo(self, height: u32) -> cython.void:
        while self.height > height:
            self.height -= 1
            split = self.splits + self.height
            parent = self.spots[self.order[split.cell - 1]].cell
            for vertex in self.order[split.cell : split.cell + split.size]:
                self.spots[vertex].cell = parent
            self.cells[parent].size += split.size
            self.meter.ticks += 1 + split.size // 2


@cython.cfunc
def enqueue(partition: Partition, cell: u32) -> cython.void:
    if not partition.cells[cell].queued:
        partition.cells[cell].queued = True
        partition.queue[partition.queue_tail % partition.graph.vertices] = cell
        partition.queue_tail += 1


@cython.cfunc
def dequeue(partition: Partition) -> u32:
    cell = partition.queue[partition.queue_head % partition.graph.vertices]
    partition.queue_head += 1
    partition.cells[cell].queued = False
    return cell


@cython.cfunc
def move_to(partition: Partition, vertex: u32, place: u32) -> cython.void:
    other, old = partition.order[place], partition.spots[vertex].place
    partition.order[old], partition.spots[other].place = other, old
    partition.order[place], partition.spots[vertex].place = vertex, place


@cython.cfunc
def cut_off(partition: Partition, cell: u32, size: u32, count: u32) -> u32:
    """Makes a cell of the last `size` vertices of another, and returns it."""
    partition.cells[cell].size -= size
    part: u32 = cell + partition.cells[cell].size
    partition.cells[part].size = size
    for vertex in partition.order[part : part + size]:
        partition.spots[vertex].cell = part
    partition.splits[partition.height] = Split(part, size, count)
    partition.height += 1
    return part


@cython.cfunc
def split_by(partition: Partition, splitter: u32) -> cython.void:
    spots, cells, keys = partition.spots, partition.cells, partition.touched_cells
    touched = count_neighbours(partition, splitter)
    keys.size = 0
    for vertex in partition.touched[:touched]:
        cell = spots[vertex].cell
        if cells[cell].size > 1:
            if not cells[cell].hits:
                push_key(keys, cell, cell)
            cells[cell].hits += 1
            move_to(partition, vertex, cell + cells[cell].size - cells[cell].hits)
    sort_keys(keys)
    for index in range(keys.size):
        split_cell(partition, item_at(keys, index))
    for vertex in partition.touched[:touched]:
        spots[vertex].count = 0
    partition.meter.ticks += 2 + touched + keys.size


@cython.cfunc
def count_neighbours(partition: Partition, splitter: u32) -> u32:
    spots, touched = partition.spots, partition.touched
    size: u32 = 0
    arcs: i64 = 0
    for vertex in partition.order[splitter : splitter + partition.cells[splitter].size]:
        arcs += 2 + degree_of(partition.graph, vertex)
        for other in neighbours_of(partition.graph, vertex)[: degree_of(partition.graph, vertex)]:
            touched[size] = other
            size += not spots[other].count
            spots[other].count += 1
        if vertex < partition.graph.literals:
            touched[size] = vertex ^ 1
            size += not spots[vertex ^ 1].count
            spots[vertex ^ 1].count += NEGATION
    partition.meter.ticks += arcs // 4
    return size


@cython.cfunc
def split_cell(partition: Partition, cell: u32) -> cython.void:
    """Splits the cell by neighbour count. Vertices with count 0 stay in place, at no cost."""
    cells, keys = partition.cells, partition.by_count
    first_hit: u32 = cell + cells[cell].size - cells[cell].hits
    keys.size = 0
    for vertex in partition.order[first_hit : first_hit + cells[cell].hits]:
        push_key(keys, partition.spots[vertex].count, vertex)
    cells[cell].hits = 0
    sort_keys(keys)
    height = partition.height
    end: i64 = keys.size
    for index in reversed(range(keys.size)):
        place: u32 = first_hit + index
        partition.order[place] = item_at(keys, index)
        partition.spots[item_at(keys, index)].place = place
        if place > cell and (not index or rank_at(keys, index - 1) != rank_at(keys, index)):
            cut_off(partition, cell, end - index, rank_at(keys, index))
            end = index
    # Do not queue the largest part. Its counts follow from those of the whole and the other parts.
    spared: u32 = cell
    for split in partition.splits[height : partition.height]:
        if not cells[cell].queued and split.size > cells[spared].size:
            spared = split.cell
    for split in partition.splits[height : partition.height]:
        if split.cell != spared:
            enqueue(partition, split.cell)
    if spared != cell:
        enqueue(partition, cell)
