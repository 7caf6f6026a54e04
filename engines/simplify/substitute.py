"""Equivalent-literal substitution: each cycle of binary implications becomes one literal."""

import cython
from cython.cimports.engines.core.arena import ClauseRef, first_clause, literals_in, next_clause
from cython.cimports.engines.core.attach import detach_clauses
from cython.cimports.engines.core.clauses import (
    add_unit,
    discard_clause,
    list_binaries,
    normalise,
    replace_literals,
)
from cython.cimports.engines.core.export import export_fact
from cython.cimports.engines.core.lists import DETACHED, WATCHING, empty_lists
from cython.cimports.engines.core.numbering import note_alias
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.core.reconstruction import save_clause
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.variables import remove_variable
from cython.cimports.engines.native import (
    Literal,
    Literals,
    Variable,
    i64,
    negate,
    positive,
    sign_of,
    variable_of,
)
from cython.cimports.engines.structures.clause_table import ClauseTable, release_table
from cython.cimports.engines.structures.components import find_components
from cython.cimports.engines.structures.memory import (
    Stack,
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
)
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

SUBSTITUTED_VARIABLES = cython.declare(cython.int, slot_of("substituted_variables"))


@cython.cfunc
def substitute_equivalents(s: Core) -> cython.bint:
    """Works in any mode. If it substitutes anything, returns True and leaves clauses detached."""
    representatives = allocate_words(2 * s.variables)
    found = choose_representatives(s, representatives)
    if found and not s.refuted:
        if s.lists.mode == WATCHING:
            detach_clauses(s)
        empty_lists(s.lists, s.variables, DETACHED)
        pair = cython.declare(Literal[2])
        for variable in range(s.variables):
            literal = positive(variable)
            if representatives[literal] != literal:
                pair[0], pair[1] = literal, negate(representatives[literal])
                save_clause(s.reconstruction, s.numbering, literal, pair, 2)
                if s.numbering.tracks_images:
                    note_alias(s.numbering, variable, representatives[literal])
                    share_equivalence(s, literal, representatives[literal])
                pass_on_fixed_phase(s, variable, representatives[literal])
                remove_variable(s, negate(literal))
                s.statistics[SUBSTITUTED_VARIABLES] += 1
        rewrite_clauses(s, representatives)
        s.count.ticks += s.arena.words.size // 4
    release(representatives)
    return found


@cython.cfunc
@cython.inline
def pass_on_fixed_phase(s: Core, variable: Variable, representative: Literal) -> cython.void:
    if s.phases.wanted[variable]:
        wanted = s.phases.wanted[variable] * sign_of(representative)
        s.phases.wanted[variable_of(representative)] = wanted


@cython.cfunc
def share_equivalence(s: Core, literal: Literal, representative: Literal) -> cython.void:
    """Exports an equivalence. The proof keeps it for good, since others and cubes rely on it."""
    pair = cython.declare(Literal[2])
    for sign in range(2):
        pair[0], pair[1] = literal ^ sign, negate(representative) ^ sign
        log_added(s, pair, 2)
        if s.exports.size:
            export_fact(s, pair[0], pair[1])


@cython.cfunc
def choose_representatives(s: Core, representatives: Literals) -> cython.bint:
    binaries = cython.declare(ClauseTable[1])
    memset(binaries, 0, cython.sizeof(ClauseTable))
    list_binaries(s, binaries)
    components = allocate_words(2 * s.variables)
    find_components(binaries, s.variables, components)
    s.count.ticks += s.variables + binaries.clauses
    release_table(binaries)
    # The lowest literal of a component is the negation of the lowest in its mirror image.
    lowest = allocate_words(2 * s.variables + 1)
    literals: i64 = 2 * s.variables
    for literal in reversed(range(literals)):
        lowest[components[literal]] = literal
    found: cython.bint = False
    for literal in range(2 * s.variables):
        representatives[literal] = lowest[components[literal]]
        found |= representatives[literal] != literal
        if components[literal] == components[negate(literal)] and not s.refuted:
            add_unit(s, literal)
            s.refuted = True
    release(components)
    release(lowest)
    return found


@cython.cfunc
def rewrite_clauses(s: Core, representatives: Literals) -> cython.void:
    """Discards the binary clauses of the equivalences last, since they justify every rewrite."""
    rewritten = cython.declare(Stack[1])
    memset(rewritten, 0, cython.sizeof(Stack))
    for last in range(2):
        clause = first_clause(s.arena)
        while clause and not s.refuted:
            literals = literals_in(clause)
            if clause.size == 2 and (
                representatives[literals[0]] == negate(representatives[literals[1]])
            ):
                if last:
                    discard_clause(s, clause)
            elif not last:
                rewrite_clause(s, clause, representatives, rewritten)
            clause = next_clause(s.arena, clause)
    release_stack(rewritten)


@cython.cfunc
def rewrite_clause(
    s: Core, clause: ClauseRef, representatives: Literals, rewritten: StackRef
) -> cython.void:
    rewritten.size = 0
    changed: cython.bint = False
    for literal in literals_in(clause)[: clause.size]:
        push(rewritten, representatives[literal])
        changed |= representatives[literal] != literal
    if changed and normalise(s, rewritten):
        replace_literals(s, clause, rewritten)
    elif changed:
        discard_clause(s, clause)
