"""The checkers' memory, all of which counts against one limit."""

import cython
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.memory import (
    Block,
    VectorRef,
    add_atomically,
    free_block,
    grow_block,
    resize,
)


@cython.final
@cython.cclass
class Allowance:
    def __init__(self, limit: int) -> None:
        self.limit = min(limit, 2**62)


@cython.no_gc_clear
@cython.cclass
class Owner:
    """Frees its blocks when it dies. Only their owner may resize them, on one thread at a time."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance

    def __dealloc__(self) -> None:
        while self.blocks:
            release(self, self.blocks + 1)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def run_out() -> cython.int:
    raise MemoryError


@cython.cfunc
@cython.nogil
def link(owner: Owner, block: cython.pointer[Block], size: i64) -> cython.p_void:
    block.previous, block.next, block.size = cython.NULL, owner.blocks, size
    if owner.blocks:
        owner.blocks.previous = block
    owner.blocks = block
    return block + 1


@cython.cfunc
@cython.nogil
def unlink(owner: Owner, block: cython.pointer[Block]) -> cython.void:
    if block.next:
        block.next.previous = block.previous
    if block.previous:
        block.previous.next = block.next
    else:
        owner.blocks = block.next


@cython.cfunc
@cython.nogil
def try_to_resize(owner: Owner, memory: cython.p_void, size: i64) -> cython.p_void:
    """Grows or allocates a block. On failure it returns NULL, and leaves the block as it was."""
    block: cython.pointer[Block] = cython.NULL
    if memory:
        block = cython.cast(cython.pointer[Block], memory) - 1
    size += cython.sizeof(Block)
    old_size: i64 = block.size if block else 0
    growth: i64 = size - old_size
    if add_atomically(cython.address(owner.allowance.used), growth) <= owner.allowance.limit:
        if block:
            unlink(owner, block)
        memory = grow_block(block, old_size, size)
        if memory:
            return link(owner, cython.cast(cython.pointer[Block], memory), size)
        if block:
            link(owner, block, block.size)
    add_atomically(cython.address(owner.allowance.used), -growth)
    return cython.NULL


@cython.cfunc
@cython.nogil
def release(owner: Owner, memory: cython.p_void) -> cython.void:
    if memory:
        block = cython.cast(cython.pointer[Block], memory) - 1
        add_atomically(cython.address(owner.allowance.used), -block.size)
        unlink(owner, block)
        free_block(block, block.size)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def reserve(owner: Owner, vector: VectorRef, extra: i64) -> cython.int:
    if vector.size + extra > vector.capacity:
        capacity: i64 = vector.size + extra + vector.size // 4 + 64
        vector.data = cython.cast(cython.pointer[u32], resize(owner, vector.data, 4 * capacity))
        vector.capacity = capacity
    return 0
