"""The calls that take a list of the caller's literals: assuming, setting phases and propagating."""

import cython
from cython.cimports.engines.cdcl.assume import keep_assumptions
from cython.cimports.engines.cdcl.search import Search
from cython.cimports.engines.core.assign import decide
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.numbering import image_of, is_present, outer_variable
from cython.cimports.engines.core.propagate import propagate, propagate_units
from cython.cimports.engines.incremental.intake import IntakeRef, Words, meet_variables, outer_of
from cython.cimports.engines.native import i32, i64, require, sign_of, u32, variable_of
from cython.cimports.engines.structures.memory import StackRef, push


@cython.cfunc
def replace_assumptions(s: Search, intake: IntakeRef, literals: Words, size: i64) -> cython.void:
    """Sets new assumptions, keeping the levels of the prefix that they share with the last ones."""
    meet_variables(s, intake, literals, size)
    assumed = s.assumptions.literals
    same: i64 = 0
    while same < min(size, assumed.size) and assumed.data[same] == outer_of(intake, literals[same]):
        same += 1
    keep_assumptions(s, same)
    for index in range(same, size):
        push(assumed, outer_of(intake, literals[index]))


@cython.cfunc
def set_phases(
    s: Search, intake: IntakeRef, literals: Words, size: i64, lasting: cython.bint
) -> cython.void:
    """Sets the literals' phases. Unless they are `lasting`, phase saving may overwrite them."""
    meet_variables(s, intake, literals, size)
    backtrack(s, 0)
    for index in range(size):
        literal: u32 = image_of(s.numbering, outer_of(intake, literals[index]))
        if is_present(literal):
            variable = variable_of(literal)
            s.phases.saved[variable] = s.phases.target[variable] = sign_of(literal)
            if lasting:
                s.phases.wanted[variable] = sign_of(literal)


@cython.cfunc
def list_implied(
    s: Search, intake: IntakeRef, literals: Words, size: i64, implied: StackRef
) -> cython.bint:
    """Decides and propagates each literal, and lists what gets assigned. Returns False on conflict.

    The list has the caller's names, so the engine must never have simplified or added variables.
    """
    meet_variables(s, intake, literals, size)
    propagate_units(s)
    units = s.trail.size
    holds: cython.bint = not s.refuted
    for index in range(size):
        literal: u32 = image_of(s.numbering, outer_of(intake, literals[index]))
        require(is_present(literal))
        holds = holds and s.trail.values[literal] >= 0
        if holds and not s.trail.values[literal]:
            decide(s, literal)
            holds = propagate(s) == cython.NULL
    for literal in s.trail.literals[units : s.trail.size]:
        name: i32 = intake.names.data[outer_variable(s.numbering, variable_of(literal))]
        push(implied, sign_of(literal) * name)
    backtrack(s, 0)
    return holds
