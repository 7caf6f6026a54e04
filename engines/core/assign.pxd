# Putting a literal on the trail.

from engines.core.lists cimport prefetch_list
from engines.core.numbering cimport outer_literal
from engines.core.proving cimport log_added
from engines.core.state cimport Core
from engines.core.tracing cimport trace_implied
from engines.core.trail cimport UNMARKED, Assignment, Trail
from engines.native cimport NONE, Literal, negate, require, u32, variable_of
from engines.structures.memory cimport push


cdef inline void assign(Core s, Literal literal, u32 level, u32 reason) noexcept:
    cdef Trail* trail = s.trail
    require(not trail.values[literal])
    if not level:
        trail.units += 1
        if s.events:
            trace_implied(s, literal, 0, reason)
        reason = NONE
        # The proof needs the unit itself, since its reason clause will be deleted.
        trail.literals[trail.size] = literal
        log_added(s, trail.literals + trail.size, 1)
        if s.exports.started:
            push(s.exports.facts, outer_literal(s.numbering, literal))
            push(s.exports.facts, NONE)
    trail.assignments[variable_of(literal)] = Assignment(level, reason, <u32>trail.size, UNMARKED)
    trail.literals[trail.size] = literal
    trail.size += 1
    prefetch_list(s.lists, negate(literal))
    trail.values[literal] = 1
    trail.values[negate(literal)] = -1


cdef inline void decide(Core s, Literal literal) noexcept:
    cdef Trail* trail = s.trail
    trail.level += 1
    trail.levels[trail.level].decision = literal
    trail.levels[trail.level].start = trail.size
    assign(s, literal, trail.level, NONE)
