from engines.native cimport i64, u32
from engines.structures.sorting cimport Keys
from engines.symmetry.graph cimport Graph
from engines.symmetry.storage cimport Storage

cdef struct Spot:
    u32 cell
    u32 place  # in `order`
    u32 count  # of its neighbours in the cell that is splitting others; 0 between uses

cdef struct Cell:
    u32 size
    u32 hits  # its vertices with a count, which are moved to its end
    bint queued

cdef struct Split:
    u32 cell  # the part that was cut off
    u32 size
    u32 count

cdef class Partition(Storage):
    cdef Graph graph
    cdef u32* order  # the vertices, cell by cell. A cell is named by its first place.
    cdef Spot* spots  # by vertex
    cdef Cell* cells
    cdef Split* splits
    cdef u32 height  # of `splits`
    cdef u32* queue  # a ring of the cells that have yet to split others
    cdef i64 queue_head
    cdef i64 queue_tail
    cdef u32* touched
    cdef Keys touched_cells[1]
    cdef Keys by_count[1]

    cdef void copy_from(self, Partition other) noexcept
    cdef void single_out(self, u32 vertex) noexcept
    cdef bint refine(self, i64 tick_limit) noexcept
    cdef bint refine_like(self, Partition model) noexcept
    cdef void undo(self, u32 height) noexcept


cdef inline bint is_alone(Partition partition, u32 vertex) noexcept:
    return partition.cells[partition.spots[vertex].cell].size == 1
