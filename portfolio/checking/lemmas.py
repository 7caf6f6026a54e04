"""One thread's part of the backward pass: checks the lemmas that the agenda hands it.

A lemma holds if it is RUP; or else if it is RAT on its first literal, or its witness holds (SR).
"""

from __future__ import annotations

import cython
from cython.cimports.engines.native import i32, i64, u8, u32, u64
from cython.cimports.libc.string import memcpy
from cython.cimports.portfolio.checking.agenda import (
    BY_HINTS,
    BY_RAT,
    BY_SEARCH,
    BY_WITNESS,
    Agenda,
    go_on,
    next_lemma,
    peek_number,
)
from cython.cimports.portfolio.checking.clause import FALSE, TRUE, digest_of_literal, literal_of
from cython.cimports.portfolio.checking.holders import Holders, list_holders, next_holder
from cython.cimports.portfolio.checking.kernel import CANDIDATE, Kernel, implies, need_derivation
from cython.cimports.portfolio.checking.lemmas import OFFSET_BITS
from cython.cimports.portfolio.checking.memory import (
    Owner,
    allocate,
    allocate_words,
    append,
    prefetch,
    release,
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
        """Marks what the final conflict uses as needed. Call it on one checker, before any runs."""
        self.kernel.time = self.agenda.roots.end + 1
        append(self, self.hints, self.agenda.roots.conflict)
        if not implies(self.kernel, self.supposed, self.hints):
            raise RuntimeError("there is no refutation to check")
        accept(self, 0, BY_HINTS)

    def run(self) -> None:
        """Checks lemmas until the agenda is done or stopped, one has `failed`, or none left can."""
        with cython.nogil:
            while not self.failed:
                lemma = next_lemma(self.agenda, self.thread, self.batch)
                if not lemma:
                    break
                if not check(self, lemma):
                    self.failed = lemma
                if lemma <= peek_number(cython.address(self.agenda.sound_below)):
                    break

    def check_all(self, first: u32, end: u32) -> bool:
        """Returns whether all lemmas in `range(first, end)` hold, needed or not."""
        # Start a new search, since a search can only go back in time.
        self.search = Search(self.agenda)
        self.batch.horizon = end
        with cython.nogil:
            while self.batch.horizon > first and check(self, self.batch.horizon - 1):
                self.batch.horizon -= 1
                go_on(self.agenda)
        return self.batch.horizon == first

    def take_records(self, others: list[LemmaChecker], theirs: Agenda) -> None:
        """Finishes the agenda with the derivations that `others` recorded, as if its own."""
        agenda, derivation = self.agenda, self.kernel.derivation
        memory = allocate(self, (agenda.roots.end + 1) * cython.sizeof(cython.p_void))
        recorded = cython.cast(cython.pointer[cython.pointer[u32]], memory)
        other: LemmaChecker
        for other in others:
            other.index_records(recorded)
        for lemma in range(cython.cast(i64, agenda.roots.end), self.store.inputs, -1):
            if agenda.needed[lemma] and not agenda.checked[lemma] and recorded[lemma]:
                for word in recorded[lemma][1 : 1 + recorded[lemma][0]]:
                    append(self.kernel, derivation, word)
                accept(self, lemma, theirs.checked[lemma])
        release(self, memory)

    @cython.cfunc
    def index_records(self, derivations: cython.pointer[cython.pointer[u32]]) -> cython.void:
        """Points `derivations[lemma]` at the size and words of each derivation that it recorded."""
        start: i64 = 0
        while start < self.record.size:
            derivations[self.record.data[start]] = self.record.data + start + 1
            start += 2 + self.record.data[start + 1]

    def failed_by_witness(self) -> bool:
        return self.store.entries[self.failed].has_witness != 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def check(checker: LemmaChecker, lemma: u32) -> cython.int:
    how: u8 = holds(checker, lemma)
    if how:
        accept(checker, lemma, how)
    return how


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def accept(checker: LemmaChecker, lemma: u32, how: u8) -> cython.int:
    derivation, record = checker.kernel.derivation, checker.record
    need_derivation(checker.kernel)
    checker.agenda.checked[lemma] = how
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
    """Returns how the lemma was shown to hold (one of the BY_ constants), or 0 if it fails."""
    entry, supposed, hints = checker.store.entries + lemma, checker.supposed, checker.hints
    checker.kernel.time = lemma
    supposed.size = hints.size = 0
    for literal in literals_at(checker.store, lemma)[: entry.size]:
        append(checker, supposed, literal)
    if entry.hints:
        read_hints(checker, lemma)
    if implies(checker.kernel, supposed, hints):
        return BY_HINTS
    if is_definition(checker, lemma):
        return BY_RAT
    move_to(checker.search, lemma, checker.batch.horizon)
    if refute(checker.search, supposed.data, supposed.size):
        return BY_SEARCH if implies(checker.kernel, supposed, checker.search.hints) else 0
    hints.size = 0
    if not entry.size:
        return False
    list_holders(checker.holders)
    if entry.has_witness:
        return BY_WITNESS if witness_holds(checker, lemma) else 0
    return BY_RAT if is_rat(checker, lemma) else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def read_hints(checker: LemmaChecker, lemma: u32) -> cython.int:
    """Reads the lemma's hints. Each is half of a digest, and stands for all clauses that match."""
    entries, hints = checker.store.entries, checker.hints
    # Cap the count, so that a damaged one cannot exhaust memory. No lemma needs more.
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
    """Tests for RAT without a search, if the pivot is so new that its clauses can be scanned."""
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
    """Returns whether `supposed` is RUP, and then cuts it back to the lemma's `size`."""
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
    """Checks each changed clause. The lemma needs no test, as the witness makes its pivot true."""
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
        # If the witness maps a variable twice, the first mapping counts.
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
    # A symmetry maps a clause to another clause, which is quicker to look up than to derive.
    same = slot_of(checker.store, digest).clause
    if same:
        append(checker, checker.hints, same)
    follows = extension_follows(checker, size, True)
    # Drop this derivation now. None is recorded, and together they may far exceed the formula.
    need_derivation(checker.kernel)
    checker.kernel.derivation.size = 0
    return follows
