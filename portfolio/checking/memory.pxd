from engines.native cimport i64, u32

cdef struct Block:
    Block* previous
    Block* next
    i64 size
    i64 padding  # keeps what follows aligned to 16 bytes

# A growing array of words; all zeros is an empty one.
cdef struct Vector:
    u32* data
    i64 size
    i64 capacity

ctypedef Vector* VectorRef

cdef extern from * nogil:
    """
    #include <sys/mman.h>
    #ifdef MADV_HUGEPAGE
    #define checking_huge_pages(start, size) madvise( \
        (void*) ((size_t) (start) & ~4095ul), (size) + ((size_t) (start) & 4095), MADV_HUGEPAGE)
    #else
    #define checking_huge_pages(start, size) ((void) 0)
    #endif
    #define checking_add(total, amount) __atomic_add_fetch(total, amount, __ATOMIC_RELAXED)
    """
    void ask_for_huge_pages "checking_huge_pages" (void* start, size_t size)
    i64 add_atomically "checking_add" (i64* total, i64 amount)
    void prefetch "__builtin_prefetch" (const void* address)

cdef class Allowance:
    cdef readonly i64 limit
    cdef i64 used

cdef class Owner:
    cdef readonly Allowance allowance
    cdef Block* blocks

cdef void* try_to_resize(Owner owner, void* memory, i64 size) noexcept nogil
cdef void release(Owner owner, void* memory) noexcept nogil
cdef int reserve(Owner owner, Vector* vector, i64 extra) except -1 nogil
cdef int run_out() except -1 nogil


cdef inline void* resize(Owner owner, void* memory, i64 size) except NULL nogil:
    """What it gains is not zeroed."""
    memory = try_to_resize(owner, memory, size)
    if not memory:
        run_out()
    return memory


cdef inline void* allocate(Owner owner, i64 size) except NULL nogil:
    """So many bytes, all zero."""
    return resize(owner, NULL, size)


cdef inline int append(Owner owner, Vector* vector, u32 word) except -1 nogil:
    if vector.size == vector.capacity:
        reserve(owner, vector, 1)
    vector.data[vector.size] = word
    vector.size += 1
    return 0


cdef inline u32* allocate_words(Owner owner, i64 count) except NULL nogil:
    return <u32*>allocate(owner, 4 * count)
