"""Failed-literal probing: a literal whose propagation ends in conflict is false."""

from __future__ import annotations

import cython
from cython.cimports.engines.cdcl.analyse import learn_from
from cython.cimports.engines.cdcl.backtrack import backtrack
from cython.cimports.engines.cdcl.propagate import propagate, propagate_units
from cython.cimports.engines.cdcl.solver import BINARY, PROBE_DUE, Solver, decide
from cython.cimports.engines.cdcl.variables import renew_pass
from cython.cimports.engines.native import Literal, i64, negate, positive, u32
from cython.cimports.engines.structures.memory import allocate_words, release


@cython.cfunc
def probe_literals(s: Solver, tick_limit: i64) -> cython.void:
    """Needs watched clauses. Goes on from where the last call ran out of budget."""
    renew_pass(s, PROBE_DUE)
    # A literal implied by a probe that held cannot fail, until there is a new unit.
    held_at = allocate_words(2 * s.variables)
    for roots_only in (True, False):
        for variable in reversed(range(s.variables)):
            if s.count.ticks >= tick_limit or s.refuted:
                break
            if not s.profiles[variable].flags & PROBE_DUE:
                continue
            plain = implies_by_binary(s, positive(variable))
            negated = implies_by_binary(s, negate(positive(variable)))
            if roots_only and plain == negated:
                continue
            s.profiles[variable].flags &= ~PROBE_DUE
            if plain:
                probe(s, positive(variable), held_at)
            if negated:
                probe(s, negate(positive(variable)), held_at)
    release(held_at)


@cython.cfunc
def implies_by_binary(s: Solver, literal: Literal) -> cython.bint:
    watches = s.watches + negate(literal)
    for current in watches.data[: watches.size]:
        if current.clause == BINARY:
            return True
    return False


@cython.cfunc
def probe(s: Solver, literal: Literal, held_at: cython.pointer[u32]) -> cython.void:
    while not (s.refuted or s.values[literal] or held_at[literal] == s.units + 1):
        decide(s, literal)
        conflict = propagate(s)
        if conflict:
            s.count.failed_literals += 1
            learn_from(s, conflict)
            propagate_units(s)
        else:
            for implied in s.trail[s.levels[1].start : s.trail_size]:
                held_at[implied] = s.units + 1
            backtrack(s, 0)
