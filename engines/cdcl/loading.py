"""All that comes before the search: merging gates, loading the clauses, and preprocessing."""

import cython
from cython.cimports.engines.cdcl.assume import is_assuming
from cython.cimports.engines.cdcl.exchange import start_exchange
from cython.cimports.engines.cdcl.lucky import try_lucky_phases
from cython.cimports.engines.cdcl.search import MERGING, PREPROCESSING, READY, Search
from cython.cimports.engines.circuits.merge import (
    ENDED,
    GOES_ON,
    HAS_MODEL,
    merge_gates,
    start_merging,
)
from cython.cimports.engines.contract import NOT_YET, SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.core.clauses import add_clause, make_room_for_input
from cython.cimports.engines.core.numbering import track_images
from cython.cimports.engines.core.propagate import propagate_search
from cython.cimports.engines.core.proving import log_kept
from cython.cimports.engines.core.variables import enrol_input_variables
from cython.cimports.engines.native import NONE, i64
from cython.cimports.engines.sharing.bulletin import newest_version
from cython.cimports.engines.sharing.link import FOLLOWS
from cython.cimports.engines.sharing.ring import open_rings
from cython.cimports.engines.simplify.round import finish_round
from cython.cimports.engines.simplify.schedule import NO_ROUND, open_preprocessing
from cython.cimports.engines.structures.memory import Stack, StackRef, release, release_stack


@cython.cfunc
@cython.inline
def shares(s: Search) -> cython.bint:
    return s.link != cython.NULL and s.settings.share


@cython.cfunc
def start_loading(s: Search) -> cython.void:
    if shares(s):
        open_rings(s.link)
    mergers = count_mergers(s)
    is_late: cython.bint = shares(s) and rejoins_late(s)
    if s.settings.merge_gates and (mergers == 1 or s.link.rank < mergers) and not is_late:
        start_merging(s, s.merging, shares(s), mergers)
    else:
        s.merging.outcome = ENDED


@cython.cfunc
def rejoins_late(s: Search) -> cython.bint:
    """Whether an edition waits for a follower that rejoins. It holds all the merges."""
    return s.link.rejoins and s.link.role == FOLLOWS and newest_version(s.link.editions) > 0


@cython.cfunc
def count_mergers(s: Search) -> i64:
    """Recovering a large circuit is slow, so few members merge gates while the rest search."""
    mergers: i64 = s.link.followers + 1 if shares(s) and s.link.role else 1
    return max(2, mergers // 4) if s.schedule.large and mergers > 2 else mergers


@cython.cfunc
def finish_loading(s: Search) -> Status:
    """Continues loading, which may take several turns. Search may start once `loading` is READY."""
    if s.loading == READY:
        return NOT_YET
    if s.loading == MERGING:
        if s.merging.outcome == GOES_ON:
            merge_gates(s, s.helper, s.merging)
        s.count.simplify_ticks = s.count.ticks
        if s.merging.outcome != ENDED:
            return SATISFIABLE if s.merging.outcome == HAS_MODEL else NOT_YET
        prepare_search(s)
    if s.loading == PREPROCESSING and s.schedule.round.stage != NO_ROUND:
        if not finish_round(s, s.schedule, s.analysis):
            return NOT_YET
        try_luck(s)
    s.loading = READY
    if s.refuted:
        return UNSATISFIABLE
    if s.trail.size == s.variables and not is_assuming(s):
        return s.conclude_with_model()
    return NOT_YET


@cython.cfunc
def prepare_search(s: Search) -> cython.void:
    s.loading = PREPROCESSING
    # Lucky phases are slow on a large formula, and simulation has already tried more assignments.
    skips_luck: cython.bint = s.schedule.large and s.merging.order != cython.NULL
    load_clauses(s)
    if shares(s) and not s.refuted:
        start_exchange(s)
        s.before_sharing()
    if not s.refuted and s.skips_opening():
        s.loading = READY
        return
    if not skips_luck:
        try_luck(s)
    if s.trail.size < s.variables and not s.refuted:
        open_preprocessing(s, s.schedule)


@cython.cfunc
def load_clauses(s: Search) -> cython.void:
    enrol_input_variables(s)
    if shares(s) or is_assuming(s) or s.reconstruction.archives or s.takes_cubes:
        track_images(s.numbering)
    if s.schedule.large:
        make_room_for_input(s)
    s.rule.attach(s, s.trail.values)
    while not s.refuted and s.read_clause():
        s.rule.add_clause(s.input_clause)
        add_clause(s, s.input_clause)
    add_facts(s, s.merging.news.facts)
    s.after_input()
    if s.merging.order:
        s.rule.fall_back_on(s.merging.order)
        release(s.merging.order)
    s.rule.start()
    if s.settings.mode_switching:
        s.idle_rule.attach(s, s.trail.values)
        s.idle_rule.suspend()
        s.idle_rule.start()
    if not s.refuted and propagate_search(s):
        s.refuted = True


@cython.cfunc
def add_facts(s: Search, facts: StackRef) -> cython.void:
    clause = cython.declare(Stack[1])
    for start in range(0, facts.size, 2):
        clause.data = facts.data + start
        clause.size = 1 if clause.data[1] == NONE else 2
        if not s.refuted:
            log_kept(s, clause.data, clause.size)
            add_clause(s, clause)
    release_stack(facts)


@cython.cfunc
def try_luck(s: Search) -> cython.void:
    if s.settings.lucky and not s.refuted and s.schedule.role != FOLLOWS and not is_assuming(s):
        try_lucky_phases(s)
