"""Decides the assumptions, and finds those that are to blame when one of them is false."""

import cython
from cython.cimports.engines.cdcl.assume import forget_undone, is_assuming
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.numbering import NEVER, image_of, is_gone, is_present
from cython.cimports.engines.core.propagate import propagate
from cython.cimports.engines.core.reasons import has_reason, reach_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.tracing import trace_literal
from cython.cimports.engines.core.trail import UNMARKED, assignment_of, reach
from cython.cimports.engines.native import NONE, i64, require, u32
from cython.cimports.engines.records.events import DECISION
from cython.cimports.engines.structures.memory import Stack, pop, push
from cython.cimports.libc.string import memset


@cython.cfunc
def assume_next(s: Core) -> cython.bint:
    """Decides the next unassigned assumption. At a false one, finds a core and returns False."""
    assumptions = s.assumptions
    forget_undone(s)
    while assumptions.next < assumptions.literals.size:
        literal: u32 = image_of(s.numbering, assumptions.literals.data[assumptions.next])
        require(not is_gone(literal) or assumptions.cubed > 0)
        if literal == NEVER or (is_present(literal) and s.trail.values[literal] < 0):
            find_core(s)
            return False
        assumptions.next += 1
        if is_present(literal) and not s.trail.values[literal]:
            push(assumptions.decided, assumptions.next - 1)
            decide(s, literal)
            if s.events:
                trace_literal(s, DECISION, s.trail.level, literal)
            break
    return True


@cython.cfunc
def assume_all(s: Core) -> cython.bint:
    """Decides all assumptions, for a look before the search. Returns False at a conflict."""
    while is_assuming(s):
        if not assume_next(s) or propagate(s):
            s.assumptions.core.size = 0
            return False
    return True


@cython.cfunc
def own_assumptions(s: Core) -> cython.void:
    """Copies the assumptions that the search has borrowed, so that they can change."""
    borrowed = s.assumptions.literals[0]
    memset(s.assumptions.literals, 0, cython.sizeof(Stack))
    for literal in borrowed.data[: borrowed.size]:
        push(s.assumptions.literals, literal)


@cython.cfunc
def keep_assumptions(s: Core, kept: i64) -> cython.void:
    """Drops all but the first assumptions, and all levels but theirs."""
    assumptions, decided = s.assumptions, s.assumptions.decided
    forget_undone(s)
    level: i64 = decided.size
    while level and decided.data[level - 1] >= kept:
        level -= 1
    backtrack(s, level)
    forget_undone(s)
    assumptions.next = min(assumptions.next, kept)
    assumptions.literals.size, assumptions.core.size = kept, 0


@cython.cfunc
def find_core(s: Core) -> cython.void:
    """Follows the reasons back to the decisions, all of which are assumptions."""
    assumptions, trail, reached = s.assumptions, s.trail, s.cleaning.rest
    place = first_falsified(s)
    push(assumptions.core, place)
    failed: u32 = image_of(s.numbering, assumptions.literals.data[place])
    reached.size = 0
    if is_present(failed):
        reach(trail, reached, failed)
    done: i64 = 0
    while done < reached.size:
        assignment = trail.assignments + reached.data[done]
        done += 1
        if has_reason(assignment):
            reach_reason(s, reached, assignment)
        else:
            push(assumptions.core, assumptions.decided.data[assignment.level - 1])
    s.count.ticks += reached.size
    while reached.size:
        trail.assignments[pop(reached)].mark = UNMARKED


@cython.cfunc
def first_falsified(s: Core) -> i64:
    """Returns the index of the lowest-level false assumption, which tends to have a small core."""
    assumed = s.assumptions.literals
    first: i64 = s.assumptions.next
    lowest: u32 = NONE
    for place in range(s.assumptions.next, assumed.size):
        literal: u32 = image_of(s.numbering, assumed.data[place])
        if literal == NEVER:
            return place
        is_false: cython.bint = is_present(literal) and s.trail.values[literal] < 0
        if is_false and assignment_of(s.trail, literal).level < lowest:
            first, lowest = place, assignment_of(s.trail, literal).level
    return first
