"""The formula as it was given, read-only, with a gapless numbering of its variables."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cpython.buffer import PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.engines.formula import occurs_in
from cython.cimports.engines.native import count_bits, i32, i64, name_of, u32, u64
from cython.cimports.libc.stdlib import calloc, free

MAX_VARIABLE = 2**28 - 1
# On a formula of more words than this, one round of simplifying takes seconds.
LARGE_FORMULA = 2_000_000
# On a formula of more words than this, a further copy is seldom worth its memory.
HUGE_FORMULA = 5_000_000
# Breaking symmetry adds at most this many variables.
MOST_NEW_VARIABLES = 20_000


# The cycle collector must not clear a Formula, or it would drop the buffer without releasing it.
@cython.no_gc_clear
@cython.cclass
class Formula:
    """Clauses in a buffer of 32-bit DIMACS literals, each clause ended by 0.

    The buffer is not copied and must not change. `variables` is the length of a model: the
    greater of `declared_variables` and the greatest variable that occurs. Engines see only the
    `used_variables` that occur, so their memory does not follow the header's claim.
    """

    if TYPE_CHECKING:
        # These repeat the declarations in formula.pxd for the type checker.
        buffer: Any
        size: int
        clauses: int
        variables: int
        used_variables: int

    def __init__(self, buffer: Any, declared_variables: int = 0) -> None:
        self.buffer = buffer
        PyObject_GetBuffer(buffer, cython.address(self.view), PyBUF_SIMPLE)
        self.literals = cython.cast(cython.pointer[i32], self.view.buf)
        self.size = self.view.len // 4
        if self.view.len % 4 or (self.size and self.literals[self.size - 1]):
            raise ValueError("the last clause is not ended by 0")
        highest: i32 = 0
        lowest: i32 = 0
        clauses: i64 = 0
        for index in range(self.size):
            literal: i32 = self.literals[index]
            highest = max(highest, literal)
            lowest = min(lowest, literal)
            clauses += literal == 0
        self.clauses = clauses
        greatest: i64 = max(highest, -cython.cast(i64, lowest))
        self.variables = max(greatest, declared_variables)
        if self.variables > MAX_VARIABLE:
            raise ValueError(f"variable {self.variables} is past the limit of {MAX_VARIABLE}")
        self.number_variables(greatest)

    def mentions(self, literal: i32) -> bool:
        """Returns whether the literal's variable occurs in the formula."""
        return occurs_in(self, name_of(literal))

    def __dealloc__(self) -> None:
        PyBuffer_Release(cython.address(self.view))
        free(self.occurs)
        free(self.occurring_before)
        free(self.names)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def number_variables(self, greatest: i64) -> cython.int:
        words = self.variables // 64 + 1
        self.occurs = cython.cast(cython.pointer[u64], calloc(words, 8))
        self.occurring_before = cython.cast(cython.pointer[u32], calloc(words, 4))
        self.names = cython.cast(cython.pointer[i32], calloc(min(greatest, self.size) + 1, 4))
        if not (self.occurs and self.occurring_before and self.names):
            raise MemoryError
        one: u64 = 1
        for index in range(self.size):
            name: u32 = name_of(self.literals[index])
            if not self.occurs[name >> 6] & (one << (name & 63)):
                self.occurs[name >> 6] |= one << (name & 63)
        self.occurs[0] &= ~one
        for word in range(greatest // 64 + 1):
            bits = self.occurs[word]
            if bits:
                self.occurring_before[word] = self.used_variables
            while bits:
                self.names[self.used_variables] = 64 * word + count_bits(~bits & (bits - 1))
                self.used_variables += 1
                bits &= bits - 1
        self.has_gaps = self.used_variables != greatest
        return 0
