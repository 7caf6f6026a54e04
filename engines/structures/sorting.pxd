from engines.native cimport i64, u32, u64
from engines.structures.memory cimport release

# A growing array of sort keys, which is empty when zeroed. The upper half of `data` is scratch.
cdef struct Keys:
    u64* data
    i64 size
    i64 capacity

ctypedef Keys* KeysRef

cdef void grow_keys(Keys* keys) noexcept
cdef void sort_keys(Keys* keys) noexcept


cdef inline void release_keys(Keys* keys) noexcept:
    release(keys.data)


cdef inline void push_key(Keys* keys, u32 rank, u32 item) noexcept:
    if keys.size == keys.capacity:
        grow_keys(keys)
    keys.data[keys.size] = (<u64>rank << 32) | item
    keys.size += 1


cdef inline u32 item_at(Keys* keys, i64 index) noexcept:
    return <u32>keys.data[index]


cdef inline u32 rank_at(Keys* keys, i64 index) noexcept:
    return keys.data[index] >> 32


cdef inline void set_rank(Keys* keys, i64 index, u32 rank) noexcept:
    keys.data[index] = (<u64>rank << 32) | <u32>keys.data[index]
