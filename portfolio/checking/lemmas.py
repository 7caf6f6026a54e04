"""One thread's part of the backward pass: checks the lemmas that the agenda hands it.

A lemma holds if it is RUP; or else if it is RAT on its first literal, or its witness holds (SR).
"""

from __future__ import annotations

import cython
from cython.cimports.engines.native import i32, i64, u32, u64
from cython.cimports.libc.string import memcpy
from cython.cimports.portfolio.checking.agenda import Agenda, go_on, next_lemma
from cython.cimports.portfolio.checking.clause import FALSE, TRUE, digest_of_literal, literal_of
from cython.cimports.portfolio.checking.holders import Holders, list_holders, next_holder
from cython.cimports.portfolio.checking.kernel import CANDIDATE, Kernel, implies, need_derivation
from cython.cimports.portfolio.checking.lemmas import OFFSET_BITS
from cython.cimports.portfolio.checking.memory import (
    Owner,
    allocate_words,
    append,
    prefetch,
    reserve,
)
from cython.cimports.portfolio.checking.search import Search, move_to, refute, unwind
from cython.cimports.portfolio.checking.store import (
    first_slot,
    is_live,
    literals_at,
    next_slot,
    slot_of,
)
from cython.cimports.posix.unistd import pread

# How many lemmas after a new variable's first may still be part of its definition.
LONGEST_DEFINITION = cython.declare(u32, 16)
LOOKAHEAD = cython.declare(i64, 16)


@cython.final
@cython.cclass
class LemmaChecker(Owner):
    def __init__(self, agenda: Agenda, holders: Holders, thread: int, records: bool) -> None:
        super().__init__(agenda.allowance)
        self.agenda, self.store, self.holders = agenda, agenda.store, holders
        self.kernel, self.search = Kernel(agenda), Search(agenda)
        self.thread, self.records, self.batch.word = thread, records, -1

    def need_refutation(self) -> None:
        """One of the checkers does this, before any runs."""
        self.kernel.time = self.agenda.roots.end + 1
        append(self, self.hints, self.agenda.roots.conflict)
        if not implies(self.kernel, self.supposed, self.hints):
            raise RuntimeError("there is no refutation to check")
        accept(self, 0)

    def run(self) -> None:
        """Until the agenda is done or stopped, or a lemma has `failed`."""
        with cython.nogil:
            while not self.failed:
                lemma = next_lemma(self.agenda, self.thread, self.batch)
                if not lemma:
                    break
                if holds(self, lemma):
                    accept(self, lemma)
                    self.checked += 1
                else:
                    self.failed = lemma

    def failed_by_witness(self) -> bool:
        return self.store.entries[self.failed].has_witness != 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def accept(checker: LemmaChecker, lemma: u32) -> cython.int:
    derivation, record = checker.kernel.derivation, checker.record
    need_derivation(checker.kernel)
    checker.agenda.checked[lemma] = True
    if checker.records:
        reserve(checker, record, 2 + derivation.size)
        record.data[record.size], record.data[record.size + 1] = lemma, derivation.size
        if derivation.size:
            memcpy(record.data + record.size + 2, derivation.data, 4 * derivation.size)
        record.size += 2 + derivation.size
    derivation.size = 0
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def holds(checker: LemmaChecker, lemma: u32) -> cython.int:
    entry, supposed, hints = checker.store.entries + lemma, checker.supposed, checker.hints
    checker.kernel.time = lemma
    supposed.size = hints.size = 0
    for literal in literals_at(checker.store, lemma)[: entry.size]:
        append(checker, supposed, literal)
    if entry.hints:
        read_hints(checker, lemma)
    if implies(checker.kernel, supposed, hints):
        checker.by_hints += 1
        return True
    if is_definition(checker, lemma):
        checker.by_rat += 1
        return True
    move_to(checker.search, lemma, checker.batch.horizon)
    if refute(checker.search, supposed.data, supposed.size):
        return implies(checker.kernel, supposed, checker.search.hints)
    hints.size = 0
    if not entry.size:
        return False
    list_holders(checker.holders, checker.batch.horizon)
    if entry.has_witness:
        checker.by_witness += 1
        return witness_holds(checker, lemma)
    checker.by_rat += 1
    return is_rat(checker, lemma)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def read_hints(checker: LemmaChecker, lemma: u32) -> cython.int:
    """Each is half of a digest, and stands for every clause that has it."""
    entries, hints = checker.store.entries, checker.hints
    # No lemma needs more, so a damaged count takes no memory.
    count: i64 = min(cython.cast(i64, entries[lemma].hints), 8 * cython.cast(i64, lemma))
    descriptor: i32 = entries[lemma].place >> OFFSET_BITS
    offset: i64 = entries[lemma].place - (cython.cast(i64, descriptor) << OFFSET_BITS)
    reserve(checker, checker.digests, count)
    digests = checker.digests.data
    if pread(descriptor, digests, 4 * count, 4 * offset) != 4 * count:
        return 0
    for index in range(-LOOKAHEAD, count):
        if index + LOOKAHEAD < count:
            prefetch(first_slot(checker.store, digests[index + LOOKAHEAD]))
        if index >= 0:
            slot = first_slot(checker.store, digests[index])
            while slot.clause:
                if slot.digest >> 32 == digests[index]:
                    append(checker, hints, slot.clause)
                    prefetch(entries + slot.clause)
                slot = next_slot(checker.store, slot)
    for hint in hints.data[: hints.size]:
        prefetch(literals_at(checker.store, hint))
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def is_definition(checker: LemmaChecker, lemma: u32) -> cython.int:
    """Whether it is RAT with no hints on a variable so new that its few clauses can be read."""
    entries, supposed = checker.store.entries, checker.supposed
    pivot: u32 = supposed.data[0] if supposed.size else 0
    age: i64 = cython.cast(i64, pivot >> 1) - checker.store.input_variables - 1
    if not 0 <= age < checker.store.births.size:
        return False
    birth = checker.store.births.data[age]
    if lemma - birth > LONGEST_DEFINITION:
        return False
    checker.hints.size = 0
    for clause in range(birth, lemma):
        for literal in literals_at(checker.store, clause)[: entries[clause].size]:
            if literal == pivot ^ 1 and not resolvent_follows(checker, clause, False):
                checker.kernel.derivation.size = 0
                return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def is_rat(checker: LemmaChecker, lemma: u32) -> cython.int:
    rival: u32 = checker.supposed.data[0] ^ 1
    passed: i64 = 0
    while True:
        candidate = next_holder(checker.holders, rival, cython.address(passed), lemma)
        if not candidate or not resolvent_follows(checker, candidate, True):
            return not candidate


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def resolvent_follows(checker: LemmaChecker, candidate: u32, searching: cython.bint) -> cython.int:
    if not is_live(checker.store, candidate, checker.kernel.time):
        return True
    supposed = checker.supposed
    size: i64 = supposed.size
    for literal in literals_at(checker.store, candidate)[: checker.store.entries[candidate].size]:
        if literal != supposed.data[0] ^ 1:
            append(checker, supposed, literal)
    append(checker.kernel, checker.kernel.derivation, CANDIDATE | candidate)
    return extension_follows(checker, size, searching)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def extension_follows(checker: LemmaChecker, size: i64, searching: cython.bint) -> cython.int:
    """Whether `supposed` does, which is then cut back to the lemma's `size`."""
    go_on(checker.agenda)
    supposed = checker.supposed
    follows: cython.int = implies(checker.kernel, supposed, checker.hints)
    if searching and not follows:
        propagated: i64 = checker.search.size
        refute(checker.search, supposed.data + size, supposed.size - size)
        unwind(checker.search, propagated)
        follows = implies(checker.kernel, supposed, checker.search.hints)
    supposed.size, checker.hints.size = size, 0
    return follows


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def witness_holds(checker: LemmaChecker, lemma: u32) -> cython.int:
    """The witness makes the lemma's first literal true, so the lemma itself needs no test."""
    if not checker.images:
        checker.examined_for = allocate_words(checker, checker.holders.horizon)
        checker.images = allocate_words(checker, checker.agenda.roots.literals)
        for code in range(checker.agenda.roots.literals):
            checker.images[code] = code
    images = checker.images
    pairs = literals_at(checker.store, lemma) + checker.store.entries[lemma].size
    words: i64 = 0
    while pairs[words]:
        source, image = pairs[words], pairs[words + 1]
        # Where a variable is named twice, the first time counts.
        if images[source] == source:
            images[source], images[source ^ 1] = image, image ^ 1
        words += 2
    kept: cython.int = True
    for index in range(words):
        literal: u32 = pairs[index & ~1] ^ (index & 1)
        if kept and images[literal] != TRUE:
            kept = keeps_holders(checker, literal, lemma)
    for index in range(0, words, 2):
        source = pairs[index]
        images[source], images[source ^ 1] = source, source ^ 1
    return kept


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def keeps_holders(checker: LemmaChecker, literal: u32, lemma: u32) -> cython.int:
    passed: i64 = 0
    while True:
        clause = next_holder(checker.holders, literal, cython.address(passed), lemma)
        if not clause:
            return True
        if checker.examined_for[clause] != lemma:
            checker.examined_for[clause] = lemma
            if not image_follows(checker, clause):
                return False


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def image_follows(checker: LemmaChecker, clause: u32) -> cython.int:
    supposed = checker.supposed
    size: i64 = supposed.size
    digest: u64 = 0
    for literal in literals_at(checker.store, clause)[: checker.store.entries[clause].size]:
        image = checker.images[literal]
        if image == TRUE:
            supposed.size = size
            return True
        if image != FALSE:
            append(checker, supposed, image)
            digest += digest_of_literal(literal_of(checker.store, image))
    # Under a symmetry the image is a clause, which is quicker to find than to derive.
    same = slot_of(checker.store, digest).clause
    if same:
        append(checker, checker.hints, same)
    follows = extension_follows(checker, size, True)
    # Nothing records these, and together they may be many times the formula.
    need_derivation(checker.kernel)
    checker.kernel.derivation.size = 0
    return follows
