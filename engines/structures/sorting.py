"""A stable sort of 32-bit items by 32-bit ranks, lowest first."""

import cython
from cython.cimports.engines.native import i64, u32, u64
from cython.cimports.engines.structures.memory import resize
from cython.cimports.engines.structures.sorting import KeysRef
from cython.cimports.libc.string import memcpy, memset


@cython.cfunc
def grow_keys(keys: KeysRef) -> cython.void:
    keys.capacity = max(64, 2 * keys.capacity)
    keys.data = cython.cast(cython.pointer[u64], resize(keys.data, 2 * keys.capacity, 8))


@cython.cfunc
def sort_keys(keys: KeysRef) -> cython.void:
    if keys.size <= 32:
        insertion_sort(keys.data, keys.size)
    else:
        radix_sort(keys.data, keys.data + keys.capacity, keys.size)


@cython.cfunc
def insertion_sort(data: cython.pointer[u64], size: i64) -> cython.void:
    for start in range(1, size):
        key = data[start]
        last_of_rank: u64 = key | cython.cast(u32, -1)
        place = start
        while place and data[place - 1] > last_of_rank:
            data[place] = data[place - 1]
            place -= 1
        data[place] = key


@cython.cfunc
def radix_sort(data: cython.pointer[u64], scratch: cython.pointer[u64], size: i64) -> cython.void:
    starts = cython.declare(u32[256])
    varying: u64 = 0
    for key in data[:size]:
        varying |= key ^ data[0]
    source, target = data, scratch
    for shift in range(32, 64, 8):
        if not (varying >> shift) & 255:
            continue
        memset(starts, 0, cython.sizeof(starts))
        for key in source[:size]:
            starts[(key >> shift) & 255] += 1
        total: u32 = 0
        for digit in range(256):
            starts[digit], total = total, total + starts[digit]
        for key in source[:size]:
            target[starts[(key >> shift) & 255]] = key
            starts[(key >> shift) & 255] += 1
        source, target = target, source
    if source != data:
        memcpy(data, source, 8 * size)
