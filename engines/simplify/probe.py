"""Failed-literal probing: a literal whose propagation ends in conflict is false."""

import cython
from cython.cimports.engines.core.arena import BINARY
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.lists import ListsRef, watches_of
from cython.cimports.engines.core.pacing import has_budget
from cython.cimports.engines.core.propagate import propagate, propagate_units
from cython.cimports.engines.core.state import PROBE_DUE, Core
from cython.cimports.engines.core.variables import renew_pass
from cython.cimports.engines.learning.analyse import analyse, learn
from cython.cimports.engines.learning.analysis import AnalysisRef
from cython.cimports.engines.native import Literal, i64, negate, positive, u32
from cython.cimports.engines.structures.memory import allocate_words, release

from engines.statistics import slot_of

FAILED_LITERALS = cython.declare(cython.int, slot_of("failed_literals"))


@cython.cfunc
def probe_literals(s: Core, analysis: AnalysisRef, tick_limit: i64) -> cython.void:
    """Needs watched clauses. Goes on from where the last call ran out of budget."""
    renew_pass(s, PROBE_DUE)
    # A literal implied by a probe without conflict cannot fail either, until there is a new unit.
    held_at = allocate_words(2 * s.variables)
    for roots_only in (True, False):
        for variable in reversed(range(s.variables)):
            if not has_budget(s, tick_limit) or s.refuted:
                break
            if not s.roster.flags[variable] & PROBE_DUE:
                continue
            plain = implies_by_binary(s.lists, positive(variable))
            negated = implies_by_binary(s.lists, negate(positive(variable)))
            if roots_only and plain == negated:
                continue
            s.roster.flags[variable] &= ~PROBE_DUE
            if plain:
                probe(s, analysis, positive(variable), held_at)
            if negated:
                probe(s, analysis, negate(positive(variable)), held_at)
    release(held_at)


@cython.cfunc
def implies_by_binary(lists: ListsRef, literal: Literal) -> cython.bint:
    watches = watches_of(lists, negate(literal))
    for current in watches.data[: watches.size]:
        if current.clause == BINARY:
            return True
    return False


@cython.cfunc
def probe(
    s: Core, analysis: AnalysisRef, literal: Literal, held_at: cython.pointer[u32]
) -> cython.void:
    trail = s.trail
    while not (s.refuted or trail.values[literal] or held_at[literal] == trail.units + 1):
        decide(s, literal)
        conflict = propagate(s)
        if conflict:
            s.statistics[FAILED_LITERALS] += 1
            if analyse(s, analysis, conflict):
                learn(s, analysis)
            propagate_units(s)
        else:
            for implied in trail.literals[trail.levels[1].start : trail.size]:
                held_at[implied] = trail.units + 1
            backtrack(s, 0)
