"""A solver object's clauses as they were given, and the check of its models against them.

Each clause is on the list of one variable that made it true in the last model. So a check visits
only the new clauses, and those of the variables that have changed. It uses no code of the search.
"""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.engines.native import i32, i64, name_of
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memcmp, memcpy

from engines.formula import MAX_VARIABLE
from portfolio.sources.literals import check_clause, checked_literal

LIMIT = cython.declare(i64, MAX_VARIABLE)
BLOCK = cython.declare(i64, 64)

# Clauses count from 1, so that 0 ends a list.
Entry = cython.struct(start=i64, next=i64)


@cython.cfunc
@cython.exceptval(check=True)
def grown(memory: cython.p_void, size: i64) -> cython.p_void:
    larger = realloc(memory, size)
    if not larger:
        raise MemoryError
    return larger


@cython.final
@cython.cclass
class Ledger:
    size = cython.declare(i64, visibility="readonly")  # in words, closing zeros included
    clauses = cython.declare(i64, visibility="readonly")
    variables = cython.declare(i64, visibility="readonly")  # the greatest that was ever named
    words: cython.pointer[i32]
    capacity: i64
    # These describe the clauses that the last model was checked against.
    entries: cython.pointer[Entry]
    listed: i64
    listed_size: i64
    entry_capacity: i64
    firsts: cython.pointer[i64]  # the head of each variable's list
    first_capacity: i64
    values = cython.declare(bytes, visibility="readonly")

    def __init__(self) -> None:
        self.values = b""

    def __dealloc__(self) -> None:
        free(self.words)
        free(self.entries)
        free(self.firsts)

    def add(self, clause: Any) -> None:
        """Adds the whole clause, or raises and adds nothing."""
        self.append(clause, "the clause")

    def add_all(self, clauses: Iterable[Any]) -> None:
        """Adds all of the clauses, or raises and adds none.

        Reading a clause may run the caller's code, and that may use the solver. So they are
        gathered apart, where no engine can take in one that would have to be withdrawn.
        """
        gathered: Ledger = Ledger()
        for clause in clauses:
            gathered.append(clause, gathered.clauses)
        self.extend(gathered.words, gathered.size)

    def add_words(self, words: bytes) -> None:
        """Adds clauses that a reader has already checked, each ended by 0."""
        self.extend(
            cython.cast(cython.pointer[i32], cython.cast(cython.p_char, words)), len(words) // 4
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def extend(self, words: cython.pointer[i32], count: i64) -> cython.int:
        self.reserve(self.size + count)
        for index in range(count):
            self.words[self.size + index] = words[index]
            self.clauses += words[index] == 0
            self.variables = max(self.variables, name_of(words[index]))
        self.size += count
        return 0

    def declare(self, variables: i64) -> None:
        self.variables = max(self.variables, variables)

    def pack(self, literals: Any, name: str) -> bytes:
        """Checks and packs literals without adding a clause. `name` is for error messages."""
        end = self.read(literals, name)
        return cython.cast(cython.p_char, self.words + self.size)[: 4 * (end - self.size)]

    def since(self, start: i64) -> bytes:
        if start >= self.size:
            return b""
        return cython.cast(cython.p_char, self.words + start)[: 4 * (self.size - start)]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def append(self, clause: Any, place: Any) -> cython.int:
        end = self.read(clause, place)
        self.words[end] = 0
        self.size = end + 1
        self.clauses += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read(self, literals: Any, place: Any) -> i64:
        """Writes the literals after the last clause, with room for a 0. Returns their end."""
        if type(literals) is not list and type(literals) is not tuple:
            check_clause(literals, place)
            # Iterating may run the caller's code, so do it now and not while a clause is half read.
            literals = list(literals)
        self.reserve(self.size + len(literals) + 1)
        end, greatest = self.size, self.variables
        for literal in literals:
            number: i64 = literal if type(literal) is int and -LIMIT <= literal <= LIMIT else 0
            if not number:
                return self.read([checked_literal(one, place) for one in literals], place)
            self.words[end] = number
            end += 1
            greatest = max(greatest, name_of(number))
        self.variables = greatest
        return end

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reserve(self, size: i64) -> cython.int:
        if size >= self.capacity:
            capacity = size + size // 2 + 64
            self.words = cython.cast(cython.pointer[i32], grown(self.words, 4 * capacity))
            self.capacity = capacity
        return 0

    def fault_of(self, values: bytes, size: i64, assumptions: bytes) -> str | None:
        """Returns what is wrong with a model of the first `size` words, or None.

        `values` has a byte for each variable, from 0 to at least the greatest one used or assumed.
        """
        is_true: cython.p_char = values
        assumed = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, assumptions))
        for literal in assumed[: len(assumptions) // 4]:
            if is_true[name_of(literal)] != (literal > 0):
                return f"it falsifies the assumption {literal}"
        self.widen(len(values))
        falsified = self.follow_changes(self.values, is_true, len(self.values))
        falsified = falsified or self.list_new_clauses(is_true, size)
        if falsified:
            free(self.firsts)
            self.firsts, self.values = cython.NULL, b""
            self.first_capacity = self.listed = self.listed_size = 0
            return f"it falsifies clause {falsified}"
        self.values = values
        return None

    def model(self) -> list[int]:
        """Returns the last model that passed the check."""
        is_true: cython.p_char = self.values
        count: i32 = len(self.values)
        return [name if is_true[name] else -name for name in range(1, count)]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def widen(self, variables: i64) -> cython.int:
        """Makes room for the lists of so many variables, and for all clauses."""
        if variables > self.first_capacity:
            firsts = cython.cast(cython.pointer[i64], calloc(variables + variables // 2, 8))
            if not firsts:
                raise MemoryError
            if self.firsts:
                memcpy(firsts, self.firsts, 8 * self.first_capacity)
            free(self.firsts)
            self.firsts, self.first_capacity = firsts, variables + variables // 2
        if self.clauses >= self.entry_capacity:
            capacity = self.clauses + self.clauses // 2 + 1
            memory = grown(self.entries, capacity * cython.sizeof(Entry))
            self.entries, self.entry_capacity = cython.cast(cython.pointer[Entry], memory), capacity
        return 0

    @cython.cfunc
    def follow_changes(self, was_true: cython.p_char, is_true: cython.p_char, count: i64) -> i64:
        """Relists the clauses of changed variables. Returns one that is now false, or 0."""
        start: i64 = 0
        while start < count:
            end = min(start + BLOCK, count)
            if memcmp(was_true + start, is_true + start, end - start):
                for name in range(start, end):
                    clause = self.firsts[name] if was_true[name] != is_true[name] else 0
                    if clause and (falsified := self.move_clauses_of(name, is_true)):
                        return falsified
            start = end
        return 0

    @cython.cfunc
    def move_clauses_of(self, name: i64, is_true: cython.p_char) -> i64:
        clause, self.firsts[name] = self.firsts[name], 0
        while clause:
            following = self.entries[clause].next
            if not self.enlist(clause, is_true):
                return clause
            clause = following
        return 0

    @cython.cfunc
    def list_new_clauses(self, is_true: cython.p_char, size: i64) -> i64:
        """Lists the clauses added since the last check. Returns one that is false, or 0."""
        while self.listed_size < size:
            self.listed += 1
            self.entries[self.listed].start = self.listed_size
            if not self.enlist(self.listed, is_true):
                return self.listed
            while self.words[self.listed_size]:
                self.listed_size += 1
            self.listed_size += 1
        return 0

    @cython.cfunc
    @cython.inline
    def enlist(self, clause: i64, is_true: cython.p_char) -> cython.bint:
        """Puts the clause on the list of a variable that makes it true, if there is one."""
        place = self.entries[clause].start
        while self.words[place]:
            name = name_of(self.words[place])
            if is_true[name] == (self.words[place] > 0):
                self.entries[clause].next, self.firsts[name] = self.firsts[name], clause
                return True
            place += 1
        return False
