# A growing array of words for the checker; all zeros is an empty one.

from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport realloc

cdef struct Vector:
    uint32_t* data
    int64_t size
    int64_t capacity

ctypedef Vector* VectorRef


cdef inline void* reallocate(void* memory, int64_t size) except NULL:
    memory = realloc(memory, size + 1)
    if not memory:
        raise MemoryError
    return memory


cdef inline int append(Vector* vector, uint32_t word) except -1:
    if vector.size == vector.capacity:
        vector.data = <uint32_t*>reallocate(vector.data, 4 * (vector.size + vector.size // 2 + 4))
        vector.capacity = vector.size + vector.size // 2 + 4
    vector.data[vector.size] = word
    vector.size += 1
    return 0
