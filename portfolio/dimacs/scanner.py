"""The compiled DIMACS tokeniser. It takes text in chunks cut anywhere, and keeps no text."""

from array import array

import cython
from cython.cimports.engines.native import i32, i64, u8

from engines.formula import MAX_VARIABLE
from portfolio.dimacs.syntax import (
    MAX_QUESTIONS,
    MAX_WORD,
    LineError,
    explain_trailer,
    explain_word,
    parse_header,
)

Text = cython.typedef(cython.p_const_uchar)


@cython.cfunc
@cython.inline
def ends_line(byte: u8) -> cython.bint:
    return byte == ord("\n") or byte == ord("\r")


@cython.cfunc
@cython.inline
def is_blank(byte: u8) -> cython.bint:
    # 26 is the end-of-file mark of DOS.
    return byte == ord(" ") or 9 <= byte <= 13 or byte == 26


@cython.final
@cython.cclass
class Scanner:
    """Collects literals, and the facts that `audit` needs. Lines count from 1; 0 is none."""

    literals = cython.declare(bytearray, visibility="readonly")
    header_line = cython.declare(i64, visibility="readonly")
    declared_variables = cython.declare(i64, visibility="readonly")
    declared_clauses = cython.declare(i64, visibility="readonly")
    clauses = cython.declare(i64, visibility="readonly")
    first_clause_line = cython.declare(i64, visibility="readonly")
    last_clause_line = cython.declare(i64, visibility="readonly")
    clause_lines = cython.declare(i64, visibility="readonly")
    clause_open = cython.declare(cython.bint, visibility="readonly")
    # Whether the literals of some clause lie on several lines.
    wraps = cython.declare(cython.bint, visibility="readonly")
    # The line on which the input ends, which has no line break.
    last_line = cython.declare(i64, visibility="readonly")
    open_lines = cython.declare(i64, visibility="readonly")
    first_open_line = cython.declare(i64, visibility="readonly")
    empty_clauses = cython.declare(i64, visibility="readonly")
    first_empty_line = cython.declare(i64, visibility="readonly")
    stray_zero_line = cython.declare(i64, visibility="readonly")
    surplus_clause_line = cython.declare(i64, visibility="readonly")
    surplus_variable_line = cython.declare(i64, visibility="readonly")
    trailer_line = cython.declare(i64, visibility="readonly")
    # The number of lines that hold only zeros, after the header's count of clauses is met.
    stray_lines = cython.declare(i64, visibility="readonly")
    # The first line on which a literal follows a 0, and the first line on which a 0 that ends no
    # literal is not alone.
    inner_zero_line = cython.declare(i64, visibility="readonly")
    crowded_zero_line = cython.declare(i64, visibility="readonly")
    # The first line with words that a '%' hides.
    remark_line = cython.declare(i64, visibility="readonly")

    # For iCNF, each `a` line's place in `literals`, in words. Otherwise None.
    questions = cython.declare(object, visibility="readonly")
    # How many of the last questions have no clause between them.
    final_questions = cython.declare(i64, visibility="readonly")

    line: i64
    clauses_at_question: i64
    last_zero_line: i64
    last_lone_zero_line: i64
    last_percent_line: i64
    trailer_has_zero: cython.bint
    in_comment: cython.bint
    after_return: cython.bint
    carried: bytes
    output: cython.pointer[i32]
    output_start: cython.pointer[i32]

    def __init__(self) -> None:
        self.literals = bytearray()
        self.carried = b""
        self.line = 1
        self.declared_variables = MAX_VARIABLE
        self.declared_clauses = -1

    def expect_cubes(self, variables: i64) -> None:
        """Makes it take `a` lines without a header, as cubers write them."""
        self.questions, self.declared_variables = array("q"), variables

    def feed(self, chunk: bytes) -> None:
        text = self.carried + chunk
        # A literal takes at least two bytes of text, and four of output.
        scratch = bytearray(2 * len(text) + 4)
        start = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, scratch))
        self.output = self.output_start = start
        self.carried = text[self.scan(text) :]
        self.literals += memoryview(scratch)[: 4 * (self.output - start)]

    def finish(self) -> None:
        self.last_line = self.line
        self.feed(b"\n")

    def bytes_held(self) -> int:
        return len(self.literals) + 8 * len(self.questions or ())

    def may_have_weights(self) -> bool:
        """Whether there is no header, and each clause could be a weight followed by literals."""
        if self.header_line:
            return False
        words = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, self.literals))
        size: i64 = len(self.literals) // 4
        start: i64 = 0
        for index in range(size):
            if words[index] == 0:
                if index - start < 2 or words[start] < 0:
                    return False
                start = index + 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def scan(self, chunk: bytes) -> i64:
        """Returns the length of what it took; the rest is an unfinished word or header.

        Bytes objects end in a NUL, which stops every inner loop.
        """
        text = cython.cast(Text, cython.cast(cython.p_char, chunk))
        size: i64 = len(chunk)
        limit: i64 = MAX_VARIABLE
        at: i64 = 0
        while at < size:
            if self.in_comment:
                while at < size and not ends_line(text[at]):
                    at += 1
                self.in_comment = at == size
                continue
            byte: u8 = text[at]
            if is_blank(byte):
                if byte == ord("\r") or (byte == ord("\n") and not self.after_return):
                    self.end_line()
                self.after_return = byte == ord("\r")
                at += 1
                continue
            self.after_return = False
            digits: i64 = at + (byte == ord("-") or byte == ord("+"))
            end: i64 = digits
            number: i64 = 0
            while number <= limit and ord("0") <= text[end] <= ord("9"):
                number = 10 * number + (text[end] - ord("0"))
                end += 1
            if is_blank(text[end]) and number <= limit and end > digits:
                if self.trailer_line:
                    self.follow_trailer(number)
                    at = end
                    continue
                if number:
                    self.add_literal(-number if byte == ord("-") else number, number)
                    at = end + (text[end] == ord(" "))
                    continue
                if digits == at:
                    self.add_zero()
                    at = end
                    continue
            end = self.scan_word(chunk, at)
            if end == at:
                return at
            at = end
        return size

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def scan_word(self, chunk: bytes, at: i64) -> i64:
        """Scans a word that is no literal. Returns its end, or `at` if it needs more text."""
        text = cython.cast(Text, cython.cast(cython.p_char, chunk))
        size: i64 = len(chunk)
        starts_line = self.last_clause_line != self.line
        letter: u8 = text[at] | 32
        # After a literal, only a lone c starts a comment: a typo must not swallow the clause's 0.
        if letter == ord("c") and (starts_line or is_blank(text[at + 1])):
            self.in_comment = True
            return at + 1
        if text[at] == ord("%") and starts_line:
            self.trailer_line = self.trailer_line or self.line
            self.last_percent_line = self.line
            return at + 1
        if text[at] == ord("a") and self.questions is not None and is_blank(text[at + 1]):
            self.begin_question()
            return at + 1
        is_header = letter == ord("p") and starts_line
        longest: i64 = MAX_WORD
        end = at
        while end < size and end - at < longest:
            if ends_line(text[end]) if is_header else is_blank(text[end]):
                break
            end += 1
        if end == size:
            return at
        if self.trailer_line:
            self.follow_trailer(1)
            return end
        if not is_header:
            word, asks = chunk[at:end], self.questions is not None
            raise LineError(self.line, explain_word(word, starts_line, self.header_line, asks))
        self.read_header(chunk[at:end])
        # Skip the rest of the line. A header longer than MAX_WORD passes only if that is a comment.
        self.in_comment = True
        return end

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def follow_trailer(self, number: i64) -> cython.int:
        """Handles a word after '%'. Only the one 0 that ends SATLIB's files passes unreported."""
        if number == 0 and not self.trailer_has_zero:
            self.trailer_has_zero = True
        elif self.line == self.last_percent_line:
            self.remark_line = self.remark_line or self.line
            self.in_comment = True
        elif number == 0 and self.count_is_met():
            self.stray_zero_line = self.stray_zero_line or self.line
        else:
            is_remark = self.remark_line == self.trailer_line
            raise explain_trailer(self.trailer_line, self.line, is_remark)
        return 0

    def begin_question(self) -> None:
        """Starts an `a` line of iCNF, whose assumptions are then read like a clause."""
        if self.clause_open:
            raise LineError(self.last_clause_line, "the closing 0 is missing before the next 'a'")
        if self.trailer_line:
            self.follow_trailer(1)
        if len(self.questions) == MAX_QUESTIONS:
            raise LineError(self.line, f"this is past the limit of {MAX_QUESTIONS} questions")
        # The last question itself counts as a clause.
        is_in_a_row: cython.bint = self.clauses == self.clauses_at_question + 1
        self.final_questions = 1 + self.final_questions * is_in_a_row
        self.clauses_at_question = self.clauses
        self.questions.append(len(self.literals) // 4 + (self.output - self.output_start))
        self.clause_open = True
        self.last_clause_line = self.line
        # A 0 before an `a` surely ends a clause, so do not suspect it of being a variable.
        self.last_zero_line = 0

    def read_header(self, text: bytes) -> None:
        counts = parse_header(text, self.line)
        if self.header_line:
            raise LineError(self.line, f"a second header; the first is on line {self.header_line}")
        if self.clause_lines:
            raise LineError(self.line, "the header comes after the first clause")
        self.header_line = self.line
        if counts is None:
            self.questions = array("q")
        else:
            self.declared_variables, self.declared_clauses = counts

    @cython.cfunc
    @cython.inline
    def end_line(self) -> cython.void:
        if self.clause_open and self.last_clause_line == self.line:
            self.open_lines += 1
            self.first_open_line = self.first_open_line or self.line
        if self.last_zero_line == self.line and self.last_clause_line != self.line:
            self.stray_lines += 1
        self.line += 1

    @cython.cfunc
    @cython.inline
    def emit(self, literal: i32) -> cython.void:
        self.output[0] = literal
        self.output += 1
        if self.last_clause_line != self.line:
            self.last_clause_line = self.line
            self.first_clause_line = self.first_clause_line or self.line
            self.clause_lines += 1

    @cython.cfunc
    @cython.inline
    def add_literal(self, literal: i32, variable: i64) -> cython.void:
        if variable > self.declared_variables:
            self.surplus_variable_line = self.surplus_variable_line or self.line
        if self.last_zero_line == self.line:
            self.inner_zero_line = self.inner_zero_line or self.line
            if self.last_lone_zero_line == self.line:
                self.crowded_zero_line = self.crowded_zero_line or self.line
        self.wraps |= self.clause_open and self.last_clause_line != self.line
        self.clause_open = True
        self.emit(literal)

    @cython.cfunc
    @cython.inline
    def count_is_met(self) -> cython.bint:
        return 0 <= self.declared_clauses <= self.clauses

    @cython.cfunc
    @cython.inline
    def add_zero(self) -> cython.void:
        count_met = self.count_is_met()
        follows_zero: cython.bint = self.last_zero_line == self.line
        self.last_zero_line = self.line
        if not self.clause_open:
            self.last_lone_zero_line = self.line
            if follows_zero:
                self.crowded_zero_line = self.crowded_zero_line or self.line
            if count_met:
                self.stray_zero_line = self.stray_zero_line or self.line
                return
            self.empty_clauses += 1
            self.first_empty_line = self.first_empty_line or self.line
        if count_met:
            self.surplus_clause_line = self.surplus_clause_line or self.line
        self.clauses += 1
        self.clause_open = False
        self.emit(0)
