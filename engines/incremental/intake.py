"""Takes the caller's variables and clauses into a search that is under way."""

import cython
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import add_clause
from cython.cimports.engines.core.numbering import next_name, outer_count
from cython.cimports.engines.core.state import FACTOR_DUE, SUBSUME_DUE
from cython.cimports.engines.core.translate import FITS, SATISFIED, translate
from cython.cimports.engines.core.variables import add_variable, reserve_variables
from cython.cimports.engines.incremental.intake import IntakeRef, Words, outer_of
from cython.cimports.engines.native import NONE, i64, name_of, require, variable_of
from cython.cimports.engines.simplify.archive import recall, restore_recalled
from cython.cimports.engines.structures.memory import StackRef, allocate_words, push, release
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)
from cython.cimports.libc.string import memcpy, memset


@cython.cfunc
def meet_variables(s: Search, intake: IntakeRef, words: Words, size: i64) -> cython.void:
    """Adds the unknown variables among `words`, and revives the eliminated ones. Skips zeros."""
    unknown = cython.declare(Keys[1])
    memset(unknown, 0, cython.sizeof(Keys))
    before, recalled = s.variables, False
    for index in range(size):
        name = name_of(words[index])
        if name >= intake.capacity:
            make_room_for(intake, name)
        number = intake.numbers[name]
        if name and not number:
            intake.numbers[name] = NONE
            push_key(unknown, name, name)
        elif name and number != NONE and s.reconstruction.archive.size:
            recalled |= recall(s, number - 1)
    if recalled:
        restore_recalled(s, intake.restored)
    # Add them in the order of their names, since an encoder numbers related variables together.
    sort_keys(unknown)
    if s.variables + unknown.size >= s.roster.capacity:
        reserve_variables(s, s.variables + max(unknown.size, s.variables // 4) + 8)
    for index in range(unknown.size):
        add_variable(s, next_name(s.numbering, cython.NULL))
        intake.numbers[item_at(unknown, index)] = outer_count(s.numbering)
        while intake.names.size < outer_count(s.numbering) - 1:
            push(intake.names, 0)
        push(intake.names, item_at(unknown, index))
    release_keys(unknown)
    if s.variables > before:
        s.rule.widen(s.variables, s.roster.capacity, s.trail.values)
        if s.settings.mode_switching:
            s.idle_rule.widen(s.variables, s.roster.capacity, s.trail.values)
    s.numbering.common = outer_count(s.numbering)
    if recalled:
        add_restored(s, intake)


@cython.cfunc
def make_room_for(intake: IntakeRef, name: i64) -> cython.void:
    """Grows `numbers` by a fresh allocation, whose untouched pages are free if names are sparse."""
    numbers = allocate_words(2 * name + 64)
    if intake.numbers:
        memcpy(numbers, intake.numbers, 4 * intake.capacity)
    release(intake.numbers)
    intake.numbers, intake.capacity = numbers, 2 * name + 64


@cython.cfunc
def add_restored(s: Search, intake: IntakeRef) -> cython.void:
    backtrack(s, 0)
    for word in intake.restored.data[: intake.restored.size]:
        if word == NONE:
            add_outer(s, intake.clause)
        else:
            push(intake.clause, word)
    intake.restored.size = 0


@cython.cfunc
def take_clauses(s: Search, intake: IntakeRef, words: Words, size: i64) -> cython.void:
    """Adds DIMACS clauses, each ended by 0. The caller must propagate their units."""
    meet_variables(s, intake, words, size)
    backtrack(s, 0)
    for index in range(size):
        if words[index]:
            push(intake.clause, outer_of(intake, words[index]))
        else:
            add_outer(s, intake.clause)


@cython.cfunc
def add_outer(s: Search, clause: StackRef) -> cython.void:
    """Adds a clause of outer literals to the search, and empties `clause`."""
    fit = translate(s, clause)
    require(fit in (FITS, SATISFIED))
    if fit == FITS and not s.refuted:
        add_clause(s, clause)
        for literal in clause.data[: clause.size]:
            s.roster.flags[variable_of(literal)] |= SUBSUME_DUE | FACTOR_DUE
    clause.size = 0


@cython.cfunc
def meet_inputs(s: Search, intake: IntakeRef) -> cython.void:
    """Registers the variables of the formula that the search starts from, if it has one."""
    for outer in range(s.formula.used_variables):
        name = s.formula.names[outer]
        if name >= intake.capacity:
            make_room_for(intake, name)
        intake.numbers[name] = outer + 1
        push(intake.names, name)
