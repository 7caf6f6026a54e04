from engines.core.numbering cimport Numbering, outer_name
from engines.native cimport Literal, i32, name_of, positive, sign_of, u32, variable_of
from engines.structures.memory cimport Stack

# How the receiver names the writer's variables.
cdef enum Naming:
    OWN_NAMES  # It has the writer's DIMACS names.
    OUTER_NAMES  # It counts the outer numbers from 1.
    LISTED_NAMES  # It has the names in `Writer.listed`.

cdef struct Writer:
    Numbering* numbering
    Stack* words
    Naming naming
    const i32* listed  # by outer number, and 0 for a variable that the receiver lacks
    u32 known  # The receiver lacks the outer numbers from this one on.

ctypedef Writer* WriterRef


cdef inline i32 name_for(Writer* writer, Literal outer) noexcept:
    """Returns the receiver's DIMACS literal, or 0 if it has none."""
    cdef u32 variable = variable_of(outer)
    if variable >= writer.known:
        return 0
    if writer.naming == OWN_NAMES:
        return sign_of(outer) * outer_name(writer.numbering, variable)
    return sign_of(outer) * (writer.listed[variable] if writer.listed else <i32>variable + 1)


cdef inline Literal outer_named(i32 literal) noexcept:
    """Turns a DIMACS literal written with OUTER_NAMES back into an outer literal."""
    return positive(name_of(literal) - 1) + (literal < 0)
