"""Reads the steps of a proof as numbers, from chunks cut anywhere.

A solver that writes its proof to standard output puts its `c` and `s` lines between the steps.
"""

import cython
from cython.cimports.engines.native import i64, u8

MAX_NAME = cython.declare(i64, 2**31 - 1)
MAX_NUMBER = cython.declare(i64, 2**59)


class Malformed(Exception):
    """The file is not in the expected format. The message says where."""


@cython.cclass
class StepReader:
    """A subclass gives the numbers their meaning, in `take`."""

    def __init__(self, format_name: str, binary: bool) -> None:
        self.format, self.binary, self.place = format_name, binary, 1
        self.add_mark, self.delete_mark = ord("a"), ord("d")

    def describe(self, place: int) -> str:
        return f"byte {place}" if self.binary else f"line {place}"

    def refusal(self, cause: str) -> Malformed:
        return Malformed(f"{self.describe(self.place)}: {cause}")

    def feed(self, chunk: bytes) -> None:
        data = cython.cast(cython.p_uchar, cython.cast(cython.p_char, chunk))
        for byte in data[: len(chunk)]:
            if self.binary:
                take_binary(self, byte)
                self.place += 1
            else:
                take_text(self, byte)
                self.place += byte == ord("\n")

    def finish(self) -> None:
        if not self.binary:
            take_text(self, ord("\n"))
        if self.step_place:
            raise Malformed(f"{self.describe(self.step_place)}: the proof is truncated in mid-step")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, number: i64) -> cython.int:
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def require_literal(self, number: i64) -> cython.int:
        if not -MAX_NAME <= number <= MAX_NAME:
            raise self.refusal(f"a variable is past the limit of {MAX_NAME}")
        return 0

    @cython.cfunc
    def end_step(self) -> cython.void:
        self.step_place, self.deleting = 0, False


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def skips(reader: StepReader, byte: u8) -> cython.int:
    """Returns whether a byte between two steps belongs to a `c` or an `s` line."""
    if reader.after_s and byte != ord(" "):
        raise reader.refusal(
            f"'s' has no place in {reader.format}, unless it starts a solver's status line"
        )
    if reader.in_comment:
        reader.after_s = False
        reader.in_comment = byte != ord("\n") and byte != ord("\r")
        return 1
    reader.after_s = byte == ord("s")
    reader.in_comment = reader.after_s or byte == ord("c")
    return reader.in_comment


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def take_binary(reader: StepReader, byte: u8) -> cython.int:
    if not reader.step_place:
        if skips(reader, byte) or byte == ord("\n"):
            return 0
        if byte != reader.add_mark and byte != reader.delete_mark:
            marks = f"{chr(reader.add_mark)!a} or {chr(reader.delete_mark)!a}"
            raise reader.refusal(f"a step of binary {reader.format} starts with {marks}")
        reader.step_place, reader.deleting = reader.place, byte == reader.delete_mark
        return 0
    reader.number |= cython.cast(i64, byte & 127) << reader.width
    reader.width += 7
    if byte & 128:
        if reader.width > 56:
            raise reader.refusal(f"a number is past the limit of {MAX_NUMBER}")
        return 0
    reader.negative = reader.number & 1
    reader.number >>= 1
    return end_number(reader)


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def take_text(reader: StepReader, byte: u8) -> cython.int:
    between_words = not reader.width and not reader.negative
    if between_words and not reader.step_place and skips(reader, byte):
        return 0
    if ord("0") <= byte <= ord("9"):
        reader.number = 10 * reader.number + (byte - ord("0"))
        reader.width = 1
        if reader.number > MAX_NUMBER:
            raise reader.refusal(f"a number is past the limit of {MAX_NUMBER}")
    elif byte == ord(" ") or 9 <= byte <= 13:
        if not between_words:
            reader.step_place = reader.step_place or reader.place
            end_number(reader)
    elif byte == ord("-") and between_words:
        reader.negative = True
    elif byte == ord("d") and between_words and reader.may_delete:
        reader.step_place = reader.step_place or reader.place
        reader.deleting, reader.may_delete = True, False
    else:
        raise reader.refusal(f"{chr(byte)!a} has no place in {reader.format} text")
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def end_number(reader: StepReader) -> cython.int:
    if reader.negative and not reader.number:
        raise reader.refusal("a minus sign has no variable")
    number: i64 = -reader.number if reader.negative else reader.number
    reader.number, reader.width, reader.negative, reader.may_delete = 0, 0, False, False
    return reader.take(number)
