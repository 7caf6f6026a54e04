# A variable has three numbers, and only this module turns one into another.
#
#   inner   Indexes the arrays, and is what clauses hold. Renumbering closes its gaps.
#   outer   Never changes: first the variables that occur in the input, as its `Formula` counts
#           them, then the added ones. Shared clauses, shared phases and models use these.
#   name    The DIMACS number, for proofs, traces and handovers.

from engines.native cimport (
    Literal, Value, Variable, i32, i64, is_negative, positive, sign_of, u32, variable_of,
)
from engines.records.proof cimport Proof
from engines.structures.memory cimport Stack

# The image of an outer literal is what has become of it: an inner literal, one of these, or
# ALIAS + the outer literal that was substituted for it. Flipping the lowest bit negates each.
cdef enum:
    ALWAYS = 0x40000000
    NEVER = 0x40000001
    GONE = 0x40000002

cdef extern from *:
    const u32 ALIAS "0x80000000u"

cdef struct Numbering:
    Variable* outer  # by inner variable
    u32 inputs  # the outer numbers below this are the input's
    u32 common  # the outer numbers below this mean the same to other members
    const i32* input_names
    i64 last_input_name  # a header may declare variables that never occur
    Stack added_names[1]
    bint tracks_images
    Stack images[1]  # of each outer variable's positive literal

ctypedef Numbering* NumberingRef

cdef bint has_names_left(Numbering* numbering) noexcept
cdef i64 next_name(Numbering* numbering, Proof* proof) noexcept
cdef void count_all_as_inputs(Numbering* numbering) noexcept
cdef void number_as_part(Numbering* part, Numbering* whole, Stack* members) noexcept
cdef void track_images(Numbering* numbering) noexcept
cdef void note_alias(Numbering* numbering, Variable variable, Literal representative) noexcept
cdef void retire_number(Numbering* numbering, Variable variable, Value value) noexcept


cdef inline bint is_present(u32 image) noexcept:
    """Returns whether the image is an inner literal."""
    return image < ALWAYS


cdef inline bint is_fixed(u32 image) noexcept:
    return image == ALWAYS or image == NEVER


cdef inline bint is_gone(u32 image) noexcept:
    """Returns whether the variable was eliminated or substituted."""
    return image >= GONE


cdef inline bint is_alias(u32 image) noexcept:
    return image >= ALIAS


cdef inline Literal alias_in(u32 image) noexcept:
    return image ^ ALIAS


cdef inline u32 fixed_image(Value value) noexcept:
    return ALWAYS + (value < 0)


cdef inline Variable outer_variable(Numbering* numbering, Variable variable) noexcept:
    return numbering.outer[variable]


cdef inline Literal outer_literal(Numbering* numbering, Literal literal) noexcept:
    return positive(numbering.outer[variable_of(literal)]) + is_negative(literal)


cdef inline void number_as_input(Numbering* part, Variable variable, Variable input) noexcept:
    part.outer[variable] = input


cdef inline bint is_input(Numbering* numbering, Variable variable) noexcept:
    return numbering.outer[variable] < numbering.inputs


cdef inline u32 outer_count(Numbering* numbering) noexcept:
    return numbering.inputs + numbering.added_names.size


cdef inline i32 outer_name(Numbering* numbering, Variable outer) noexcept:
    if outer < numbering.inputs:
        return numbering.input_names[outer]
    return numbering.added_names.data[outer - numbering.inputs]


cdef inline i32 public_name(Numbering* numbering, Literal literal) noexcept:
    return outer_name(numbering, numbering.outer[variable_of(literal)])


cdef inline i32 public_literal(Numbering* numbering, Literal literal) noexcept:
    return sign_of(literal) * public_name(numbering, literal)


cdef inline i64 last_name(Numbering* numbering) noexcept:
    cdef Stack* added = numbering.added_names
    return added.data[added.size - 1] if added.size else numbering.last_input_name


cdef inline bint was_substituted(Numbering* numbering, Literal outer) noexcept:
    return is_alias(numbering.images.data[variable_of(outer)])


cdef inline u32 image_of(Numbering* numbering, Literal outer) noexcept:
    """Follows aliases, and returns an inner literal, ALWAYS, NEVER, or GONE of either sign."""
    cdef u32 image = ALIAS | outer
    while is_alias(image):
        image = numbering.images.data[variable_of(alias_in(image))] ^ is_negative(image)
    return image

cdef inline Literal last_alias(Numbering* numbering, Literal outer) noexcept:
    while was_substituted(numbering, outer):
        outer = alias_in(numbering.images.data[variable_of(outer)]) ^ is_negative(outer)
    return outer
