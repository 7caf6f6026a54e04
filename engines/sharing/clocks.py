"""Reads and moves the clocks of a paced race (see pace.pxd), which are 64-bit words.

Whoever reads a clock must also see all that its job had shared by then. A plain load or store does
not promise that on a processor that reorders them, such as ARM.
"""

import cython
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.engines.native import i64, u64
from cython.cimports.engines.sharing.link import load_shared, store_shared


def slowest_of(clocks: memoryview) -> int:
    words = cython.cast(cython.pointer[u64], PyMemoryView_GET_BUFFER(clocks).buf)
    count: i64 = PyMemoryView_GET_BUFFER(clocks).len // 8
    least: u64 = load_shared(words)
    for job in range(1, count):
        least = min(least, load_shared(words + job))
    return least


def set_clock(clock: memoryview, ticks: u64) -> None:
    store_shared(cython.cast(cython.pointer[u64], PyMemoryView_GET_BUFFER(clock).buf), ticks)
