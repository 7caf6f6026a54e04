"""Adds, removes and renumbers variables, with their entries in every array that they index."""

import cython
from cython.cimports.engines.core.arena import first_clause, literals_in, next_clause
from cython.cimports.engines.core.lists import EitherList, open_lists, watches_of
from cython.cimports.engines.core.numbering import (
    move_number,
    number_added,
    number_inputs,
    number_revived,
    outer_variable,
    reserve_numbers,
    retire_number,
)
from cython.cimports.engines.core.reconstruction import save_clause
from cython.cimports.engines.core.state import (
    ELIMINATE_DUE,
    FACTOR_DUE,
    REMOVED,
    SUBSUME_DUE,
    Core,
    is_active,
)
from cython.cimports.engines.core.trail import Assignment, AssignmentRef, Level, empty_trail
from cython.cimports.engines.native import (
    Literal,
    Literals,
    Value,
    Variable,
    i64,
    positive,
    require,
    u8,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    push,
    release,
    resize,
)
from cython.cimports.libc.string import memset


@cython.cfunc
def widened(s: Core, array: cython.p_void, capacity: i64, item_size: i64) -> cython.p_void:
    before: i64 = s.roster.capacity
    if not before:
        release(array)
        return allocate(capacity, item_size)
    grown = cython.cast(cython.p_char, resize(array, capacity, item_size))
    memset(grown + before * item_size, 0, (capacity - before) * item_size)
    return grown


@cython.cfunc
def reserve_variables(s: Core, capacity: u32) -> cython.void:
    if capacity < s.roster.capacity:
        return
    # Keep one spare entry, since there can be one more level than there are variables.
    room = capacity + 1
    trail, phases = s.trail, s.phases
    trail.values = cython.cast(cython.pointer[Value], widened(s, trail.values, room, 2))
    trail.literals = cython.cast(Literals, widened(s, trail.literals, room, 4))
    trail.assignments = cython.cast(
        AssignmentRef, widened(s, trail.assignments, room, cython.sizeof(Assignment))
    )
    trail.levels = cython.cast(
        cython.pointer[Level], widened(s, trail.levels, room, cython.sizeof(Level))
    )
    phases.saved = cython.cast(cython.pointer[Value], widened(s, phases.saved, room, 1))
    phases.target = cython.cast(cython.pointer[Value], widened(s, phases.target, room, 1))
    phases.best = cython.cast(cython.pointer[Value], widened(s, phases.best, room, 1))
    phases.wanted = cython.cast(cython.pointer[Value], widened(s, phases.wanted, room, 1))
    s.marked = cython.cast(cython.pointer[u8], widened(s, s.marked, room, 2))
    s.roster.flags = cython.cast(cython.pointer[u8], widened(s, s.roster.flags, room, 1))
    s.lists.by_literal = cython.cast(
        cython.pointer[EitherList],
        widened(s, s.lists.by_literal, room, 2 * cython.sizeof(EitherList)),
    )
    reserve_numbers(s.numbering, room)
    s.roster.capacity = room


@cython.cfunc
def enrol_variable(s: Core, variable: Variable) -> cython.void:
    s.roster.flags[variable] = ELIMINATE_DUE | SUBSUME_DUE | FACTOR_DUE
    s.phases.saved[variable] = s.phases.first
    s.phases.target[variable] = s.phases.best[variable] = s.phases.wanted[variable] = 0


@cython.cfunc
def enrol_input_variables(s: Core) -> cython.void:
    reserve_variables(s, s.variables)
    number_inputs(s.numbering)
    for variable in range(s.variables):
        enrol_variable(s, variable)
        push(s.reconstruction.values, 0)


@cython.cfunc
def add_variable(s: Core, name: u32) -> Variable:
    """May move the arrays. The rules learn of the variable only when renumbered or widened."""
    variable = open_variable(s)
    number_added(s.numbering, variable, name)
    push(s.reconstruction.values, 0)
    return variable


@cython.cfunc
def revive_variable(s: Core, outer: Variable) -> cython.void:
    """Works like `add_variable` for an eliminated variable. The caller must add its clauses."""
    number_revived(s.numbering, open_variable(s), outer)


@cython.cfunc
def open_variable(s: Core) -> Variable:
    if s.variables + 1 >= s.roster.capacity:
        reserve_variables(s, s.variables + s.variables // 4 + 8)
    variable = s.variables
    s.variables += 1
    open_lists(s.lists, variable)
    enrol_variable(s, variable)
    return variable


@cython.cfunc
def remove_variable(s: Core, default: Literal) -> cython.void:
    """A model makes `default` true, unless a clause saved just before needs its negation."""
    require(is_active(s, variable_of(default)))
    save_clause(s.reconstruction, s.numbering, default, cython.NULL, 0)
    flag_removed(s, variable_of(default))


@cython.cfunc
def flag_removed(s: Core, variable: Variable) -> cython.void:
    s.roster.flags[variable] |= REMOVED
    s.roster.removed += 1


@cython.cfunc
def renumber_variables(s: Core) -> cython.void:
    """Drops fixed and removed variables, keeping the order of the rest. Needs a clean root."""
    require(not s.trail.level and s.trail.units == s.cleaning.units)
    origins = allocate_words(s.variables)
    renamed = allocate_words(2 * s.variables)
    kept: u32 = 0
    for variable in range(s.variables):
        if is_active(s, variable):
            origins[kept] = variable
            move_variable(s, variable, kept)
            for sign in range(2):
                renamed[positive(variable) + sign] = positive(kept) + sign
            kept += 1
        else:
            value = s.trail.values[positive(variable)]
            s.reconstruction.values.data[outer_variable(s.numbering, variable)] = value > 0
            retire_number(s.numbering, variable, value)
    empty_trail(s.trail, s.variables)
    s.variables = kept
    s.cleaning.units = s.roster.removed = s.phases.target_size = s.phases.best_size = 0
    rename_literals(s, renamed)
    s.renumber_rules(origins)
    release(origins)
    release(renamed)


@cython.cfunc
def move_variable(s: Core, variable: Variable, successor: Variable) -> cython.void:
    move_number(s.numbering, variable, successor)
    s.roster.flags[successor] = s.roster.flags[variable]
    s.phases.saved[successor] = s.phases.saved[variable]
    s.phases.target[successor] = s.phases.target[variable]
    s.phases.best[successor] = s.phases.best[variable]
    s.phases.wanted[successor] = s.phases.wanted[variable]
    for sign in range(2):
        watches = watches_of(s.lists, positive(variable) + sign)
        watches_of(s.lists, positive(successor) + sign)[0] = watches[0]


@cython.cfunc
def rename_literals(s: Core, renamed: Literals) -> cython.void:
    for literal in range(2 * s.variables):
        watches = watches_of(s.lists, literal)
        entries = watches.data
        for index in range(watches.size):
            entries[index].blocker = renamed[entries[index].blocker]
    clause = first_clause(s.arena)
    while clause:
        literals = literals_in(clause)
        for index in range(clause.size):
            literals[index] = renamed[literals[index]]
        clause = next_clause(s.arena, clause)


@cython.cfunc
def renew_pass(s: Core, flag: cython.int) -> cython.bint:
    """If no active variable has the flag any more, gives it to all and returns True."""
    for variable in range(s.variables):
        if s.roster.flags[variable] & flag and is_active(s, variable):
            return False
    for variable in range(s.variables):
        s.roster.flags[variable] |= flag
    return True
