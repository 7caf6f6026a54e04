"""Translates another member's clause into this member's numbering."""

import cython
from cython.cimports.engines.core.numbering import (
    NEVER,
    fixed_image,
    image_of,
    is_gone,
    is_present,
    was_substituted,
)
from cython.cimports.engines.core.proving import log_foreign, proves_jointly
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.core.translate import FITS, HAS_ELIMINATED, HAS_UNKNOWN, SATISFIED, Fit
from cython.cimports.engines.native import i64, negate, u32, variable_of
from cython.cimports.engines.structures.memory import StackRef, push


@cython.cfunc
def translate(s: Core, clause: StackRef) -> Fit:
    """Rewrites a clause from outer to inner literals, dropping those that are false on level 0."""
    trail = s.trail
    kept: i64 = 0
    fit: Fit = FITS
    size: i64 = clause.size
    renamed: cython.bint = False
    if proves_jointly(s):
        s.proof.foreign.size = 0
        for outer in clause.data[:size]:
            push(s.proof.foreign, outer)
    for outer in clause.data[: clause.size]:
        if variable_of(outer) >= s.numbering.common:
            fit = HAS_UNKNOWN
            break
        literal: u32 = image_of(s.numbering, outer)
        renamed |= was_substituted(s.numbering, outer)
        if (
            is_present(literal)
            and trail.values[literal]
            and not assignment_of(trail, literal).level
        ):
            literal = fixed_image(trail.values[literal])
        if literal == NEVER or (is_present(literal) and s.marked[literal]):
            continue
        if not is_present(literal) or s.marked[negate(literal)]:
            fit = HAS_ELIMINATED if is_gone(literal) else SATISFIED
            break
        s.marked[literal] = True
        clause.data[kept] = literal
        kept += 1
    clause.size = kept
    for literal in clause.data[:kept]:
        s.marked[literal] = False
    if fit == FITS and size > 1 and proves_jointly(s):
        log_foreign(s, clause, renamed or kept < size)
    return fit
