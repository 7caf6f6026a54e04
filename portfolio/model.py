"""A model in DIMACS numbering: checked against the clauses as given, then printed as checked."""

from __future__ import annotations

from collections.abc import Iterator

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i32, i64, name_of, u8
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.portfolio.digits import decimal_width, write_decimal

VARIABLES_A_CHUNK = 1 << 16
LINE_WIDTH = cython.declare(cython.int, 78)


@cython.final
@cython.cclass
class Model:
    """A value for each of the formula's variables; those that occur in no clause are false."""

    formula: Formula
    bits: cython.pointer[u8]

    def __init__(self, formula: Formula, values: bytes) -> None:
        """`values` is an engine's model: a byte for each variable that occurs."""
        if len(values) != formula.used_variables:
            raise ValueError(f"{len(values)} values for {formula.used_variables} variables")
        self.formula = formula
        self.bits = cython.cast(cython.pointer[u8], calloc(formula.variables // 8 + 1, 1))
        if not self.bits:
            raise MemoryError
        given: cython.p_char = values
        for variable in range(formula.used_variables):
            name = formula.names[variable]
            self.bits[name >> 3] |= (given[variable] != 0) << (name & 7)

    @staticmethod
    def of_values(values: bytes) -> Model:
        """Builds a model from a byte for each DIMACS variable. The byte at index 0 is unused."""
        model: Model = Model(Formula(b"", len(values) - 1), b"")
        given: cython.p_char = values
        for name in range(1, model.formula.variables + 1):
            model.bits[name >> 3] |= (given[name] != 0) << (name & 7)
        return model

    @staticmethod
    def of_true_variables(formula: Formula, words: bytes) -> Model:
        """Raises ValueError for a variable that the formula lacks."""
        model: Model = Model(formula, bytes(formula.used_variables))
        given = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, words))
        for name in given[: len(words) // 4]:
            if not 0 < name <= formula.variables:
                raise ValueError(f"its model has the unknown variable {name}")
            model.bits[name >> 3] |= 1 << (name & 7)
        return model

    def __dealloc__(self) -> None:
        free(self.bits)

    @cython.cfunc
    @cython.inline
    def true_literal(self, name: i32) -> i32:
        return name if (self.bits[name >> 3] >> (name & 7)) & 1 else -name

    def first_falsified(self) -> int | None:
        """The number, from 1, of the first clause that the model does not satisfy."""
        clause: i64 = 1
        satisfied: cython.bint = False
        for index in range(self.formula.size):
            literal: i32 = self.formula.literals[index]
            if literal:
                satisfied |= self.true_literal(name_of(literal)) == literal
            elif satisfied:
                clause += 1
                satisfied = False
            else:
                return clause
        return None

    def satisfies(self, literal: i32) -> bool:
        return self.true_literal(name_of(literal)) == literal

    def values(self) -> bytes:
        """Returns a byte for each variable that occurs, in the form that engines use."""
        values = bytearray(self.formula.used_variables)
        given: cython.p_char = values
        for variable in range(self.formula.used_variables):
            given[variable] = self.true_literal(self.formula.names[variable]) > 0
        return bytes(values)

    def true_variables(self) -> bytes:
        """Returns the variables that are true, as 32-bit words."""
        buffer = bytearray(4 * self.formula.used_variables)
        words = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, buffer))
        count: i64 = 0
        for name in self.formula.names[: self.formula.used_variables]:
            words[count] = name
            count += self.true_literal(name) > 0
        return bytes(memoryview(buffer)[: 4 * count])

    def literals(self) -> list[int]:
        return [self.true_literal(name) for name in range(1, self.formula.variables + 1)]

    def value_lines(self) -> Iterator[bytes]:
        """The competition's `v` lines, in chunks."""
        for first in range(1, self.formula.variables + 2, VARIABLES_A_CHUNK):
            last = min(first + VARIABLES_A_CHUNK - 1, self.formula.variables + 1)
            yield b"v " + self.spell(first, last, b" ", True) + b"\n"

    def json_items(self) -> Iterator[bytes]:
        """The inside of a JSON array, in chunks."""
        for first in range(1, self.formula.variables + 1, VARIABLES_A_CHUNK):
            last = min(first + VARIABLES_A_CHUNK - 1, self.formula.variables)
            yield (b", " if first > 1 else b"") + self.spell(first, last, b", ", False)

    def spell(self, first: i64, last: i64, separator: bytes, wrap: cython.bint) -> bytes:
        """Spells variables `first` to `last`. The one after the formula's last is spelt as 0."""
        buffer = bytearray((13 + len(separator)) * (last - first + 1))
        text: cython.p_char = buffer
        size: i64 = 0
        line_start: i64 = -2
        for name in range(first, last + 1):
            literal: i32 = self.true_literal(name) if name <= self.formula.variables else 0
            width = decimal_width(literal)
            if wrap and size - line_start + width >= LINE_WIDTH:
                text[size], text[size + 1], text[size + 2] = ord("\n"), ord("v"), ord(" ")
                line_start = size + 1
                size += 3
            elif name > first:
                for byte in separator:
                    text[size] = byte
                    size += 1
            write_decimal(text + size, width, literal)
            size += width
        return text[:size]
