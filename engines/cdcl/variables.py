"""The arrays that are indexed by variable: growing them, and closing their gaps."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.solver import (
    ALIAS,
    ALWAYS,
    ELIMINATE_DUE,
    FACTOR_DUE,
    GONE,
    SUBSUME_DUE,
    Assignment,
    AssignmentRef,
    Level,
    Profile,
    Solver,
    WatchList,
    WatchListRef,
    first_clause,
    is_active,
    literals_in,
    next_clause,
)
from cython.cimports.engines.native import (
    Literals,
    Value,
    Variable,
    i64,
    positive,
    require,
    u8,
    u32,
)
from cython.cimports.engines.sharing.link import take_ticket
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    push,
    release,
    resize,
)
from cython.cimports.libc.string import memset


@cython.cfunc
def widened(s: Solver, array: cython.p_void, capacity: i64, item_size: i64) -> cython.p_void:
    if not s.capacity:
        release(array)
        return allocate(capacity, item_size)
    grown = cython.cast(cython.p_char, resize(array, capacity, item_size))
    memset(grown + s.capacity * item_size, 0, (capacity - s.capacity) * item_size)
    return grown


@cython.cfunc
def reserve_variables(s: Solver, capacity: u32) -> cython.void:
    if capacity < s.capacity:
        return
    # One spare, since there is a level more than there are variables.
    room = capacity + 1
    s.values = cython.cast(cython.pointer[Value], widened(s, s.values, room, 2))
    s.in_clause = cython.cast(cython.pointer[u8], widened(s, s.in_clause, room, 2))
    s.saved_phases = cython.cast(cython.pointer[Value], widened(s, s.saved_phases, room, 1))
    s.trail = cython.cast(Literals, widened(s, s.trail, room, 4))
    s.assignments = cython.cast(
        AssignmentRef, widened(s, s.assignments, room, cython.sizeof(Assignment))
    )
    s.profiles = cython.cast(
        cython.pointer[Profile], widened(s, s.profiles, room, cython.sizeof(Profile))
    )
    s.levels = cython.cast(cython.pointer[Level], widened(s, s.levels, room, cython.sizeof(Level)))
    s.watches = cython.cast(WatchListRef, widened(s, s.watches, room, 2 * cython.sizeof(WatchList)))
    s.capacity = room


@cython.cfunc
def enrol_variable(s: Solver, variable: Variable) -> cython.void:
    """Gives a variable the next outer number, and its first phase."""
    profile = s.profiles + variable
    profile.outer = s.outer_values.size
    profile.flags = ELIMINATE_DUE | SUBSUME_DUE | FACTOR_DUE
    profile.target_phase = profile.best_phase = 0
    s.saved_phases[variable] = 1 if s.settings.first_sign else -1
    push(s.outer_values, 0)


@cython.cfunc
def enrol_input_variables(s: Solver) -> cython.void:
    reserve_variables(s, s.variables)
    for variable in range(s.variables):
        enrol_variable(s, variable)


@cython.cfunc
def add_variable(s: Solver) -> Variable:
    """The arrays may move, and the rules know nothing until `renumber_variables`."""
    if s.variables + 1 >= s.capacity:
        reserve_variables(s, s.variables + s.variables // 4 + 8)
    variable = s.variables
    s.variables += 1
    memset(s.watches + positive(variable), 0, 2 * cython.sizeof(WatchList))
    enrol_variable(s, variable)
    if s.proof and s.proof.hall:
        added = take_ticket(cython.address(s.proof.hall.added_variables))
        push(s.proof.added_names, s.formula.variables + 1 + added)
    return variable


@cython.cfunc
def renumber_variables(s: Solver) -> cython.void:
    """Drops fixed and removed variables, keeping the order of the rest. Needs a clean root."""
    require(not s.level and s.units == s.cleaned_units)
    origins = allocate_words(s.variables)
    renamed = allocate_words(2 * s.variables)
    kept: u32 = 0
    for variable in range(s.variables):
        if s.fates and s.profiles[variable].outer < s.formula.used_variables:
            note_fate(s, variable, kept)
        if is_active(s, variable):
            origins[kept] = variable
            s.profiles[kept] = s.profiles[variable]
            s.saved_phases[kept] = s.saved_phases[variable]
            for sign in range(2):
                renamed[positive(variable) + sign] = positive(kept) + sign
                s.watches[positive(kept) + sign] = s.watches[positive(variable) + sign]
            kept += 1
        else:
            s.outer_values.data[s.profiles[variable].outer] = s.values[positive(variable)] > 0
    memset(s.values, 0, 2 * s.variables)
    s.variables = kept
    s.trail_size = s.propagated = s.units = s.cleaned_units = s.removed = 0
    s.target_size = s.best_size = 0
    rename_literals(s, renamed)
    s.rule.renumber(origins, kept, s.values)
    if s.settings.mode_switching:
        s.idle_rule.renumber(origins, kept, s.values)
    release(origins)
    release(renamed)


@cython.cfunc
def note_fate(s: Solver, variable: Variable, successor: Variable) -> cython.void:
    fate = s.fates + s.profiles[variable].outer
    if is_active(s, variable):
        fate[0] = positive(successor)
    elif s.values[positive(variable)]:
        fate[0] = ALWAYS + (s.values[positive(variable)] < 0)
    elif not fate[0] & ALIAS:
        fate[0] = GONE


@cython.cfunc
def rename_literals(s: Solver, renamed: Literals) -> cython.void:
    for literal in range(2 * s.variables):
        watches = s.watches[literal].data
        for index in range(s.watches[literal].size):
            watches[index].blocker = renamed[watches[index].blocker]
    clause = first_clause(s)
    while clause:
        literals = literals_in(clause)
        for index in range(clause.size):
            literals[index] = renamed[literals[index]]
        clause = next_clause(s, clause)


@cython.cfunc
def renew_pass(s: Solver, flag: cython.int) -> cython.bint:
    """If no active variable has the flag any more, gives it to all and returns True."""
    for variable in range(s.variables):
        if s.profiles[variable].flags & flag and is_active(s, variable):
            return False
    for variable in range(s.variables):
        s.profiles[variable].flags |= flag
    return True
