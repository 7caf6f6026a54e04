from libc.setjmp cimport jmp_buf

from engines.native cimport i64, require, u32

cdef struct Block:
    Block* previous
    Block* next
    i64 size
    i64 padding  # keeps what follows aligned to 16 bytes

cdef extern from *:
    """
    #include <sys/mman.h>
    #include <unistd.h>
    #ifdef MADV_HUGEPAGE
    static inline void portfolio_huge_pages(void* start, size_t size) {
        size_t offset = (size_t) start % (size_t) sysconf(_SC_PAGESIZE);
        madvise((char*) start - offset, size + offset, MADV_HUGEPAGE);
    }
    #else
    #define portfolio_huge_pages(start, size) ((void) 0)
    #endif
    """
    void ask_for_huge_pages "portfolio_huge_pages" (void* start, size_t size)

cdef class Pool:
    cdef Block blocks[1]
    cdef jmp_buf escape
    cdef i64 used
    # In bytes, or 0 for none. Tests set it to fail allocations. A race limits memory from outside.
    cdef public i64 limit

cdef void activate(Pool pool) noexcept
cdef void* allocate(i64 count, i64 item_size) noexcept
cdef void* resize(void* memory, i64 count, i64 item_size) noexcept
cdef void release(void* memory) noexcept
cdef void run_out_of_memory() noexcept

# A growing array of words, which is empty when zeroed. Fields are declared as `Stack name[1]`,
# so that `name` is a pointer.
cdef struct Stack:
    u32* data
    i64 size
    i64 capacity

ctypedef Stack* StackRef

cdef void reserve(Stack* stack, i64 extra) noexcept
cdef void release_stack(Stack* stack) noexcept
cdef void trim_stack(Stack* stack) noexcept


cdef inline void push(Stack* stack, u32 word) noexcept:
    if stack.size == stack.capacity:
        reserve(stack, 1)
    stack.data[stack.size] = word
    stack.size += 1


cdef inline u32 pop(Stack* stack) noexcept:
    require(stack.size > 0)
    stack.size -= 1
    return stack.data[stack.size]


cdef inline u32* allocate_words(i64 count) noexcept:
    return <u32*>allocate(count, 4)


cdef inline bytes take_bytes(Stack* stack):
    cdef i64 size = 4 * stack.size
    stack.size = 0
    return (<char*>stack.data)[:size] if size else b""
