# The present assignment, in the order that it was made.

from libc.string cimport memset

from engines.native cimport NONE, Literal, Literals, Value, i64, u32, variable_of
from engines.structures.memory cimport Stack, push

cdef struct Assignment:
    u32 level
    u32 reason  # see reasons.pxd
    u32 position  # on the trail
    u32 mark

ctypedef Assignment* AssignmentRef

# Every variable is UNMARKED between two walks over the reasons.
cdef enum Mark:
    UNMARKED = 0
    SEEN = 1
    REMOVABLE = 2  # implied by the literals of the learned clause
    NEEDED = 4  # found not to be implied by them
    SHRINKING = 8

cdef struct Level:
    Literal decision
    u32 start  # on the trail
    # Only conflict analysis uses the fields below.
    u32 learned  # literals of the learned clause on this level
    u32 earliest  # the least trail position among those
    i64 stamp

cdef struct Trail:
    Value* values  # by literal
    Assignment* assignments  # by variable
    Literals literals
    i64 size
    i64 propagated
    # The trail is in order of level before this position; NONE if all of it is.
    i64 disordered_from
    u32 level
    Level* levels
    i64 units  # variables fixed on level 0

ctypedef Trail* TrailRef


cdef inline Assignment* assignment_of(Trail* trail, Literal literal) noexcept:
    return trail.assignments + variable_of(literal)


cdef inline u32 level_or_top(Trail* trail, Literal literal) noexcept:
    return assignment_of(trail, literal).level if trail.values[literal] else NONE


cdef inline void empty_trail(Trail* trail, u32 variables) noexcept:
    memset(trail.values, 0, 2 * variables)
    trail.size = trail.propagated = trail.units = trail.level = 0

cdef inline void reach(Trail* trail, Stack* reached, Literal literal) noexcept:
    """Marks the variable as SEEN and lists it in `reached`, unless it is marked or fixed."""
    cdef Assignment* assignment = assignment_of(trail, literal)
    if assignment.level and not assignment.mark:
        assignment.mark = SEEN
        push(reached, variable_of(literal))
