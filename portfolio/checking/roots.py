"""The forward pass: adds each clause unchecked, until unit propagation meets a conflict."""

import cython
from cython.cimports.engines.native import i64, u32
from cython.cimports.portfolio.checking.memory import Owner, allocate, allocate_words, release
from cython.cimports.portfolio.checking.roots import Watch
from cython.cimports.portfolio.checking.store import FOREVER, Store, literals_at

CLAUSES_A_TURN = cython.declare(i64, 1 << 18)


@cython.final
@cython.cclass
class Roots(Owner):
    """The store must already hold the whole formula and proof."""

    def __init__(self, store: Store) -> None:
        super().__init__(store.allowance)
        self.store, self.literals = store, 2 * store.variables + 2
        self.since = allocate_words(self, self.literals)
        for literal in range(self.literals):
            self.since[literal] = FOREVER
        self.reasons = allocate_words(self, self.literals)
        self.trail = allocate_words(self, store.variables)
        self.chains = allocate_words(self, self.literals)
        size: i64 = 2 * cython.sizeof(Watch) * (store.count + 1)
        self.watches = cython.cast(cython.pointer[Watch], allocate(self, size))

    def add_some(self) -> bool:
        """Adds a batch of clauses. Returns False once there is a conflict or no clause is left."""
        last: u32 = min(self.store.count, self.end + CLAUSES_A_TURN)
        while self.end < last and not self.conflict:
            self.end += 1
            propagated = self.size
            if self.store.entries[self.end].until:
                add_clause(self, self.end)
            while propagated < self.size and not self.conflict:
                visit_chain(self, self.trail[propagated] ^ 1)
                propagated += 1
        if self.end < self.store.count and not self.conflict:
            return True
        release(self, self.watches)
        release(self, self.chains)
        self.watches = self.chains = cython.NULL
        return False


@cython.cfunc
@cython.inline
def next_open(roots: Roots, clause: u32, index: u32) -> u32:
    """Skips false literals from `index` on. A result of the size or more means none is left."""
    literals, size = literals_at(roots.store, clause), roots.store.entries[clause].size
    while index < size and roots.since[literals[index] ^ 1] != FOREVER:
        index += 1
    return index


@cython.cfunc
@cython.inline
def link_watch(roots: Roots, watch: u32, index: u32) -> cython.void:
    first = roots.chains + literals_at(roots.store, watch >> 1)[index]
    roots.watches[watch].index, roots.watches[watch].next = index, first[0]
    first[0] = watch


@cython.cfunc
def add_clause(roots: Roots, clause: u32) -> cython.void:
    size = roots.store.entries[clause].size
    first = next_open(roots, clause, 0)
    second = next_open(roots, clause, first + 1)
    if second < size:
        link_watch(roots, 2 * clause, first)
        link_watch(roots, 2 * clause + 1, second)
    elif first < size:
        imply(roots, literals_at(roots.store, clause)[first], clause)
    else:
        note_conflict(roots, clause)


@cython.cfunc
def visit_chain(roots: Roots, false_literal: u32) -> cython.void:
    """Visits a false literal's watches. Nothing is ever unassigned, so watches only move right."""
    following = roots.chains[false_literal]
    while following and not roots.conflict:
        watch: u32 = following
        following = roots.watches[watch].next
        clause: u32 = watch >> 1
        if roots.store.entries[clause].until < roots.end:
            continue
        other: u32 = roots.watches[watch ^ 1].index
        index = next_open(roots, clause, max(roots.watches[watch].index, other) + 1)
        if index < roots.store.entries[clause].size:
            link_watch(roots, watch, index)
        else:
            imply(roots, literals_at(roots.store, clause)[other], clause)


@cython.cfunc
def imply(roots: Roots, literal: u32, reason: u32) -> cython.void:
    """Fixes the literal or notes a conflict. Like drat-trim, ignores any deletion of the reason."""
    if roots.since[literal ^ 1] != FOREVER:
        note_conflict(roots, reason)
    elif roots.since[literal] == FOREVER:
        roots.since[literal], roots.reasons[literal] = roots.end, reason
        roots.store.entries[reason].until = FOREVER
        roots.trail[roots.size] = literal
        roots.size += 1


@cython.cfunc
def note_conflict(roots: Roots, clause: u32) -> cython.void:
    roots.conflict = clause
    roots.store.entries[clause].until = FOREVER
