from engines.native cimport i64, u32

cdef struct Block:
    Block* previous
    Block* next
    i64 size  # with this header
    i64 padding  # keeps what follows aligned to 16 bytes

# A growing array of words, which is empty when zeroed.
cdef struct Vector:
    u32* data
    i64 size
    i64 capacity

ctypedef Vector* VectorRef

cdef extern from * nogil:
    """
    #include <stdlib.h>
    #include <string.h>
    #include <sys/mman.h>

    /* Large blocks are mapped, since malloc would keep what a thread frees, past any limit. */
    #if defined(MREMAP_MAYMOVE) && defined(MADV_HUGEPAGE) && !defined(PORTFOLIO_CHECKED)
    #define CHECKING_MAPPED (1 << 17)
    static inline void* checking_grow(void* old, size_t old_size, size_t size) {
        if (size < CHECKING_MAPPED) return old ? realloc(old, size) : calloc(1, size);
        void* grown = old_size >= CHECKING_MAPPED
            ? mremap(old, old_size, size, MREMAP_MAYMOVE)
            : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (grown == MAP_FAILED) return NULL;
        madvise(grown, size, MADV_HUGEPAGE);
        if (old && old_size < CHECKING_MAPPED) {
            memcpy(grown, old, old_size);
            free(old);
        }
        return grown;
    }
    #define checking_free(old, size) ((size) < CHECKING_MAPPED ? free(old) : (void) munmap(old, size))
    #else
    #define checking_grow(old, old_size, size) ((old) ? realloc(old, size) : calloc(1, size))
    #define checking_free(old, size) free(old)
    #endif
    #define checking_add(total, amount) __atomic_add_fetch(total, amount, __ATOMIC_RELAXED)
    """
    void* grow_block "checking_grow" (void* old, size_t old_size, size_t size)
    void free_block "checking_free" (void* old, size_t size)
    i64 add_atomically "checking_add" (i64* total, i64 amount)
    void prefetch "__builtin_prefetch" (const void* address)

cdef class Allowance:
    cdef readonly i64 limit
    cdef i64 used

cdef class Owner:
    cdef readonly Allowance allowance
    cdef Block* blocks

cdef void* try_to_resize(Owner owner, void* memory, i64 size) noexcept nogil
cdef int reserve(Owner owner, Vector* vector, i64 extra) except -1 nogil
cdef int run_out() except -1 nogil


cdef inline void* resize(Owner owner, void* memory, i64 size) except NULL nogil:
    """Grows a block; it must not shrink one. The added part is not zeroed."""
    memory = try_to_resize(owner, memory, size)
    if not memory:
        run_out()
    return memory


cdef inline void* allocate(Owner owner, i64 size) except NULL nogil:
    """Returns `size` bytes of zeroed memory."""
    return resize(owner, NULL, size)


cdef inline int append(Owner owner, Vector* vector, u32 word) except -1 nogil:
    if vector.size == vector.capacity:
        reserve(owner, vector, 1)
    vector.data[vector.size] = word
    vector.size += 1
    return 0


cdef inline u32* allocate_words(Owner owner, i64 count) except NULL nogil:
    return <u32*>allocate(owner, 4 * count)
