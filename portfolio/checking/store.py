"""All clauses of a formula and its proof, each with the time for which it is live.

Nothing is checked here. A mistake about what to delete, or about which clauses are the same, can
only make a good proof fail: every lemma is checked against the lifetimes as they end up.
"""

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i32, i64, u32, u64
from cython.cimports.libc.string import memcpy
from cython.cimports.portfolio.checking.clause import (
    MOST,
    TRUE,
    ClauseReader,
    clear_pending,
    code_of,
    literal_of,
    take_literal,
)
from cython.cimports.portfolio.checking.memory import (
    Allowance,
    allocate,
    append,
    prefetch,
    release,
    reserve,
    resize,
    run_out,
)
from cython.cimports.portfolio.checking.store import (
    FOREVER,
    Entry,
    Slot,
    first_slot,
    literals_at,
    slot_of,
)

WORDS_A_TURN = cython.declare(i64, 1 << 20)


@cython.final
@cython.cclass
class Store(ClauseReader):
    def __init__(self, formula: Formula, allowance: Allowance) -> None:
        super().__init__(formula, allowance)
        self.formula, self.takes_witnesses = formula, True
        reserve(self, self.literals, formula.size - formula.clauses + 1)
        reserve_entries(self, formula.clauses)
        reserve_slots(self, formula.clauses + formula.clauses // 4 + 1)

    def load_some(self) -> bool:
        """Loads the next part of the formula. Returns False once all of it is loaded."""
        formula: Formula = self.formula
        digests = cython.declare(u64[32])
        end: i64 = min(formula.size, self.loaded + WORDS_A_TURN)
        while self.loaded < end:
            # Work in batches, so that the cache misses on the clauses' slots overlap.
            batch: cython.int = 0
            while batch < 32 and self.loaded < formula.size:
                while formula.literals[self.loaded]:
                    take_literal(self, formula.literals[self.loaded])
                    self.loaded += 1
                self.loaded += 1
                digests[batch] = self.digest
                prefetch(first_slot(self, self.digest >> 32))
                enter_pending(self, 0, 0)
                batch += 1
            for index in range(batch):
                index_input(self, self.count - batch + 1 + index, digests[index])
        self.inputs, self.input_variables = self.count, self.variables
        self.births.size = 0
        return self.loaded < formula.size

    def multiply_copies(self, holders: u32) -> None:
        """Multiplies all counts of copies, since `holders` members now each hold every clause."""
        for index in range(self.slot_mask + 1):
            copies: i64 = self.slots[index].copies
            self.slots[index].copies = min(copies * holders, FOREVER)

    def place_of(self, lemma: u32) -> int:
        return self.entries[lemma].place

    def clause(self, number: u32) -> list[int]:
        codes = literals_at(self, number)
        return [literal_of(self, code) for code in codes[: self.entries[number].size]]


@cython.cfunc
def index_input(store: Store, clause: u32, digest: u64) -> cython.void:
    """Indexes an input clause. Repeats and tautologies keep LRAT numbers, but are never live."""
    slot = slot_of(store, digest)
    if not store.entries[clause].until:
        return
    if slot.clause:
        store.entries[clause].until = 0
    else:
        slot.digest, slot.clause = digest, clause
        store.slots_taken += 1
    slot.copies += 1


@cython.cfunc
@cython.exceptval(-1, check=False)
def take_step_literal(store: Store, literal: i32) -> cython.int:
    """Takes a lemma's literal. A second pivot opens the witness, and a third opens its pairs."""
    if store.pivot_count == 3:
        if store.source:
            append(store, store.witness, code_of(store, store.source))
            append(store, store.witness, code_of(store, literal))
        store.source = 0 if store.source else literal
        return 0
    if not store.pivot_count:
        store.pivot, store.pivot_count = literal, 1
    elif literal == store.pivot and store.takes_witnesses:
        store.pivot_count += 1
        store.saw_witness = True
    if store.pivot_count == 1:
        take_literal(store, literal)
    elif store.pivot_count == 2:
        append(store, store.witness, code_of(store, literal))
        append(store, store.witness, TRUE)
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def add_pending(store: Store, place: i64, hints: u32) -> cython.int:
    reserve_slots(store, 1)
    slot = slot_of(store, store.digest)
    if store.closed or store.tautology or slot.copies:
        slot.copies += 0 < slot.copies < FOREVER
        clear_pending(store)
    else:
        store.slots_taken += not slot.clause
        slot.digest, slot.clause, slot.copies = store.digest, store.count + 1, 1
        store.closed = not store.pending.size
        enter_pending(store, place, hints)
    store.witness.size = store.pivot_count = store.source = 0
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def enter_pending(store: Store, place: i64, hints: u32) -> cython.int:
    literals, pending, witness = store.literals, store.pending, store.witness
    reserve_entries(store, 1)
    reserve(store, literals, pending.size + witness.size + 1)
    store.count += 1
    entry = store.entries + store.count
    entry.start, entry.size, entry.place, entry.hints = literals.size, pending.size, place, hints
    entry.until = 0 if store.tautology else FOREVER
    entry.has_witness = witness.size > 0
    for code in pending.data[: pending.size]:
        literals.data[literals.size] = code
        literals.size += 1
    if witness.size:
        memcpy(literals.data + literals.size, witness.data, 4 * witness.size)
        literals.size += witness.size + 1
        literals.data[literals.size - 1] = 0
    while store.inputs and store.input_variables + store.births.size < store.variables:
        append(store, store.births, store.count)
    clear_pending(store)
    return 0


@cython.cfunc
def hold(store: Store, slot: cython.pointer[Slot]) -> cython.void:
    """Counts one more copy of the clause. If it had been deleted, that deletion is undone."""
    if slot.clause:
        if not slot.copies:
            store.entries[slot.clause].until = FOREVER
        slot.copies += slot.copies < FOREVER


@cython.cfunc
@cython.exceptval(-1, check=False)
def drop(store: Store, slot: cython.pointer[Slot]) -> cython.int:
    """Deletes one copy of a clause. Like drat-trim, it keeps units and ignores unknown clauses."""
    if slot.copies > 1:
        slot.copies -= 1
    elif slot.copies and store.entries[slot.clause].size > 1 and not store.closed:
        slot.copies = 0
        store.entries[slot.clause].until = store.count
        append(store, store.deaths, slot.clause)
        append(store, store.deaths, store.count)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def reserve_entries(store: Store, extra: i64) -> cython.int:
    wanted: i64 = store.count + extra + 1
    if wanted > store.entry_room:
        if wanted >= MOST:
            run_out()
        room: i64 = min(wanted + wanted // 4 + 64, MOST)
        grown = resize(store, store.entries, room * cython.sizeof(Entry))
        store.entries, store.entry_room = cython.cast(cython.pointer[Entry], grown), room
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def reserve_slots(store: Store, extra: i64) -> cython.int:
    old_slots, old_count = store.slots, store.slot_mask + 1
    count: i64 = old_count
    while 5 * count < 8 * (store.slots_taken + extra):
        count *= 2
    if count == old_count:
        return 0
    store.slots = cython.cast(cython.pointer[Slot], allocate(store, count * cython.sizeof(Slot)))
    store.slot_mask = count - 1
    for index in range(old_count if old_slots else 0):
        if old_slots[index].clause:
            slot_of(store, old_slots[index].digest)[0] = old_slots[index]
    release(store, old_slots)
    return 0
