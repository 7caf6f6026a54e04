"""Reads the `v` lines or bare literals of a solver's output, from chunks cut anywhere."""

import cython
from cython.cimports.engines.native import i64, u8

from portfolio.checking.steps import Malformed
from portfolio.errors import printable

SAYS_SAT = (b"s SATISFIABLE", b"SAT", b"SATISFIABLE")
ONE_AT_A_TIME = "the output has several models, so check one at a time"
BYTES_QUOTED = cython.declare(i64, 40)
MOST_DIGITS = cython.declare(i64, 18)
# What the current line has turned out to be.
BLANK_LINE = cython.declare(cython.int, 0)
COMMENT_LINE = cython.declare(cython.int, 1)
VALUE_LINE = cython.declare(cython.int, 2)
OTHER_LINE = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class ModelReader:
    has_values = cython.declare(cython.bint, visibility="readonly")
    line: i64
    kind: cython.int
    after_return: cython.bint
    has_ended: cython.bint
    # The start of the line, for a message.
    quoted = cython.declare(cython.char[40])
    quoted_size: i64
    number: i64
    digits: i64
    negative: cython.bint
    output: cython.pointer[i64]

    def __init__(self) -> None:
        self.line = 1

    def feed(self, chunk: bytes) -> bytearray:
        """Returns the literals that the chunk completes, as 64-bit words."""
        literals = bytearray(4 * len(chunk) + 8)
        start = self.output = cython.cast(cython.pointer[i64], cython.cast(cython.p_char, literals))
        for byte in cython.cast(cython.p_uchar, cython.cast(cython.p_char, chunk))[: len(chunk)]:
            if byte == ord("\r") or (byte == ord("\n") and not self.after_return):
                self.end_line()
            elif byte != ord("\n") and self.kind != COMMENT_LINE:
                self.take_byte(byte)
            self.after_return = byte == ord("\r")
        del literals[8 * (self.output - start) :]
        return literals

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_byte(self, byte: u8) -> cython.int:
        is_space: cython.bint = byte == ord(" ") or 9 <= byte <= 13
        if self.kind == BLANK_LINE and is_space:
            return 0
        if self.quoted_size < BYTES_QUOTED:
            self.quoted[self.quoted_size] = byte
            self.quoted_size += 1
        elif self.kind == OTHER_LINE and not is_space:
            raise self.refusal()
        if self.kind == BLANK_LINE:
            self.kind = COMMENT_LINE if byte == ord("c") else VALUE_LINE
            if byte == ord("c") or byte == ord("v"):
                return 0
        if self.kind != VALUE_LINE:
            return 0
        if is_space:
            self.end_word()
        elif ord("0") <= byte <= ord("9") and self.digits < MOST_DIGITS:
            self.number, self.digits = 10 * self.number + byte - ord("0"), self.digits + 1
        elif byte == ord("-") and not (self.digits or self.negative):
            self.negative = True
        else:
            self.kind = OTHER_LINE
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def end_word(self) -> cython.int:
        if self.negative and not self.number:
            self.kind = OTHER_LINE
        elif self.number:
            if self.has_ended:
                raise Malformed(f"line {self.line}: a second model starts; {ONE_AT_A_TIME}")
            self.output[0] = -self.number if self.negative else self.number
            self.output += 1
        elif self.digits:
            self.has_ended = True
        self.number = self.digits = self.negative = 0
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def end_line(self) -> cython.int:
        if self.kind == VALUE_LINE:
            self.end_word()
            self.has_values = True
        if self.kind == OTHER_LINE:
            if self.quoted[: self.quoted_size].rstrip() not in SAYS_SAT:
                raise self.refusal()
            self.has_ended |= self.has_values
        self.line, self.kind, self.quoted_size = self.line + 1, BLANK_LINE, 0
        return 0

    def refusal(self) -> Malformed:
        found = printable(self.quoted[: self.quoted_size].rstrip().decode(errors="replace"))
        return Malformed(f"line {self.line}: expected a model, found '{found}'")
