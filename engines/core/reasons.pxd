# Why a literal is on the trail. Only this file knows how a reason is packed into a word: it is
# NONE for a decision or a root unit, BINARY + the other literal for a binary clause, or else a
# clause's offset in the arena.

from engines.core.arena cimport BINARY, Clause, clause_at, literals_in
from engines.core.state cimport Core
from engines.core.trail cimport Assignment, reach
from engines.native cimport NONE, Literal, Literals, u32
from engines.structures.memory cimport Stack

# The false literals that force an assignment. The implied literal may be among them too.
cdef struct Reason:
    Literals literals
    u32 size
    Clause* clause  # NULL unless the reason is a clause in the arena


cdef inline bint has_reason(Assignment* assignment) noexcept:
    return assignment.reason != NONE


cdef inline u32 binary_reason(Literal other) noexcept:
    return BINARY | other


cdef inline Reason open_reason(Core s, u32 reason) noexcept:
    """A literal that lies outside the arena must be read before the next reason is opened."""
    cdef Clause* clause
    if reason & BINARY:
        s.propagation.binary_reason = reason ^ BINARY
        return Reason(&s.propagation.binary_reason, 1, NULL)
    if reason == NONE:
        return Reason(NULL, 0, NULL)
    clause = clause_at(s.arena, reason)
    return Reason(literals_in(clause), clause.size, clause)


cdef inline Clause* reach_reason(Core s, Stack* reached, Assignment* assignment) noexcept:
    """Takes one step of a walk over the reasons. Returns the clause, if it is in the arena."""
    cdef Reason reason = open_reason(s, assignment.reason)
    cdef Literal literal
    for literal in reason.literals[:reason.size]:
        reach(s.trail, reached, literal)
    return reason.clause
