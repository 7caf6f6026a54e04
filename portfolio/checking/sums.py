"""Checks the rows of a certificate against the formula, and that they sum to a contradiction."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.agenda import Agenda
from cython.cimports.portfolio.checking.clause import clear_pending, code_of, take_literal
from cython.cimports.portfolio.checking.roots import Roots, is_fixed
from cython.cimports.portfolio.checking.search import Search, move_to, refute, unwind
from cython.cimports.portfolio.checking.store import Store, literals_at, slot_of

LONGEST_XOR = cython.declare(i64, 30)
STEPS_A_LOOK = cython.declare(i64, 256)


@cython.final
@cython.cclass
class ParitySum:
    """A row is an XOR whose clauses are all in the formula. The sum must be 0 = 1."""

    store: Store
    look: Callable[[], None]
    clauses: i64
    odd_variables: set[int]
    parity: cython.int

    def __init__(self, store: Store, look: Callable[[], None]) -> None:
        """`look` is called at intervals, and may raise to stop the work."""
        self.store, self.look, self.odd_variables = store, look, set()

    def add(self, row: list[int]) -> str | None:
        """Adds a row, given as the parity and then the variables. Returns its fault, if any."""
        variables = row[1:]
        if not row or row[0] not in (0, 1) or min(variables, default=1) < 1:
            return "expected 0 or 1, and then variables"
        if len(set(variables)) < len(variables):
            return "the row has a variable twice"
        if len(variables) > LONGEST_XOR or not self.is_spelt_out(variables, row[0]):
            return "the formula lacks a clause of this XOR"
        self.odd_variables.symmetric_difference_update(variables)
        self.parity ^= row[0]
        return None

    def is_absurd(self) -> bool:
        return self.parity == 1 and not self.odd_variables

    def is_spelt_out(self, variables: list[int], parity: u32) -> bool:
        for values in range(cython.cast(i64, 1) << len(variables)):
            self.clauses += 1
            if self.clauses % STEPS_A_LOOK == 0:
                self.look()
            total: u32 = 0
            for index in range(len(variables)):
                is_true: u32 = (values >> index) & 1
                total ^= is_true
                name: cython.int = variables[index]
                take_literal(self.store, -name if is_true else name)
            excluded: cython.bint = total == parity or has_pending(self.store)
            clear_pending(self.store)
            if not excluded:
                return False
        return True


@cython.cfunc
def has_pending(store: Store) -> cython.bint:
    clause = slot_of(store, store.digest).clause
    if not clause or store.entries[clause].size != store.pending.size:
        return False
    for literal in literals_at(store, clause)[: store.pending.size]:
        if not store.marks[literal]:
            return False
    return True


@cython.final
@cython.cclass
class CountingSum:
    """A row says that at least so many of its literals are true, and has a weight.

    That must follow by unit propagation, for each way to make too many false. The weighted sum
    must ask for more than any assignment gives.
    """

    roots: Roots
    search: Search
    look: Callable[[], None]
    subsets: i64
    # The weighted sum of the rows' bounds, as a Python integer so that it cannot overflow.
    asked: Any
    # By literal: the total weight of the rows that contain it.
    weights: dict[int, int]

    def __init__(self, roots: Roots, look: Callable[[], None]) -> None:
        """The forward pass must have met no conflict."""
        self.roots, self.search, self.look = roots, Search(Agenda(roots, 1)), look
        self.asked, self.weights = 0, {}
        move_to(self.search, roots.end + 1, roots.end + 1)

    def add(self, row: list[int]) -> str | None:
        """Adds a row, given as weight, lower bound and literals. Returns its fault, if any."""
        literals = row[2:]
        if len(row) < 2 or row[0] < 0 or not 0 <= row[1] <= len(literals) or 0 in literals:
            return "expected a weight, a number up to the count of literals, and then those"
        if len({max(literal, -literal) for literal in literals}) < len(literals):
            return "the row has a variable twice"
        codes = [code_of(self.roots.store, literal) for literal in literals]
        if max(codes, default=0) >= self.roots.literals:
            return "the row has a variable that the formula lacks"
        if row[1] and not self.never_false(codes, len(codes) - row[1] + 1):
            return "the row does not follow by unit propagation"
        self.asked += row[0] * row[1]
        for code in codes:
            self.weights[code] = self.weights.get(code, 0) + row[0]
        return None

    def is_absurd(self) -> bool:
        given: Any = 0
        for variable in {code >> 1 for code in self.weights}:
            given += max(self.most_from(2 * variable), self.most_from(2 * variable + 1))
        return self.asked > given

    def most_from(self, literal: u32) -> int:
        is_false: cython.bint = is_fixed(self.roots, literal ^ 1, self.roots.end + 1)
        return 0 if is_false else self.weights.get(literal, 0)

    def never_false(self, codes: list[int], count: i64) -> bool:
        """Returns whether no `count` of the literals can be false together, by propagation."""
        search: Search = self.search
        # The indices assumed false, with the trail's size before each. Subsets share this prefix.
        path: list[tuple[int, int]] = []
        index: i64 = 0
        while path or index + count <= len(codes):
            self.subsets += 1
            if self.subsets % STEPS_A_LOOK == 0:
                self.look()
            if index + count - len(path) > len(codes):
                index, size = path.pop()
                unwind(search, size)
            elif search.truth[cython.cast(u32, codes[index])] <= 0:
                size = search.size
                literal: u32 = codes[index]
                if refute(search, cython.address(literal), 1):
                    unwind(search, size)
                elif len(path) + 1 < count:
                    path.append((index, size))
                else:
                    unwind(search, search.fixed)
                    return False
            index += 1
        return True
