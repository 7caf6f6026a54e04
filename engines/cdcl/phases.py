"""Target and best phases, and rephasing (Biere and Fleury).

The target is the longest conflict-free trail since the last rephasing; the best is the longest
since it was last used.
"""

import cython
from cython.cimports.engines.cdcl.phases import is_stable
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.arena import first_clause, literals_in, next_clause
from cython.cimports.engines.core.backtrack import start_over_from
from cython.cimports.engines.core.clauses import list_binaries
from cython.cimports.engines.core.numbering import is_input, outer_variable
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.timer import search_ticks
from cython.cimports.engines.local.descent import descend
from cython.cimports.engines.local.walk import Walk, prepare_walk, release_walk
from cython.cimports.engines.native import Value, i64, sign_of, variable_of
from cython.cimports.engines.sharing.bulletin import (
    begin_notice,
    may_post,
    post_notice,
    take_notice,
)
from cython.cimports.engines.structures.clause_table import ClauseTableRef, append_clause
from cython.cimports.engines.structures.memory import Stack, push, release_stack
from cython.cimports.libc.math import log10
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

TARGET_UPDATES = cython.declare(cython.int, slot_of("target_updates"))
REPHASES = cython.declare(cython.int, slot_of("rephases"))
WALKS = cython.declare(cython.int, slot_of("walks"))
PHASES_GIVEN = cython.declare(cython.int, slot_of("phases_given"))
PHASES_TAKEN = cython.declare(cython.int, slot_of("phases_taken"))


@cython.cfunc
def note_consistent_trail(s: Search, size: i64) -> cython.void:
    if not is_stable(s):
        return
    if size > s.phases.target_size and s.settings.target_phases:
        s.phases.target_size = size
        s.statistics[TARGET_UPDATES] += 1
        for literal in s.trail.literals[:size]:
            s.phases.target[variable_of(literal)] = sign_of(literal)
    if size > s.phases.best_size and s.settings.rephase:
        s.phases.best_size = size
        for literal in s.trail.literals[:size]:
            s.phases.best[variable_of(literal)] = sign_of(literal)


@cython.cfunc
def rephase(s: Search) -> cython.void:
    """Resets the saved phases in a cycle: best, walk, opposite sign, best, walk, first sign."""
    start_over_from(s, 0)
    propagate_units(s)
    if s.refuted:
        return
    step = s.statistics[REPHASES] % 6
    s.statistics[REPHASES] += 1
    if step % 3 == 0:
        for variable in range(s.variables):
            s.phases.saved[variable] = s.phases.best[variable] or s.phases.saved[variable]
        s.phases.best_size = 0
        if s.exports.started and may_post(s.link, s.link.cdcl_phases):
            give_phases(s)
    elif step % 3 == 2:
        memset(s.phases.saved, s.phases.first if step == 5 else -s.phases.first, s.variables)
    else:
        if step == 4 and s.exports.started:
            take_phases(s)
        if s.settings.walk:
            walk_phases(s)
    for variable in range(s.variables):
        s.phases.target[variable] = 0
    s.phases.target_size = 0
    runs = s.statistics[REPHASES]
    gap = s.settings.rephase_interval * runs * log10(runs + 9) ** 3
    s.rephasing.due = s.count.conflicts + cython.cast(i64, gap)


@cython.cfunc
def give_phases(s: Core) -> cython.void:
    offer = begin_notice(s.link.cdcl_phases)
    for variable in range(s.variables):
        if is_input(s.numbering, variable):
            offer[outer_variable(s.numbering, variable)] = s.phases.saved[variable]
    post_notice(s.link, s.link.cdcl_phases, offer)
    s.statistics[PHASES_GIVEN] += 1


@cython.cfunc
def take_phases(s: Core) -> cython.void:
    offer = cython.cast(cython.pointer[Value], take_notice(s.link, s.link.local_phases))
    if not offer:
        return
    for variable in range(s.variables):
        if is_input(s.numbering, variable):
            offered = offer[outer_variable(s.numbering, variable)]
            s.phases.saved[variable] = 1 if offered > 0 else -1
    s.statistics[PHASES_TAKEN] += 1


@cython.cfunc
def walk_phases(s: Search) -> cython.void:
    """Lets local search improve the saved phases. The budget is 5% of the search's work."""
    started = s.count.ticks
    budget = max(search_ticks(s) - s.rephasing.ticks, 10_000_000) // 20
    if budget < s.arena.words.size // 2 + s.variables:
        # Setting up would cost more than the walk. The unused budget carries over to the next one.
        return
    s.rephasing.ticks = search_ticks(s)
    announce_work(s, budget + s.arena.words.size)
    walk = cython.declare(Walk[1])
    memset(walk, 0, cython.sizeof(Walk))
    list_open_clauses(s, walk.table)
    prepare_walk(walk, s.variables)
    for variable in range(s.variables):
        walk.is_false[variable] = s.phases.saved[variable] < 0
    descend(s, walk, budget, s.statistics[WALKS])
    for variable in range(s.variables):
        s.phases.saved[variable] = -1 if walk.is_false[variable] else 1
    release_walk(walk)
    s.statistics[WALKS] += 1
    s.count.simplify_ticks += s.count.ticks - started


@cython.cfunc
def list_open_clauses(s: Core, table: ClauseTableRef) -> cython.void:
    """Appends the irredundant clauses that are not satisfied, less their false literals."""
    list_binaries(s, table)
    rest = cython.declare(Stack[1])
    memset(rest, 0, cython.sizeof(Stack))
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant:
            rest.size = 0
            for literal in literals_in(clause)[: clause.size]:
                if s.trail.values[literal] > 0:
                    break
                if not s.trail.values[literal]:
                    push(rest, literal)
            else:
                append_clause(table, rest)
        clause = next_clause(s.arena, clause)
    release_stack(rest)
