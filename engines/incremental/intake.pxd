from engines.native cimport Literal, i32, i64, name_of, positive, u32
from engines.structures.memory cimport Stack

# The caller's variables get their outer numbers as they come, like those that the search adds. So
# the two kinds never collide.
cdef struct Intake:
    u32* numbers  # by name: the outer number plus one, or 0
    i64 capacity
    Stack names[1]  # the caller's name by outer number, or 0; ends at the caller's last variable
    Stack restored[1]  # clauses that wait to be added
    Stack clause[1]

ctypedef Intake* IntakeRef
ctypedef const i32* Words


cdef inline Literal outer_of(Intake* intake, i32 literal) noexcept:
    return positive(intake.numbers[name_of(literal)] - 1) + (literal < 0)
