"""All of an engine's memory, in one pool that is freed with it.

A failed allocation jumps straight back to `Engine.run`, which raises MemoryError. So no caller
tests for NULL and no inner loop checks for exceptions. In return, code that allocates must run
under `Engine.run`, hold the GIL, and own no Python object in a local variable.
"""

import cython
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.structures.memory import Block, StackRef, ask_for_huge_pages
from cython.cimports.libc.setjmp import longjmp
from cython.cimports.libc.stdlib import calloc, free, realloc

# A borrowed reference to the pool of the engine that is running.
active = cython.declare(cython.p_void)


@cython.cclass
class Pool:
    def __cinit__(self) -> None:
        self.blocks.previous = self.blocks.next = self.blocks

    def __dealloc__(self) -> None:
        block = self.blocks.next
        while block != self.blocks:
            following = block.next
            free(block)
            block = following


@cython.cfunc
def activate(pool: Pool) -> cython.void:
    global active
    active = cython.cast(cython.p_void, pool)


@cython.cfunc
def run_out_of_memory() -> cython.void:
    longjmp(cython.cast(Pool, active).escape, 1)


@cython.cfunc
def charge(size: i64) -> cython.void:
    cython.cast(Pool, active).used += size
    if 0 < cython.cast(Pool, active).limit < cython.cast(Pool, active).used:
        run_out_of_memory()


@cython.cfunc
def relink(block: cython.pointer[Block]) -> cython.p_void:
    block.previous.next = block.next.previous = block
    # Without huge pages, random access to a large array spends most of its time on page tables.
    if block.size >= 4 << 20:
        ask_for_huge_pages(block, cython.sizeof(Block) + block.size)
    return block + 1


@cython.cfunc
def allocate(count: i64, item_size: i64) -> cython.p_void:
    """Returns zeroed memory."""
    charge(count * item_size)
    block = cython.cast(cython.pointer[Block], calloc(1, cython.sizeof(Block) + count * item_size))
    if not block:
        run_out_of_memory()
    block.size = count * item_size
    block.previous = cython.cast(Pool, active).blocks
    block.next = block.previous.next
    return relink(block)


@cython.cfunc
def resize(memory: cython.p_void, count: i64, item_size: i64) -> cython.p_void:
    """Works like realloc, so the added part is not zeroed."""
    if not memory:
        return allocate(count, item_size)
    block = cython.cast(cython.pointer[Block], memory) - 1
    size = count * item_size
    charge(size - block.size)
    block = cython.cast(cython.pointer[Block], realloc(block, cython.sizeof(Block) + size))
    if not block:
        run_out_of_memory()
    block.size = size
    return relink(block)


@cython.cfunc
def release(memory: cython.p_void) -> cython.void:
    if memory:
        block = cython.cast(cython.pointer[Block], memory) - 1
        charge(-block.size)
        block.previous.next = block.next
        block.next.previous = block.previous
        free(block)


@cython.cfunc
def reserve(stack: StackRef, extra: i64) -> cython.void:
    if stack.size + extra > stack.capacity:
        capacity: i64 = max(stack.size + extra, stack.capacity + stack.capacity // 2, 8)
        stack.data = cython.cast(cython.pointer[u32], resize(stack.data, capacity, 4))
        stack.capacity = capacity


@cython.cfunc
def release_stack(stack: StackRef) -> cython.void:
    release(stack.data)
    stack.data = cython.NULL
    stack.size = stack.capacity = 0


@cython.cfunc
def trim_stack(stack: StackRef) -> cython.void:
    """Frees most of the spare capacity of a large stack that has shrunk."""
    capacity: i64 = stack.size + stack.size // 4 + (1 << 20)
    if capacity < stack.capacity:
        stack.data = cython.cast(cython.pointer[u32], resize(stack.data, capacity, 4))
        stack.capacity = capacity
