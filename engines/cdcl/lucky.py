"""Lucky phases: some formulas are solved by deciding all variables in order, with one sign."""

import cython
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import Value, i64, negate, with_sign

from engines.statistics import slot_of

LUCKY_TRIES = cython.declare(cython.int, slot_of("lucky_tries"))
# Each flip may undo a long propagation, so an attempt needs a budget.
SPARE_LUCKY_TICKS = cython.declare(i64, 2_000_000)
LUCKY_TICKS_A_WORD = cython.declare(i64, 10)


@cython.cfunc
def try_lucky_phases(s: Core) -> cython.void:
    """Needs level 0, fully propagated. If an attempt succeeds, its model stays on the trail."""
    s.guided = False
    for attempt in range(4):
        s.statistics[LUCKY_TRIES] += 1
        announce_work(s, 4 * s.variables)
        if assign_all(s, -1 if attempt & 1 else 1, attempt >= 2):
            break
        backtrack(s, 0)
    s.guided = True


@cython.cfunc
def assign_all(s: Core, sign: Value, backwards: cython.bint) -> cython.bint:
    """Flips a decision that leads to a conflict, and returns False if the flip fails too."""
    words: i64 = s.arena.words.size + s.lists.total + s.variables
    tick_limit = s.count.ticks + SPARE_LUCKY_TICKS + LUCKY_TICKS_A_WORD * words
    for step in range(s.variables):
        literal = with_sign(s.variables - 1 - step if backwards else step, sign)
        if s.trail.values[literal]:
            continue
        decide(s, literal)
        if propagate(s):
            backtrack(s, s.trail.level - 1)
            decide(s, negate(literal))
            if propagate(s) or s.count.ticks > tick_limit:
                return False
    return True
