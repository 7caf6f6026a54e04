"""Gives variables their numbers (see numbering.pxd), and follows them through renumbering."""

import cython
from cython.cimports.engines.core.numbering import (
    ALIAS,
    ALWAYS,
    GONE,
    NumberingRef,
    fixed_image,
    is_alias,
    last_name,
    outer_count,
    outer_literal,
)
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import (
    Literal,
    Value,
    Variable,
    i64,
    positive,
    require,
    u32,
    variable_of,
)
from cython.cimports.engines.records.proof import ProofRef
from cython.cimports.engines.sharing.link import next_added_number
from cython.cimports.engines.structures.memory import StackRef, push, reserve, resize


@cython.cfunc
def start_numbering(numbering: NumberingRef, formula: Formula) -> cython.void:
    """Allocates nothing. The formula must outlive the numbering."""
    numbering.inputs = numbering.common = formula.used_variables
    numbering.input_names = formula.names
    numbering.last_input_name = formula.variables


@cython.cfunc
def reserve_numbers(numbering: NumberingRef, variables: u32) -> cython.void:
    numbering.outer = cython.cast(cython.pointer[Variable], resize(numbering.outer, variables, 4))


@cython.cfunc
def number_inputs(numbering: NumberingRef) -> cython.void:
    for variable in range(numbering.inputs):
        numbering.outer[variable] = variable


@cython.cfunc
def has_names_left(numbering: NumberingRef) -> cython.bint:
    """Names can run out, since those in a joint proof have gaps and a literal must fit 32 bits."""
    return last_name(numbering) < ALWAYS


@cython.cfunc
def next_name(numbering: NumberingRef, proof: ProofRef) -> i64:
    """Returns a name for an added variable. In a joint proof, no other member gets the same."""
    added: i64 = numbering.added_names.size
    if proof and proof.joint:
        added = next_added_number(proof.joint, added)
    return numbering.last_input_name + 1 + added


@cython.cfunc
def number_added(numbering: NumberingRef, variable: Variable, name: u32) -> cython.void:
    numbering.outer[variable] = outer_count(numbering)
    push(numbering.added_names, name)
    if numbering.tracks_images:
        push(numbering.images, positive(variable))


@cython.cfunc
def number_revived(numbering: NumberingRef, variable: Variable, outer: Variable) -> cython.void:
    require(numbering.images.data[outer] == GONE)
    numbering.outer[variable] = outer
    numbering.images.data[outer] = positive(variable)


@cython.cfunc
def count_all_as_inputs(numbering: NumberingRef) -> cython.void:
    """Makes each variable an input, named by its outer number from 1. Drops the added names."""
    numbering.inputs = numbering.common = numbering.last_input_name = outer_count(numbering)
    numbering.added_names.size = 0


@cython.cfunc
def number_as_part(part: NumberingRef, whole: NumberingRef, members: StackRef) -> cython.void:
    """Variable v of `part` is `members[v]` of `whole`, until either adds a variable."""
    for variable in range(members.size):
        part.outer[variable] = whole.outer[members.data[variable]]
    # The part only borrows this stack, and must neither grow nor release it.
    part.added_names[0] = whole.added_names[0]


@cython.cfunc
def track_images(numbering: NumberingRef) -> cython.void:
    """Enables `image_of`, from outer literals to inner ones. Call it before any renumbering."""
    numbering.tracks_images = True
    reserve(numbering.images, numbering.inputs)
    for variable in range(numbering.inputs):
        push(numbering.images, positive(variable))


@cython.cfunc
def note_alias(numbering: NumberingRef, variable: Variable, representative: Literal) -> cython.void:
    require(variable_of(representative) != variable)
    numbering.images.data[numbering.outer[variable]] = ALIAS | outer_literal(
        numbering, representative
    )


@cython.cfunc
def move_number(numbering: NumberingRef, variable: Variable, successor: Variable) -> cython.void:
    """A renumbering calls this or `retire_number` for each variable, in ascending order."""
    require(successor <= variable)
    if numbering.tracks_images:
        numbering.images.data[numbering.outer[variable]] = positive(successor)
    numbering.outer[successor] = numbering.outer[variable]


@cython.cfunc
def retire_number(numbering: NumberingRef, variable: Variable, value: Value) -> cython.void:
    """Records that the variable is fixed to `value`, or removed if `value` is 0."""
    if not numbering.tracks_images:
        return
    image = numbering.images.data + numbering.outer[variable]
    if value:
        image[0] = fixed_image(value)
    elif not is_alias(image[0]):
        image[0] = GONE
