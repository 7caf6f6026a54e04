"""Memory and ticks for the compiled parts of this package.

Plain Python drives them, so they cannot use an engine's pool, whose failures jump past all callers.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.engines.native import i64, require, u32
from cython.cimports.libc.stdlib import calloc, free, realloc


@cython.final
@cython.cclass
class Meter:
    """Counts the ticks of all the parts that share it, and the bytes in their permutations."""

    if TYPE_CHECKING:
        ticks: int
        held: int


@cython.cclass
class Storage:
    """A base class that owns C arrays, and frees them when the object is freed."""

    def __dealloc__(self) -> None:
        for block in self.blocks[: self.block_count]:
            free(block)

    @cython.cfunc
    @cython.exceptval(check=True)
    def own(self, count: i64, item_size: i64) -> cython.p_void:
        require(self.block_count < 16)
        block = calloc(count + 1, item_size)
        if not block:
            raise MemoryError
        self.blocks[self.block_count] = block
        self.block_count += 1
        return block

    @cython.cfunc
    @cython.exceptval(check=True)
    def own_words(self, count: i64) -> cython.pointer[u32]:
        return cython.cast(cython.pointer[u32], self.own(count, 4))

    @cython.cfunc
    @cython.exceptval(check=True)
    def regrow(self, words: cython.pointer[u32], count: i64) -> cython.pointer[u32]:
        """Resizes an owned array. Unlike the memory from `own`, the added part is not zeroed."""
        index = 0
        while self.blocks[index] != words:
            index += 1
        block = realloc(words, 4 * count)
        if not block:
            raise MemoryError
        self.blocks[index] = block
        return cython.cast(cython.pointer[u32], block)
