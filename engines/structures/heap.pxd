# A binary max-heap of numbered items. Among equal keys, the lower rank comes first.

from engines.native cimport NONE, u32
from engines.structures.memory cimport release, resize

cdef struct HeapEntry:
    double key
    u32 rank
    u32 item

cdef struct Heap:
    HeapEntry* entries
    u32* places  # of each item in `entries`, or NONE
    u32 size

ctypedef Heap* HeapRef


cdef inline void widen_heap(Heap* heap, u32 items) noexcept:
    """Makes room for `items` items. `in_heap` is undefined for a new one until it is inserted."""
    heap.entries = <HeapEntry*>resize(heap.entries, items, sizeof(HeapEntry))
    heap.places = <u32*>resize(heap.places, items, sizeof(u32))

cdef inline void reset_heap(Heap* heap, u32 items) noexcept:
    widen_heap(heap, items)
    heap.size = 0
    cdef u32 item
    for item in range(items):
        heap.places[item] = NONE


cdef inline void release_heap(Heap* heap) noexcept:
    release(heap.entries)
    release(heap.places)


cdef inline bint precedes(HeapEntry* first, HeapEntry* second) noexcept:
    return (first.key > second.key) | ((first.key == second.key) & (first.rank < second.rank))


cdef inline void put_entry(Heap* heap, u32 place, HeapEntry entry) noexcept:
    heap.entries[place] = entry
    heap.places[entry.item] = place


cdef inline void sift_up(Heap* heap, u32 place, HeapEntry entry) noexcept:
    while place and precedes(&entry, heap.entries + ((place - 1) >> 1)):
        put_entry(heap, place, heap.entries[(place - 1) >> 1])
        place = (place - 1) >> 1
    put_entry(heap, place, entry)


cdef inline void sift_down(Heap* heap, u32 place, HeapEntry entry) noexcept:
    cdef u32 child = 2 * place + 1
    while child < heap.size:
        if child + 1 < heap.size:
            child += precedes(heap.entries + child + 1, heap.entries + child)
        if not precedes(heap.entries + child, &entry):
            break
        put_entry(heap, place, heap.entries[child])
        place = child
        child = 2 * place + 1
    put_entry(heap, place, entry)


cdef inline bint in_heap(Heap* heap, u32 item) noexcept:
    return heap.places[item] != NONE


cdef inline void insert(Heap* heap, u32 item, double key, u32 rank) noexcept:
    heap.size += 1
    sift_up(heap, heap.size - 1, HeapEntry(key, rank, item))


cdef inline void raise_key(Heap* heap, u32 item, double key) noexcept:
    cdef u32 place = heap.places[item]
    if key > heap.entries[place].key:
        sift_up(heap, place, HeapEntry(key, heap.entries[place].rank, item))


cdef inline void lower_top_key(Heap* heap, double key) noexcept:
    sift_down(heap, 0, HeapEntry(key, heap.entries[0].rank, heap.entries[0].item))


cdef inline void remove_top(Heap* heap) noexcept:
    heap.places[heap.entries[0].item] = NONE
    heap.size -= 1
    if heap.size:
        sift_down(heap, 0, heap.entries[heap.size])
