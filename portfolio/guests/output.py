"""Reads a solver's output as it comes, in memory that does not grow with it."""

import cython
from cython.cimports.engines.formula import Formula, engine_literal, occurs_in
from cython.cimports.engines.native import i64, variable_of

LONGEST_STATUS = cython.declare(i64, 40)
# MiniSat prints these with no `s` before them. The short ones appear in its result file.
BARE_WORDS = {
    b"SAT": "SATISFIABLE",
    b"SATISFIABLE": "SATISFIABLE",
    b"UNSAT": "UNSATISFIABLE",
    b"UNSATISFIABLE": "UNSATISFIABLE",
    b"INDET": "INDETERMINATE",
    b"INDETERMINATE": "INDETERMINATE",
}


@cython.final
@cython.cclass
class Output:
    """Keeps the statuses and the values, in the competition's format or MiniSat's.

    MiniSat's result may land in the middle of a line of its buffered statistics. So a line need
    only end in SAT for the next to be tried as a model.
    """

    formula: Formula
    values: bytearray
    statuses = cython.declare(set, visibility="readonly")
    bare_statuses = cython.declare(set, visibility="readonly")
    some_line_ends_in_unsat = cython.declare(cython.bint, visibility="readonly")
    has_values = cython.declare(cython.bint, visibility="readonly")
    is_binary = cython.declare(cython.bint, visibility="readonly")
    # The values as they stood at the first closing 0, since a solver may go on to other models.
    first_model = cython.declare(object, visibility="readonly")
    tail: bytearray  # the end of a line that holds no values
    line: i64
    column: i64
    kind: cython.int  # the line's first byte, if a space follows it
    first_byte: cython.int
    may_be_bare_model: cython.bint
    number: i64
    digits: cython.int
    negative: cython.bint

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.values = bytearray(formula.used_variables)
        self.statuses, self.bare_statuses = set(), set()
        self.tail = bytearray()
        self.line = 1

    def model(self) -> bytes:
        """Returns the values printed so far. A variable that was not given is false."""
        return bytes(self.values)

    def feed(self, data: bytes) -> None:
        """Raises ValueError for a `v` line that is not literals of the formula."""
        for byte in cython.cast(cython.p_uchar, cython.cast(cython.p_char, data))[: len(data)]:
            self.is_binary |= byte == 0
            if self.column == 0:
                self.first_byte = byte
            elif self.column == 1:
                self.kind = self.first_byte if byte <= 32 else 0
            if self.may_be_bare_model:
                try:
                    self.take_value_byte(byte)
                except ValueError:
                    self.may_be_bare_model = self.negative = self.number = self.digits = 0
            elif self.kind == ord("v"):
                self.take_value_byte(byte)
            if self.kind != ord("v") and self.kind != ord("c"):
                self.tail.append(byte)
                if len(self.tail) > 2 * LONGEST_STATUS:
                    del self.tail[:LONGEST_STATUS]
            self.column += 1
            if byte == ord("\n"):
                self.end_line()

    def end_line(self) -> None:
        text, self.may_be_bare_model = bytes(self.tail).strip(), False
        if self.kind == ord("s"):
            if len(self.statuses) < 2 and (status := text[1:].strip()):
                self.statuses.add(status.decode(errors="replace"))
        elif len(text) > 1:
            if text in BARE_WORDS:
                self.bare_statuses.add(BARE_WORDS[text])
            self.some_line_ends_in_unsat |= text.endswith(b"UNSAT")
            self.may_be_bare_model = text.endswith(b"SAT")
        self.tail.clear()
        self.line += 1
        self.column = self.kind = 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_value_byte(self, byte: cython.int) -> cython.int:
        if ord("0") <= byte <= ord("9"):
            self.number = 10 * self.number + byte - ord("0")
            self.digits += 1
            if self.number > self.formula.variables:
                raise ValueError(f"line {self.line} of its output has a variable that is too great")
        elif byte == ord("-") and not (self.digits or self.negative):
            self.negative = True
        elif byte > 32 or (self.negative and not self.digits):
            raise ValueError(f"line {self.line} of its output is not a list of literals")
        elif self.digits:
            self.has_values |= not (self.may_be_bare_model and self.number)
            if occurs_in(self.formula, self.number):
                variable = variable_of(engine_literal(self.formula, self.number))
                self.values[variable] = 0 if self.negative else 1
            elif not self.number and self.first_model is None:
                self.first_model = bytes(self.values)
            self.number = self.digits = 0
            self.negative = False
        return 0
