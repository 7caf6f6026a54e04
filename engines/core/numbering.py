"""Gives variables their numbers (see numbering.pxd), and follows them through renumbering."""

from __future__ import annotations

import cython
from cython.cimports.engines.core.numbering import (
    ALIAS,
    ALWAYS,
    GONE,
    NumberingRef,
    has_fate,
    is_input,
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
from cython.cimports.engines.sharing.link import take_ticket
from cython.cimports.engines.structures.memory import StackRef, allocate_words, push, resize


@cython.cfunc
def start_numbering(numbering: NumberingRef, formula: Formula) -> cython.void:
    """Allocates nothing. The formula must outlive the numbering."""
    numbering.inputs = formula.used_variables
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
def number_added(numbering: NumberingRef, variable: Variable, proof: ProofRef) -> cython.void:
    """In a joint proof, its name must be one that no other member has given."""
    added: i64 = numbering.added_names.size
    numbering.outer[variable] = numbering.inputs + added
    if proof and proof.hall:
        added = take_ticket(cython.address(proof.hall.added_variables))
    push(numbering.added_names, numbering.last_input_name + 1 + added)


@cython.cfunc
def number_as_part(part: NumberingRef, whole: NumberingRef, members: StackRef) -> cython.void:
    """Variable v of `part` is `members[v]` of `whole`, until either adds a variable."""
    for variable in range(members.size):
        part.outer[variable] = whole.outer[members.data[variable]]
    # Borrowed.
    part.added_names[0] = whole.added_names[0]


@cython.cfunc
def track_fates(numbering: NumberingRef) -> cython.void:
    """Lets `fate_of` lead from outer literals to inner ones. Comes before any renumbering."""
    numbering.fates = allocate_words(numbering.inputs)
    for variable in range(numbering.inputs):
        numbering.fates[variable] = positive(variable)


@cython.cfunc
def note_alias(numbering: NumberingRef, variable: Variable, representative: Literal) -> cython.void:
    require(has_fate(numbering, variable))
    require(is_input(numbering, variable_of(representative)))
    numbering.fates[numbering.outer[variable]] = ALIAS | outer_literal(numbering, representative)


@cython.cfunc
def move_number(numbering: NumberingRef, variable: Variable, successor: Variable) -> cython.void:
    """A renumbering calls this or `retire_number` for each variable, from the lowest."""
    require(successor <= variable)
    if has_fate(numbering, variable):
        numbering.fates[numbering.outer[variable]] = positive(successor)
    numbering.outer[successor] = numbering.outer[variable]


@cython.cfunc
def retire_number(numbering: NumberingRef, variable: Variable, value: Value) -> cython.void:
    """For a variable that is fixed to `value`, or removed if that is 0."""
    if not has_fate(numbering, variable):
        return
    fate = numbering.fates + numbering.outer[variable]
    if value:
        fate[0] = ALWAYS + (value < 0)
    elif not fate[0] & ALIAS:
        fate[0] = GONE
