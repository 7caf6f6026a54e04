"""The CDCL engine of a race: it can take over a search, lead or follow, and hand its work over.

It tolerates any content in a handover. An engine that writes a proof takes only the lemmas of a
member of the same joint proof.
"""

from collections.abc import Iterable

import cython
from cython.cimports.engines.branching.rule import Standing
from cython.cimports.engines.cdcl.loading import finish_loading, rejoins_late, start_loading
from cython.cimports.engines.cdcl.loop import search_on
from cython.cimports.engines.cdcl.search import MERGING, READY, Search
from cython.cimports.engines.circuits.merge import GOES_ON
from cython.cimports.engines.circuits.news import recall_merges
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, Status
from cython.cimports.engines.core.arena import MAX_GLUE, clause_at, store_clause
from cython.cimports.engines.core.clauses import add_clause, normalise, watch_clause
from cython.cimports.engines.core.export import write_out_proof
from cython.cimports.engines.core.numbering import image_of, is_present
from cython.cimports.engines.core.proving import log_kept
from cython.cimports.engines.core.state import FROZEN, SWEEP_DUE
from cython.cimports.engines.formula import Formula, engine_literal, occurs_in
from cython.cimports.engines.handover.records import (
    KEPT_VARIABLE_FLAGS,
    Part,
    VariableRecord,
    VariableRecordRef,
    apply_mark,
    phase_in,
)
from cython.cimports.engines.handover.roles import keep_in_step, take_role
from cython.cimports.engines.handover.timetable import (
    keep_search_timetable,
    keep_simplifying_timetable,
)
from cython.cimports.engines.handover.writer import count_irredundant
from cython.cimports.engines.native import (
    NONE,
    Variable,
    i32,
    i64,
    name_of,
    sign_of,
    u32,
    variable_of,
)
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.structures.memory import allocate, push, release
from cython.cimports.engines.structures.randomness import random_below

from engines.handover.packing import hand_over_formula, hand_over_search
from engines.handover.parts import Handover
from engines.handover.timetable import within_limits
from engines.run_setup import Purpose, Setup
from engines.statistics import slot_of

LEMMAS_INHERITED = cython.declare(cython.int, slot_of("lemmas_inherited"))
# When two members start from the same variable order, one shifts each variable by less than this.
STRAYING = cython.declare(u32, 32)


@cython.cclass
class CdclMember(Search):
    def set_up(self, setup: Setup) -> None:
        super().set_up(setup)
        if setup.purpose is Purpose.SIMPLIFY:
            self.only_simplifies, self.schedule.large = True, False
        if setup.cubes:
            self.frozen = part_in(setup.cubes.frozen)
        if not (handover := setup.handover):
            return
        self.is_copy, self.checks_lemmas = handover.is_copy, setup.proof is None
        self.is_simplified = handover.is_simplified
        # Gates cannot be recovered from simplified clauses.
        self.settings.merge_gates &= not handover.is_simplified
        self.facts, self.old_goals = part_in(handover.facts), part_in(handover.goals)
        self.old_phases = part_in(handover.phases)
        self.fixed_phases = part_in(handover.fixed_phases)
        for experience in handover.experiences[:1]:
            self.lemmas, self.records = part_in(experience.lemmas), part_in(experience.variables)
            self.glue_uses = part_in(experience.glue_uses)
            self.has_timetable = experience.timetable is not None
            self.timetable[0] = within_limits(experience.timetable or {})

    def freeze(self, formula: Formula, literals: Iterable[int]) -> None:
        """Keeps variables of the race's formula from being eliminated, if they still can be."""
        for name in literals if self.numbering.tracks_images else ():
            if occurs_in(formula, name_of(name)):
                literal: u32 = image_of(self.numbering, engine_literal(formula, name))
                if is_present(literal):
                    self.roster.flags[variable_of(literal)] |= FROZEN

    def promise(self, horizon: i64) -> float:
        return self.setup.handover.promise if self.setup.handover else 1.0

    def size_left(self) -> tuple[int, int] | None:
        if not self.loaded or self.broken or self.refuted or self.loading == MERGING:
            return None
        variables = self.variables - self.roster.removed - self.trail.units
        return variables, count_irredundant(self, False)

    def hand_over(self, with_formula: bool) -> Handover | None:
        """A MemoryError leaves the search unharmed."""
        if self.only_simplifies and self.status == GAVE_UP:
            return hand_over_formula(self)
        if not self.loaded or self.broken or self.refuted or self.status != NOT_YET:
            return None
        # A follower that rejoins has less than the race, until it has moved onto an edition.
        is_behind = (
            self.schedule.role == FOLLOWS and rejoins_late(self) and not self.posted.followed
        )
        if is_behind or not write_out_proof(self):
            return None
        return hand_over_search(self, with_formula)._replace(promise=self.promise(0))

    @cython.cfunc
    def load(self) -> cython.void:
        start_loading(self)
        if self.facts.size:
            take_facts(self)

    @cython.cfunc
    def search(self) -> Status:
        status = finish_loading(self)
        if status != NOT_YET or self.loading != READY:
            return status
        if self.only_simplifies:
            write_out_proof(self)
            return GAVE_UP
        return search_on(self)

    @cython.cfunc
    def after_input(self) -> cython.void:
        for goal in self.old_goals.data[: self.old_goals.size]:
            if occurs_in(self.formula, name_of(goal)):
                push(self.goals.dealt, engine_literal(self.formula, goal))
        for name in self.frozen.data[: self.frozen.size]:
            if occurs_in(self.formula, name_of(name)):
                self.roster.flags[variable_of(engine_literal(self.formula, name))] |= FROZEN
        take_phase_list(self, self.old_phases, False)
        take_phase_list(self, self.fixed_phases, True)
        take_lemmas(self)

    @cython.cfunc
    def before_sharing(self) -> cython.void:
        take_role(self)

    @cython.cfunc
    def keeps_in_step(self) -> cython.bint:
        return keep_in_step(self)

    @cython.cfunc
    def skips_opening(self) -> cython.bint:
        if not self.has_timetable:
            return False
        # On the formula as it was given, all the simplifying is still to do.
        is_simplified: cython.bint = self.is_simplified or self.schedule.role == FOLLOWS
        take_variables(self, is_simplified)
        for glue in range(min(self.glue_uses.size, MAX_GLUE + 1)):
            self.analysis.tiers.uses_by_glue[glue] = cython.cast(u32, self.glue_uses.data[glue])
        keep_search_timetable(self, self.timetable)
        if is_simplified:
            keep_simplifying_timetable(self, self.timetable)
        return is_simplified


@cython.cfunc
@cython.exceptval(check=True)
def part_in(data: bytes) -> Part:
    start: cython.p_char = data
    size: i64 = len(data)
    return Part(data=cython.cast(cython.pointer[i32], start), size=size // 4)


@cython.cfunc
def read_named(s: CdclMember, part: Part, place: cython.pointer[i64]) -> cython.bint:
    """Reads a clause into `s.clause`. Returns False if it is cut short or has unknown names."""
    known: cython.bint = True
    s.clause.size = 0
    while place[0] < part.size and part.data[place[0]]:
        known &= occurs_in(s.formula, name_of(part.data[place[0]]))
        if known:
            push(s.clause, engine_literal(s.formula, part.data[place[0]]))
        place[0] += 1
    place[0] += 1
    return known and place[0] <= part.size


@cython.cfunc
def take_facts(s: CdclMember) -> cython.void:
    news = s.merging.news
    place: i64 = 0
    while place < s.facts.size:
        if read_named(s, s.facts, cython.address(place)) and 0 < s.clause.size <= 2:
            first, second = s.clause.data[0], s.clause.data[s.clause.size - 1]
            if first == second or variable_of(first) != variable_of(second):
                push(news.facts, first)
                push(news.facts, NONE if first == second else second)
    # These facts count as sent, since the other members start with them too.
    news.sent = news.facts.size
    if s.merging.outcome == GOES_ON:
        recall_merges(s, news, s.merging.circuit)


@cython.cfunc
def take_phase_list(s: CdclMember, literals: Part, fixed: cython.bint) -> cython.void:
    for name in literals.data[: literals.size]:
        if occurs_in(s.formula, name_of(name)):
            literal = engine_literal(s.formula, name)
            s.phases.saved[variable_of(literal)] = sign_of(literal)
            s.phases.wanted[variable_of(literal)] = sign_of(literal) * fixed


@cython.cfunc
def take_lemmas(s: CdclMember) -> cython.void:
    """Must run straight after the formula's clauses are added, before any propagation."""
    place: i64 = 0
    while place < s.lemmas.size and not s.refuted:
        mark: u32 = s.lemmas.data[place]
        place += 1
        is_known = read_named(s, s.lemmas, cython.address(place))
        if not is_known or (s.checks_lemmas and not normalise(s, s.clause)):
            continue
        log_kept(s, s.clause.data, s.clause.size)
        s.statistics[LEMMAS_INHERITED] += 1
        if s.clause.size <= 2:
            add_clause(s, s.clause)
        else:
            offset = store_clause(s.arena, s.clause.data, s.clause.size, True, 0)
            apply_mark(clause_at(s.arena, offset), mark)
            watch_clause(s, clause_at(s.arena, offset))


@cython.cfunc
def take_variables(s: CdclMember, with_flags: cython.bint) -> cython.void:
    standings = cython.cast(
        cython.pointer[Standing], allocate(s.variables, cython.sizeof(Standing))
    )
    records = cython.cast(VariableRecordRef, s.records.data)
    count: i64 = 4 * s.records.size // cython.sizeof(VariableRecord)
    # Drop SWEEP_DUE if no pass has begun, since sweeping takes that flag to mean that one has.
    kept: u32 = KEPT_VARIABLE_FLAGS & ~(0 if s.timetable.sweeps else SWEEP_DUE)
    for index in range(count):
        record = records + index
        if occurs_in(s.formula, record.name):
            variable: Variable = variable_of(engine_literal(s.formula, record.name))
            standings[variable] = record.standing
            flags = s.roster.flags + variable
            if with_flags:
                flags[0] = flags[0] & FROZEN | record.bits >> 8 & kept
            if s.is_copy:
                stray(s, standings + variable)
            else:
                take_phase_bits(s, variable, record.bits)
    s.rule.recall(standings)
    if s.settings.mode_switching:
        s.idle_rule.recall(standings)
    release(standings)


@cython.cfunc
def take_phase_bits(s: CdclMember, variable: Variable, bits: u32) -> cython.void:
    if s.phases.saving:
        s.phases.saved[variable] = phase_in(bits) or s.phases.first
    s.phases.target[variable] = phase_in(bits >> 2)
    s.phases.best[variable] = phase_in(bits >> 4)


@cython.cfunc
def stray(s: CdclMember, standing: cython.pointer[Standing]) -> cython.void:
    standing.activity = 0
    standing.rank += random_below(s.random, STRAYING) if standing.rank else 0
    standing.recency += random_below(s.random, STRAYING) if standing.recency else 0
