from engines.native cimport i64, u32
from engines.symmetry.graph cimport Graph
from engines.symmetry.partition cimport Partition
from engines.symmetry.permutation cimport Permutation
from engines.symmetry.storage cimport Storage

# How far each way of choosing has got, in `strays` or in the base.
cdef struct Cursors:
    u32 closing
    u32 border
    u32 loose
    u32 base

cdef struct Choice:
    u32 source
    u32 favourite  # the image tried first
    u32 next_image  # the others are tried by number, from this one
    u32 height
    u32 stray_count
    Cursors cursors

cdef class Matcher(Storage):
    cdef Graph graph
    cdef Partition left
    cdef Partition right
    cdef u32* base  # singling out these vertices leaves every vertex alone in its cell
    cdef bint gave_up  # whether the last failed search may have missed a match
    # Vertices whose cell is not the same on both sides. One may be listed twice.
    cdef u32* strays
    cdef u32 stray_count
    cdef i64 stray_room
    cdef Cursors cursors
    cdef Choice* choices
    cdef u32* stamps  # by vertex
    cdef u32 stamp

    cdef bint match(self, u32 level, u32 image, bint by_base, i64 tick_limit) noexcept
    cdef bint match_rotation(self, u32 first, u32 last, i64 tick_limit) noexcept
    cdef u32 image_of(self, u32 vertex) noexcept
    cdef Permutation permutation(self)
