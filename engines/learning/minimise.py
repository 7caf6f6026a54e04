"""Making a learned clause shorter.

Minimisation drops the literals that the others imply. Shrinking (Fleury and Biere) replaces all
that are left on one level by that level's own unique implication point.
"""

import cython
from cython.cimports.engines.core.reasons import has_reason, open_reason
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import (
    NEEDED,
    REMOVABLE,
    SEEN,
    SHRINKING,
    AssignmentRef,
    assignment_of,
)
from cython.cimports.engines.learning.analysis import AnalysisRef
from cython.cimports.engines.native import NONE, Literal, i64, negate, u32, variable_of
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.sorting import item_at, push_key, rank_at, sort_keys

from engines.statistics import slot_of

MINIMISED_LITERALS = cython.declare(cython.int, slot_of("minimised_literals"))
SHRUNK_LITERALS = cython.declare(cython.int, slot_of("shrunk_literals"))
# This limits the recursion, which would otherwise overflow the C stack.
MAX_DEPTH = cython.declare(cython.int, 1000)


@cython.cfunc
def minimise(s: Core, analysis: AnalysisRef) -> cython.void:
    learned = analysis.learned
    kept: i64 = 1
    for literal in learned.data[1 : learned.size]:
        if not follows_from_reason(s, analysis, assignment_of(s.trail, literal), 0):
            learned.data[kept] = literal
            kept += 1
    s.statistics[MINIMISED_LITERALS] += learned.size - kept
    learned.size = kept


@cython.cfunc
@cython.inline
def is_implied(s: Core, analysis: AnalysisRef, literal: Literal, depth: cython.int) -> cython.bint:
    """Whether the learned clause's literals being false forces this one to be false."""
    assignment = assignment_of(s.trail, literal)
    if assignment.mark:
        return not assignment.mark & NEEDED
    if not assignment.level:
        return True
    implied = follows_from_reason(s, analysis, assignment, depth)
    assignment.mark = REMOVABLE if implied else NEEDED
    push(analysis.examined, variable_of(literal))
    return implied


@cython.cfunc
def follows_from_reason(
    s: Core, analysis: AnalysisRef, assignment: AssignmentRef, depth: cython.int
) -> cython.bint:
    # A literal can be implied only if the clause has an earlier literal on the same level.
    level = s.trail.levels + assignment.level
    if not level.learned or assignment.position <= level.earliest:
        return False
    if not has_reason(assignment) or depth > MAX_DEPTH:
        return False
    reason = open_reason(s, assignment.reason)
    s.count.ticks += reason.clause != cython.NULL
    for literal in reason.literals[: reason.size]:
        is_own: cython.bint = assignment_of(s.trail, literal) == assignment
        if not is_own and not is_implied(s, analysis, literal, depth + 1):
            return False
    return True


@cython.cfunc
def shrink(s: Core, analysis: AnalysisRef) -> cython.void:
    """Shrinks the highest level first, since each step relies on the literals of lower levels."""
    trail, learned, keys = s.trail, analysis.learned, analysis.by_level
    size = learned.size
    keys.size = 0
    learned.size = 1
    for literal in learned.data[1:size]:
        level = assignment_of(trail, literal).level
        if trail.levels[level].learned > 1:
            push_key(keys, trail.level - level, literal)
        else:
            push(learned, literal)
    sort_keys(keys)
    start: i64 = 0
    while start < keys.size:
        end = start + 1
        while end < keys.size and rank_at(keys, end) == rank_at(keys, start):
            end += 1
        point: Literal = implication_point(s, analysis, start, end) if end - start > 1 else NONE
        if point == NONE:
            for index in range(start, end):
                push(learned, item_at(keys, index))
        else:
            push(learned, point)
            if not assignment_of(trail, point).mark & SEEN:
                assignment_of(trail, point).mark = SEEN
                push(analysis.touched, variable_of(point))
        start = end
    s.statistics[SHRUNK_LITERALS] += size - learned.size


@cython.cfunc
def implication_point(s: Core, analysis: AnalysisRef, start: i64, end: i64) -> Literal:
    """Returns the false literal that can replace `by_level[start:end]`, of one level, or NONE."""
    trail, keys = s.trail, analysis.by_level
    level = assignment_of(trail, item_at(keys, start)).level
    position: u32 = 0
    analysis.shrinking.size = 0
    for index in range(start, end):
        take_in(s, analysis, item_at(keys, index), level)
        position = max(position, assignment_of(trail, item_at(keys, index)).position)
    point: Literal = NONE
    resolved: i64 = 0
    while True:
        assignment = assignment_of(trail, trail.literals[position])
        if assignment.mark & SHRINKING:
            if resolved + 1 == analysis.shrinking.size:
                point = negate(trail.literals[position])
                break
            if not take_in_reason(s, analysis, assignment):
                break
            resolved += 1
        position -= 1
    for variable in analysis.shrinking.data[: analysis.shrinking.size]:
        trail.assignments[variable].mark &= ~SHRINKING
    return point


@cython.cfunc
@cython.inline
def take_in(s: Core, analysis: AnalysisRef, literal: Literal, level: u32) -> cython.bint:
    """Marks a literal on `level`. Returns False for a lower one that the clause does not imply."""
    assignment = assignment_of(s.trail, literal)
    if assignment.level != level:
        return is_implied(s, analysis, literal, 1)
    if not assignment.mark & SHRINKING:
        assignment.mark |= SHRINKING
        push(analysis.shrinking, variable_of(literal))
    return True


@cython.cfunc
def take_in_reason(s: Core, analysis: AnalysisRef, assignment: AssignmentRef) -> cython.bint:
    reason = open_reason(s, assignment.reason)
    s.count.ticks += reason.clause != cython.NULL
    for literal in reason.literals[: reason.size]:
        if not take_in(s, analysis, literal, assignment.level):
            return False
    return True
