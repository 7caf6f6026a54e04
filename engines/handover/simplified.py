"""Opens a handover's formula: the simplified clauses, and the steps that extend their models."""

from typing import Any

import cython
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i32, i64, name_of, u8
from cython.cimports.libc.stdlib import calloc, free


@cython.final
@cython.cclass
class Simplified:
    original: Formula
    formula = cython.declare(Formula, visibility="readonly")
    packed = cython.declare(object, visibility="readonly")
    steps: Any

    def __init__(self, original: Formula, packed: Any) -> None:
        """`packed` is not copied."""
        words = memoryview(packed).cast("i")
        if len(words) < 2 or not 0 <= words[1] <= len(words) - 2:
            raise ValueError("the simplified formula is cut short")
        end = 2 + words[1]
        self.original, self.packed = original, packed
        self.formula = Formula(words[2:end], max(words[0], original.variables))
        self.steps = words[end:]

    def require_sound_steps(self) -> None:
        """Checks steps read from storage. Raises ValueError if `extend` would leave its arrays."""
        steps = cython.cast(cython.pointer[i32], PyMemoryView_GET_BUFFER(self.steps).buf)
        end: i64 = len(self.steps)
        while end:
            if not 0 <= steps[end - 1] <= end - 2:
                raise ValueError("a removed clause is cut short")
            start: i64 = end - 2 - steps[end - 1]
            for literal in steps[start : end - 1]:
                if not -self.formula.variables <= literal <= self.formula.variables:
                    raise ValueError("a removed clause has an unknown variable")
            end = start

    def followed_by(self, newer: bytes) -> bytes:
        """Turns a further simplification of this formula into one of the original."""
        words = memoryview(newer).cast("i")
        end = 2 + words[1]
        return b"".join([words[:end], self.steps, words[end:]])

    def extend(self, values: bytes) -> bytes:
        """Extends an engine's model of the simplified formula to a model of the original."""
        if len(values) != self.formula.used_variables:
            raise ValueError(f"{len(values)} values for {self.formula.used_variables} variables")
        extended = bytearray(self.original.used_variables)
        is_true = cython.cast(cython.pointer[u8], calloc(self.formula.variables + 1, 1))
        if not is_true:
            raise MemoryError
        given: cython.p_char = values
        for variable in range(self.formula.used_variables):
            is_true[self.formula.names[variable]] = given[variable] != 0
        steps = cython.cast(cython.pointer[i32], PyMemoryView_GET_BUFFER(self.steps).buf)
        end: i64 = len(self.steps)
        while end:
            witness, start = steps[end - 2], end - 2 - steps[end - 1]
            satisfied: cython.bint = False
            for literal in steps[start : end - 2]:
                satisfied |= is_true[name_of(literal)] == (literal > 0)
            if not satisfied:
                is_true[name_of(witness)] = witness > 0
            end = start
        wanted: cython.p_char = extended
        for variable in range(self.original.used_variables):
            wanted[variable] = is_true[self.original.names[variable]]
        free(is_true)
        return bytes(extended)
