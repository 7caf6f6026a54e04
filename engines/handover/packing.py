"""Packs what a search hands over, between two of its turns, and changes nothing in it."""

import cython
from cython.cimports.engines.branching.rule import Standing
from cython.cimports.engines.cdcl.search import MERGING, Search
from cython.cimports.engines.core.arena import MAX_GLUE, first_clause, literals_in, next_clause
from cython.cimports.engines.core.clauses import list_binaries
from cython.cimports.engines.core.numbering import (
    ALWAYS,
    NEVER,
    NumberingRef,
    fixed_image,
    image_of,
    is_fixed,
    is_present,
    outer_count,
    outer_literal,
    outer_variable,
    public_name,
)
from cython.cimports.engines.core.state import REMOVED, root_image
from cython.cimports.engines.handover.packing import (
    BEST_LEMMAS,
    CLAUSES,
    FACTS,
    FIXED_PHASES,
    FORMULA,
    GLUE_USES,
    GOALS,
    LEMMAS,
    PHASES,
    VARIABLES,
    Section,
)
from cython.cimports.engines.handover.records import (
    KEPT_VARIABLE_FLAGS,
    VariableRecord,
    VariableRecordRef,
    bits_of_phase,
    fresh_mark,
    mark_of,
)
from cython.cimports.engines.handover.timetable import Timetable, note_timetable
from cython.cimports.engines.handover.writer import (
    LISTED_NAMES,
    OUTER_NAMES,
    OWN_NAMES,
    Naming,
    Writer,
    name_for,
    write_clause,
    write_formula,
    write_irredundant,
)
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Variable,
    i32,
    i64,
    is_negative,
    positive,
    sign_of,
    u32,
    variable_of,
)
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact
from cython.cimports.engines.sharing.link import Link, Reading
from cython.cimports.engines.structures.clause_table import ClauseTable, literals_of
from cython.cimports.engines.structures.memory import (
    Pool,
    Stack,
    StackRef,
    activate,
    allocate,
    push,
    release,
    reserve,
    take_bytes,
)
from cython.cimports.libc.setjmp import setjmp
from cython.cimports.libc.string import memset

from engines.handover.parts import Experience, Handover
from engines.handover.timetable import within_limits

# Learned binary clauses cannot be told from the caller's, so handing them over duplicates those. A
# search that starts over gets them only after at least one conflict per this many variables.
VARIABLES_A_CONFLICT = cython.declare(i64, 20)


def hand_over_search(s: Search, with_formula: bool) -> Handover:
    """Without `with_formula`, packs only what holds for every member that `s` shares with."""
    packer = Packer(s, OWN_NAMES, NONE if with_formula else s.numbering.common)
    facts = packer.pack(FACTS) if with_formula else b""
    if s.loading == MERGING:
        return Handover(facts=facts)
    timetable = cython.declare(Timetable)
    note_timetable(s, cython.address(timetable))
    parts = packer.pack(LEMMAS), packer.pack(VARIABLES), packer.pack(GLUE_USES)
    experiences = (Experience(*parts, within_limits(timetable)),)
    if not with_formula:
        return Handover(experiences=experiences)
    return Handover(packer.pack(FORMULA), facts, packer.pack(GOALS), experiences)


def hand_over_formula(s: Search) -> Handover:
    return Handover(Packer(s, OWN_NAMES, NONE).pack(FORMULA))


def hand_over_clauses(s: Search) -> Handover:
    """Needs level 0. Omits the removed clauses, so only this search can extend a model."""
    return Handover(Packer(s, OUTER_NAMES, NONE).pack(CLAUSES))


def hand_over_best(s: Search, names: bytes) -> Handover:
    """Packs units, phases and the best lemmas. Needs level 0. `names` is by outer number."""
    packer = Packer(s, LISTED_NAMES, len(names) // 4)
    packer.writer.listed = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, names))
    return Handover(
        experiences=(Experience(packer.pack(BEST_LEMMAS)),),
        phases=packer.pack(PHASES),
        fixed_phases=packer.pack(FIXED_PHASES),
    )


@cython.final
@cython.cclass
class Packer:
    """A packer has its own pool, so that running out of memory does not break the search."""

    search: Search
    pool: Pool
    writer = cython.declare(Writer[1])
    words = cython.declare(Stack[1])
    fact = cython.declare(Stack[1])

    def __init__(self, search: Search, naming: Naming, known: u32) -> None:
        self.search, self.pool = search, Pool()
        self.writer.numbering, self.writer.words = search.numbering, self.words
        self.writer.naming, self.writer.known = naming, known

    def pack(self, section: Section) -> bytes:
        if not self.fill(section):
            raise MemoryError
        return take_bytes(self.words)

    @cython.cfunc
    def fill(self, section: Section) -> cython.bint:
        activate(self.pool)
        if setjmp(self.pool.escape):
            return False
        if section == FORMULA:
            write_formula(self.search, self.writer)
        elif section == CLAUSES:
            self.pack_clauses()
        elif section == FACTS:
            self.pack_facts()
        elif section == GOALS:
            self.pack_goals()
        elif section == LEMMAS:
            self.pack_lemmas()
        elif section == BEST_LEMMAS:
            self.pack_best_lemmas()
        elif section == VARIABLES:
            self.pack_variables()
        elif section == GLUE_USES:
            for uses in self.search.analysis.tiers.uses_by_glue[: MAX_GLUE + 1]:
                push(self.words, min(uses, cython.cast(i64, NONE)))
        else:
            self.pack_phases(section == FIXED_PHASES)
        return True

    @cython.cfunc
    def pack_clauses(self) -> cython.void:
        """Adds a unit or a tautology for each variable, so the receiver's numbers have no gaps."""
        push(self.words, outer_count(self.search.numbering))
        push(self.words, 0)
        write_irredundant(self.search, self.writer)
        for outer in range(outer_count(self.search.numbering)):
            image: u32 = root_image(self.search, outer)
            if image != NEVER:
                push(self.words, name_for(self.writer, positive(outer)))
            if image != ALWAYS:
                push(self.words, -name_for(self.writer, positive(outer)))
            push(self.words, 0)
        self.words.data[1] = self.words.size - 2

    @cython.cfunc
    def pack_facts(self) -> cython.void:
        """Packs the merges that the search has yet to load, and others' facts yet to be read."""
        link, merges = self.search.link, self.search.merging.news.facts
        for start in range(0, merges.size, 2):
            size = 1 if merges.data[start + 1] == NONE else 2
            self.pack_outer_clause(merges.data + start, size)
        if not (link and link.readings):
            return
        # Read through a copy of the link, so that the search's own read positions do not move.
        view = cython.declare(Link[1])
        view[0] = link[0]
        view.readings = cython.cast(
            cython.pointer[Reading], allocate(link.members, cython.sizeof(Reading))
        )
        for sender in range(link.members):
            if self.search.loading != MERGING:
                view.readings[sender].facts = link.readings[sender].facts
            while peek_fact(view, sender, self.fact):
                pass_fact(view, sender)
                self.pack_outer_clause(self.fact.data, self.fact.size)

    @cython.cfunc
    def pack_outer_clause(self, literals: Literals, size: i64) -> cython.void:
        """Packs the clause, unless it is satisfied or has a removed or unknown variable."""
        numbering, start = self.search.numbering, self.words.size
        for outer in literals[:size]:
            image: u32 = present_literal(numbering, outer)
            if is_present(image):
                push(self.words, name_for(self.writer, image))
            elif image != NEVER:
                self.words.size = start
                return
        push(self.words, 0)

    @cython.cfunc
    def pack_goals(self) -> cython.void:
        numbering, dealt = self.search.numbering, self.search.goals.dealt
        for goal in dealt.data[: dealt.size]:
            image: u32 = present_literal(numbering, goal)
            if is_present(image):
                push(self.words, name_for(self.writer, image))

    @cython.cfunc
    def pack_lemmas(self) -> cython.void:
        binaries = self.search.exports.binaries
        # Packing may rewrite a binary or parked clause, which a proof would then lack.
        for start in range(0, 0 if self.search.proof else binaries.size, 2):
            self.pack_outer_lemma(0, binaries.data + start, 2)
        clause = first_clause(self.search.arena)
        while clause:
            if clause.redundant:
                self.pack_lemma(mark_of(clause), literals_in(clause), clause.size)
            clause = next_clause(self.search.arena, clause)
        parked = self.search.cube_mode.parked
        place: i64 = 0
        while place < parked.size and not self.search.proof:
            self.pack_outer_lemma(
                parked.data[place], parked.data + place + 2, parked.data[place + 1]
            )
            place += 2 + parked.data[place + 1]

    @cython.cfunc
    def pack_outer_lemma(self, mark: u32, literals: Literals, size: u32) -> cython.void:
        push(self.words, mark)
        marked = self.words.size
        self.pack_outer_clause(literals, size)
        self.words.size -= self.words.size == marked

    @cython.cfunc
    def pack_lemma(self, mark: u32, literals: Literals, size: u32) -> cython.void:
        push(self.words, mark)
        if not write_clause(self.writer, literals, size):
            self.words.size -= 1

    @cython.cfunc
    def pack_best_lemmas(self) -> cython.void:
        """Packs the units, and the clauses of the tiers that a reduction keeps."""
        for outer in range(self.writer.known):
            image = root_image_of(self.search, outer)
            if is_fixed(image) and self.writer.listed[outer]:
                push(self.words, 0)
                push(self.words, name_for(self.writer, positive(outer) + is_negative(image)))
                push(self.words, 0)
        clause = first_clause(self.search.arena)
        while clause:
            if clause.redundant and clause.glue <= self.search.analysis.tiers.useful:
                self.pack_lemma(fresh_mark(clause.glue), literals_in(clause), clause.size)
            clause = next_clause(self.search.arena, clause)
        if self.search.count.conflicts * VARIABLES_A_CONFLICT >= self.search.variables:
            binaries = cython.declare(ClauseTable[1])
            memset(binaries, 0, cython.sizeof(ClauseTable))
            list_binaries(self.search, binaries)
            for binary in range(binaries.clauses):
                self.pack_lemma(0, literals_of(binaries, binary), 2)

    @cython.cfunc
    def pack_phases(self, fixed: cython.bint) -> cython.void:
        phases = self.search.phases.wanted if fixed else self.search.phases.saved
        for outer in range(self.writer.known):
            image = root_image_of(self.search, outer)
            if is_present(image) and self.writer.listed[outer] and phases[variable_of(image)]:
                sign = sign_of(image) * phases[variable_of(image)]
                push(self.words, sign * self.writer.listed[outer])

    @cython.cfunc
    def pack_variables(self) -> cython.void:
        variables, phases = self.search.variables, self.search.phases
        standings = cython.cast(
            cython.pointer[Standing], allocate(variables, cython.sizeof(Standing))
        )
        if self.search.cube_mode.is_on:
            self.search.resting_rule.record(standings)
        else:
            self.search.rule.record(standings)
        if self.search.settings.mode_switching:
            self.search.idle_rule.record(standings)
        numbering, flags = self.search.numbering, self.search.roster.flags
        for variable in range(variables):
            if (
                flags[variable] & REMOVED
                or outer_variable(numbering, variable) >= self.writer.known
            ):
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
def root_image_of(s: Search, outer: Variable) -> u32:
    """Works like `root_image`, but follows aliases."""
    image: u32 = image_of(s.numbering, positive(outer))
    is_assigned: cython.bint = is_present(image) and s.trail.values[image] != 0
    return fixed_image(s.trail.values[image]) if is_assigned else image


@cython.cfunc
def present_literal(numbering: NumberingRef, outer: Literal) -> u32:
    """Returns the outer literal that now stands for `outer`, or a value failing `is_present`."""
    if variable_of(outer) >= numbering.common:
        return NONE
    if not numbering.tracks_images:
        return outer
    image: u32 = image_of(numbering, outer)
    return outer_literal(numbering, image) if is_present(image) else image


@cython.cfunc
def next_record(words: StackRef) -> VariableRecordRef:
    size = cython.sizeof(VariableRecord) // 4
    reserve(words, size)
    words.size += size
    return cython.cast(VariableRecordRef, words.data + words.size - size)
