"""SAT sweeping (Biere, Fazekas, Fleury, Froleyks), on connected clauses.

Random models of a variable's neighbourhood sort its literals into classes that have always agreed.
Trying to tell two apart either gives a model that splits classes, or proves an equivalence.
"""

import cython
from cython.cimports.engines.contract import SATISFIABLE, UNSATISFIABLE, Status
from cython.cimports.engines.core.arena import clause_at, literals_in, store_clause
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import discard_clause
from cython.cimports.engines.core.lists import occurrence_count, occurrences_of
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.state import SWEEP_DUE, Core
from cython.cimports.engines.core.variables import renew_pass
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Variable,
    i64,
    negate,
    positive,
    u32,
    u64,
    variable_of,
    with_sign,
)
from cython.cimports.engines.simplify.connect import derive_clause, live_clause, propagate_connected
from cython.cimports.engines.simplify.helper import Helper, solve_assuming
from cython.cimports.engines.simplify.neighbourhood import (
    FIRST_VARIABLES,
    MOST_DOUBLINGS,
    dissolve,
    gather,
    global_literal,
)
from cython.cimports.engines.simplify.sweep import Sweep, SweepRef
from cython.cimports.engines.structures.memory import (
    allocate_words,
    pop,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.randomness import random_bits
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)
from cython.cimports.libc.string import memset

from engines.simplify.neighbourhood import SWEPT_VARIABLES

MOST_CONFLICTS = cython.declare(i64, 300)
MOST_SWEPT_VARIABLES = cython.declare(i64, FIRST_VARIABLES << MOST_DOUBLINGS)


@cython.cfunc
def sweep_variables(s: Core, helper: Helper, tick_limit: i64) -> cython.void:
    sweep = cython.declare(Sweep[1])
    memset(sweep, 0, cython.sizeof(Sweep))
    sweep.around.places = allocate_words(s.variables)
    sweep.tick_limit = tick_limit
    helper.passes += renew_pass(s, SWEEP_DUE)
    keys = cython.declare(Keys[1])
    memset(keys, 0, cython.sizeof(Keys))
    for variable in range(s.variables):
        plain = occurrence_count(s.lists, positive(variable))
        negated = occurrence_count(s.lists, positive(variable) + 1)
        if not (plain and negated):
            s.roster.flags[variable] &= ~SWEEP_DUE
        elif s.roster.flags[variable] & SWEEP_DUE:
            push_key(keys, plain + negated, variable)
    sort_keys(keys)
    for index in reversed(range(keys.size)):
        push(sweep.schedule, item_at(keys, index))
    release_keys(keys)
    while sweep.schedule.size and has_budget(s, tick_limit) and not s.refuted:
        variable = pop(sweep.schedule)
        if s.roster.flags[variable] & SWEEP_DUE:
            s.roster.flags[variable] &= ~SWEEP_DUE
            sweep_around(s, helper, sweep, variable)
    release(sweep.around.places)
    release_stack(sweep.around.members)
    release_stack(sweep.around.offsets)
    release_stack(sweep.around.literals)
    release_stack(sweep.schedule)
    release_stack(sweep.candidates)
    release_stack(sweep.histories)
    release_stack(sweep.equivalences)
    release_stack(sweep.clause)


@cython.cfunc
def sweep_around(s: Core, helper: Helper, sweep: SweepRef, centre: Variable) -> cython.void:
    gather(s, helper, sweep.around, centre)
    sweep.candidates.size = sweep.histories.size = sweep.equivalences.size = 0
    if find_model(s, helper, sweep, NONE, NONE) == SATISFIABLE:
        # The centre and its nearest neighbours end up on top.
        for variable in reversed(range(helper.variables)):
            push(sweep.candidates, with_sign(variable, helper.trail.values[positive(variable)]))
            push(sweep.histories, 0)
        refine(s, helper, sweep)
    while sweep.candidates.size and s.count.ticks < sweep.tick_limit and not helper.refuted:
        settle_top_candidate(s, helper, sweep)
    dissolve(s, helper, sweep.around)
    for index in range(0, sweep.equivalences.size, 2):
        pair = sweep.equivalences.data + index
        merge_into(s, sweep, pair[0], pair[1])
    propagate_connected(s)


@cython.cfunc
def find_model(s: Core, helper: Helper, sweep: SweepRef, first: Literal, second: Literal) -> Status:
    before = helper.count.ticks
    draw_phases(helper)
    status = solve_assuming(helper, first, second, MOST_CONFLICTS, before + NONE)
    s.count.ticks += 1 + (helper.count.ticks - before) // 2
    if status == SATISFIABLE and sweep.candidates.size:
        refine(s, helper, sweep)
    return status


@cython.cfunc
def draw_phases(helper: Helper) -> cython.void:
    backtrack(helper, 0)
    bits: u64 = 0
    for variable in range(helper.variables):
        if variable % 64 == 0:
            bits = random_bits(helper.random)
        helper.phases.saved[variable] = 1 if (bits >> (variable % 64)) & 1 else -1


@cython.cfunc
def refine(s: Core, helper: Helper, sweep: SweepRef) -> cython.void:
    """Splits classes by the helper's model, and drops candidates that could be flipped in it."""
    values, relied_on = helper.trail.values, helper.marked
    true_literals: u32 = 0
    last_true: Literal = 0
    for word in sweep.around.literals.data[: sweep.around.literals.size]:
        if word == NONE:
            relied_on[last_true] |= true_literals == 1
            true_literals = 0
        else:
            true_literals += values[word] > 0
            last_true = word if values[word] > 0 else last_true
    s.count.ticks += sweep.around.literals.size // 16
    stamp = cython.cast(u32, random_bits(helper.random)) | 1
    kept: i64 = 0
    for literal in sweep.candidates.data[: sweep.candidates.size]:
        if relied_on[literal] or relied_on[negate(literal)]:
            sweep.candidates.data[kept] = literal
            kept += 1
            if values[literal] < 0:
                sweep.histories.data[variable_of(literal)] += stamp
    sweep.candidates.size = kept
    memset(relied_on, 0, 2 * helper.variables)


@cython.cfunc
def settle_top_candidate(s: Core, helper: Helper, sweep: SweepRef) -> cython.void:
    """Removes a candidate, or finds a model that splits its class."""
    candidates, histories = sweep.candidates, sweep.histories.data
    top = candidates.data[candidates.size - 1]
    if not histories[variable_of(top)]:
        if find_model(s, helper, sweep, negate(top), NONE) != SATISFIABLE:
            pop(candidates)
        return
    place = candidates.size - 2
    while place >= 0 and histories[variable_of(candidates.data[place])] != histories[top >> 1]:
        place -= 1
    s.count.ticks += candidates.size // 32
    if place < 0:
        pop(candidates)
        return
    twin = candidates.data[place]
    status = exclude(s, helper, sweep, top, negate(twin))
    if status == UNSATISFIABLE:
        status = exclude(s, helper, sweep, negate(top), twin)
    if status == UNSATISFIABLE:
        push(sweep.equivalences, global_literal(sweep.around, twin))
        push(sweep.equivalences, global_literal(sweep.around, top))
    if status != SATISFIABLE:
        candidates.data[place] = candidates.data[candidates.size - 2]
        candidates.data[candidates.size - 2] = top
        candidates.size -= 1


@cython.cfunc
def exclude(s: Core, helper: Helper, sweep: SweepRef, first: Literal, second: Literal) -> Status:
    """Tries to prove that `first` and `second` are never both true."""
    status = find_model(s, helper, sweep, first, second)
    if status == UNSATISFIABLE:
        pair = cython.declare(Literal[2])
        pair[0], pair[1] = negate(first), negate(second)
        log_added(helper, pair, 2)
    return status


@cython.cfunc
def merge_into(s: Core, sweep: SweepRef, leaving: Literal, staying: Literal) -> cython.void:
    """Rewrites the connected clauses at once, so that the next neighbourhoods see further."""
    s.statistics[SWEPT_VARIABLES] += 1
    pair = cython.declare(Literal[2])
    for sign in range(2):
        old, new = leaving ^ sign, staying ^ sign
        # Leave this clause unconnected, or sweeping would find it again. Substitution will use it.
        pair[0], pair[1] = negate(old), new
        store_clause(s.arena, pair, 2, False, 0)
        occurrences = occurrences_of(s.lists, old)
        for occurrence in occurrences.data[: occurrences.size]:
            clause = live_clause(s.arena, occurrence)
            # No neighbourhood has room for a longer clause, so that can wait for substitution.
            if clause and clause.size <= MOST_SWEPT_VARIABLES and not s.refuted:
                sweep.clause.size = 0
                for literal in literals_in(clause)[: clause.size]:
                    push(sweep.clause, new if literal == old else literal)
                derive_clause(s, sweep.clause)
                discard_clause(s, clause_at(s.arena, occurrence.clause))
        occurrences.size = 0
    s.roster.flags[variable_of(staying)] |= SWEEP_DUE
    push(sweep.schedule, variable_of(staying))
