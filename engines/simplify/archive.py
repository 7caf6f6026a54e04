"""Brings eliminated variables back, with their clauses (Fazekas, Biere and Scholl).

A substituted variable never has to come back, since its alias stands for it in any later clause.
"""

import cython
from cython.cimports.engines.core.arena import clause_at, literals_in
from cython.cimports.engines.core.lists import occurrences_of
from cython.cimports.engines.core.numbering import (
    GONE,
    is_gone,
    last_alias,
    outer_literal,
    outer_variable,
)
from cython.cimports.engines.core.state import FROZEN, Core
from cython.cimports.engines.core.variables import revive_variable
from cython.cimports.engines.native import NONE, Variable, i64, positive, u32, variable_of
from cython.cimports.engines.structures.memory import StackRef, push
from cython.cimports.libc.string import memmove

from engines.statistics import slot_of

RESTORED_VARIABLES = cython.declare(cython.int, slot_of("restored_variables"))
# Each elimination leaves resolvents behind, so a variable must not come and go for ever.
MOST_REVIVALS = cython.declare(u32, 8)


@cython.cfunc
def archive_clauses(s: Core, variable: Variable) -> cython.void:
    """Needs connected clauses, and no discarded clause in the variable's lists."""
    archive = s.reconstruction.archive
    push(archive, outer_variable(s.numbering, variable))
    push(archive, 0)
    start = archive.size
    for sign in range(2):
        occurrences = occurrences_of(s.lists, positive(variable) + sign)
        for occurrence in occurrences.data[: occurrences.size]:
            clause = clause_at(s.arena, occurrence.clause)
            for literal in literals_in(clause)[: clause.size]:
                push(archive, outer_literal(s.numbering, literal))
            push(archive, NONE)
    archive.data[start - 1] = archive.size - start


@cython.cfunc
def recall(s: Core, outer: Variable) -> cython.bint:
    """Revives the variable or its alias, if eliminated. `restore_recalled` must then follow."""
    outer = variable_of(last_alias(s.numbering, positive(outer)))
    if s.numbering.images.data[outer] != GONE:
        return False
    revive_variable(s, outer)
    s.phases.saved[s.variables - 1] = 1 if s.reconstruction.values.data[outer] else -1
    revivals = s.reconstruction.revivals
    while revivals.size <= outer:
        push(revivals, 0)
    revivals.data[outer] += 1
    if revivals.data[outer] >= MOST_REVIVALS:
        s.roster.flags[s.variables - 1] |= FROZEN
    s.statistics[RESTORED_VARIABLES] += 1
    return True


@cython.cfunc
def restore_recalled(s: Core, clauses: StackRef) -> cython.void:
    """Appends the recalled variables' clauses for the caller to add, each ended by NONE.

    They are in outer literals, and may recall further variables. Those were eliminated later, so
    one pass over the archive finds them all.
    """
    archive = s.reconstruction.archive
    kept: i64 = 0
    start: i64 = 0
    while start < archive.size:
        entry = archive.data + start
        words: i64 = 2 + entry[1]
        if s.numbering.images.data[entry[0]] == GONE:
            if kept < start:
                memmove(archive.data + kept, entry, 4 * words)
            kept += words
        else:
            for word in entry[2:words]:
                push(clauses, word)
                if word != NONE:
                    recall(s, variable_of(word))
        start += words
    archive.size = kept
    drop_steps_of_revived(s)


@cython.cfunc
def drop_steps_of_revived(s: Core) -> cython.void:
    steps = s.reconstruction.steps
    end: i64 = steps.size
    kept_from: i64 = end
    while end:
        words: i64 = 2 + steps.data[end - 1]
        image = s.numbering.images.data[variable_of(steps.data[end - 2])]
        end -= words
        if is_gone(image):
            kept_from -= words
            if kept_from > end:
                memmove(steps.data + kept_from, steps.data + end, 4 * words)
    steps.size -= kept_from
    memmove(steps.data, steps.data + kept_from, 4 * steps.size)
