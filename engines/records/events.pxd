# What an engine records for a trace. An event is its kind, a number, DIMACS literals, and 0.
# The comment on each kind gives the meaning of the number and then of the literals.

from engines.native cimport i32, u32
from engines.structures.memory cimport Stack, push

cdef enum EventKind:
    DECISION = 1  # the level; the literal
    PROPAGATION  # the level; the literal, then the rest of its reason
    ROOT_UNIT  # 0; as for PROPAGATION, but the reason may be missing
    CONFLICT  # the level; the clause
    LEARNED  # the level jumped to; the clause, asserting literal first
    RESTART  # the level kept
    SECOND_SIGN  # the level returned to; the literal
    HARMLESS  # the level; a pure or autarkic literal
    FAILED_TRIAL  # the level; the literal
    PARTS  # how many
    ELIMINATED  # the count of resolvents; the variable
    SIMPLIFIED  # the variables left
    TRY  # the falsified clauses; the assignment
    FLIP  # the falsified clauses; the literal
    IMPORTED  # the level jumped to; the clause


cdef inline void emit(Stack* events, EventKind kind, u32 number) noexcept:
    """Begins an event. Its literals and a 0 must follow."""
    push(events, kind)
    push(events, number)


cdef inline void emit_one(Stack* events, EventKind kind, u32 number, i32 literal) noexcept:
    """Records a whole event with one literal, or with none if `literal` is 0."""
    emit(events, kind, number)
    if literal:
        push(events, literal)
    push(events, 0)
