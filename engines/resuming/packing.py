"""Takes a snapshot of a search between two of its turns, and changes nothing in it."""

from __future__ import annotations

import cython
from cython.cimports.engines.branching.rule import Standing
from cython.cimports.engines.cdcl.search import MERGING, Search
from cython.cimports.engines.contract import NOT_YET
from cython.cimports.engines.core.arena import MAX_GLUE, first_clause, literals_in, next_clause
from cython.cimports.engines.core.numbering import (
    ALWAYS,
    NumberingRef,
    fate_of,
    outer_literal,
    outer_variable,
    public_name,
    signed_outer_name,
)
from cython.cimports.engines.core.state import REMOVED
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    i64,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.resuming.dates import Dates, note_dates
from cython.cimports.engines.resuming.records import (
    KEPT_VARIABLE_FLAGS,
    VariableRecord,
    VariableRecordRef,
    bits_of_phase,
    mark_of,
)
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact
from cython.cimports.engines.sharing.link import Link, Reading
from cython.cimports.engines.simplify.handover import pack_clause, pack_parcel
from cython.cimports.engines.structures.memory import (
    Pool,
    Stack,
    StackRef,
    activate,
    allocate,
    push,
    release,
    reserve,
)
from cython.cimports.libc.setjmp import setjmp

from engines.resuming.dates import within_limits
from engines.resuming.snapshot import Experience, Snapshot

PARCEL = cython.declare(cython.int, 0)
FACTS = cython.declare(cython.int, 1)
GOALS = cython.declare(cython.int, 2)
LEMMAS = cython.declare(cython.int, 3)
VARIABLES = cython.declare(cython.int, 4)
GLUE_USES = cython.declare(cython.int, 5)


def take_snapshot(s: Search, with_formula: bool) -> Snapshot | None:
    """Without its formula, only what holds for every member that it shares with.

    None if it has not started, or has ended. A MemoryError leaves the search unharmed.
    """
    if not s.loaded or s.broken or s.refuted or s.status != NOT_YET:
        return None
    packer = Packer(s, with_formula)
    if s.loading == MERGING:
        return Snapshot(facts=packer.pack(FACTS) if with_formula else b"")
    dates = cython.declare(Dates)
    note_dates(s, cython.address(dates))
    parts = packer.pack(LEMMAS), packer.pack(VARIABLES), packer.pack(GLUE_USES)
    experiences = (Experience(*parts, within_limits(dates)),)
    if not with_formula:
        return Snapshot(experiences=experiences)
    return Snapshot(packer.pack(PARCEL), packer.pack(FACTS), packer.pack(GOALS), experiences)


@cython.final
@cython.cclass
class Packer:
    """Has a pool of its own."""

    search: Search
    pool: Pool
    words = cython.declare(Stack[1])
    fact = cython.declare(Stack[1])
    # The outer numbers below this may be named.
    known: u32

    def __init__(self, search: Search, with_formula: bool) -> None:
        self.search, self.pool = search, Pool()
        self.known = NONE if with_formula else search.numbering.common

    def pack(self, part: cython.int) -> bytes:
        self.words.size = 0
        if not self.fill(part):
            raise MemoryError
        size = 4 * self.words.size
        return cython.cast(cython.p_char, self.words.data)[:size] if size else b""

    @cython.cfunc
    def fill(self, part: cython.int) -> cython.bint:
        activate(self.pool)
        if setjmp(self.pool.escape):
            return False
        if part == PARCEL:
            pack_parcel(self.search, self.words)
        elif part == FACTS:
            self.pack_facts()
        elif part == GOALS:
            self.pack_goals()
        elif part == LEMMAS:
            self.pack_lemmas()
        elif part == VARIABLES:
            self.pack_variables()
        else:
            for glue in range(MAX_GLUE + 1):
                uses: i64 = self.search.analysis.tiers.uses_by_glue[glue]
                push(self.words, min(uses, cython.cast(i64, NONE)))
        return True

    @cython.cfunc
    def pack_facts(self) -> cython.void:
        """The merges that it has yet to load, and the others' facts that it has yet to read."""
        link, merges = self.search.link, self.search.merging.news.facts
        for start in range(0, merges.size, 2):
            size = 1 if merges.data[start + 1] == NONE else 2
            self.pack_outer_clause(merges.data + start, size)
        if not (link and link.readings):
            return
        # A copy, so that the search's own readings stay where they are.
        view = cython.declare(Link[1])
        view[0] = link[0]
        view.readings = cython.cast(
            cython.pointer[Reading], allocate(link.members, cython.sizeof(Reading))
        )
        for sender in range(link.members):
            if self.search.loading != MERGING:
                view.readings[sender].facts = link.readings[sender].facts
            while sender != link.member and peek_fact(view, sender, self.fact):
                pass_fact(view, sender)
                self.pack_outer_clause(self.fact.data, self.fact.size)

    @cython.cfunc
    def pack_outer_clause(self, literals: Literals, size: i64) -> cython.void:
        """Unless it is satisfied, or has a variable that is gone or unknown here."""
        numbering, start = self.search.numbering, self.words.size
        for outer in literals[:size]:
            fate: u32 = present_literal(numbering, outer)
            if fate < ALWAYS:
                push(self.words, signed_outer_name(numbering, fate))
            elif fate != negate(ALWAYS):
                self.words.size = start
                return
        push(self.words, 0)

    @cython.cfunc
    def pack_goals(self) -> cython.void:
        numbering, dealt = self.search.numbering, self.search.goals.dealt
        for goal in dealt.data[: dealt.size]:
            fate: u32 = present_literal(numbering, goal)
            if fate < ALWAYS:
                push(self.words, signed_outer_name(numbering, fate))

    @cython.cfunc
    def pack_lemmas(self) -> cython.void:
        binaries = self.search.exports.binaries
        for start in range(0, binaries.size, 2):
            push(self.words, 0)
            marked = self.words.size
            self.pack_outer_clause(binaries.data + start, 2)
            self.words.size -= self.words.size == marked
        numbering, arena = self.search.numbering, self.search.arena
        clause = first_clause(arena)
        while clause:
            wanted: cython.bint = clause.redundant
            for literal in literals_in(clause)[: clause.size if wanted else 0]:
                wanted &= outer_variable(numbering, variable_of(literal)) < self.known
            if wanted:
                push(self.words, mark_of(clause))
                pack_clause(numbering, self.words, literals_in(clause), clause.size)
            clause = next_clause(arena, clause)

    @cython.cfunc
    def pack_variables(self) -> cython.void:
        variables, phases = self.search.variables, self.search.phases
        standings = cython.cast(
            cython.pointer[Standing], allocate(variables, cython.sizeof(Standing))
        )
        self.search.rule.record(standings)
        if self.search.settings.mode_switching:
            self.search.idle_rule.record(standings)
        numbering, flags = self.search.numbering, self.search.roster.flags
        for variable in range(variables):
            if flags[variable] & REMOVED or outer_variable(numbering, variable) >= self.known:
                continue
            record = next_record(self.words)
            record.name = public_name(numbering, positive(variable))
            record.bits = (
                bits_of_phase(phases.saved[variable])
                | bits_of_phase(phases.target[variable]) << 2
                | bits_of_phase(phases.best[variable]) << 4
                | (flags[variable] & KEPT_VARIABLE_FLAGS) << 8
            )
            record.standing = standings[variable]
        release(standings)


@cython.cfunc
def present_literal(numbering: NumberingRef, outer: Literal) -> u32:
    """The outer literal that stands for it now; or else ALWAYS, its negation, or more."""
    if variable_of(outer) >= numbering.common:
        return NONE
    if not numbering.tracks_fates:
        return outer
    fate: u32 = fate_of(numbering, outer)
    return outer_literal(numbering, fate) if fate < ALWAYS else fate


@cython.cfunc
def next_record(words: StackRef) -> VariableRecordRef:
    size = cython.sizeof(VariableRecord) // 4
    reserve(words, size)
    words.size += size
    return cython.cast(VariableRecordRef, words.data + words.size - size)
