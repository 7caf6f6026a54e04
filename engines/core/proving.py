"""Writes a step of inner literals to a proof."""

import cython
from cython.cimports.engines.core.numbering import NumberingRef, outer_name, public_name
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import Literals, i64, is_negative, variable_of
from cython.cimports.engines.records.proof import (
    ADD,
    DROP,
    HOLD,
    ProofRef,
    Step,
    begin_step,
    end_step,
    hint_digest,
    put_literal,
)
from cython.cimports.engines.structures.memory import StackRef


@cython.cfunc
def log_step(
    proof: ProofRef, numbering: NumberingRef, step: Step, literals: Literals, size: i64
) -> cython.void:
    begin_step(proof, step, size)
    for literal in literals[:size]:
        put_literal(proof, public_name(numbering, literal), is_negative(literal))
    end_step(proof)


@cython.cfunc
def log_foreign(s: Core, translated: StackRef, changed: cython.bint) -> cython.void:
    """Logs the import of another member's clause, whose outer literals are in `proof.foreign`."""
    log_outer(s, HOLD, s.proof.foreign)
    # A unit is logged only when it is assigned, so its original clause must stay held.
    if changed and translated.size > 1:
        if s.proof.hint_room > 0:
            hint_digest(s.proof, s.proof.digest)
        log_step(s.proof, s.numbering, ADD, translated.data, translated.size)
        log_outer(s, DROP, s.proof.foreign)


@cython.cfunc
def log_outer(s: Core, step: Step, clause: StackRef) -> cython.void:
    proof = s.proof
    begin_step(proof, step, clause.size)
    for outer in clause.data[: clause.size]:
        put_literal(proof, outer_name(s.numbering, variable_of(outer)), is_negative(outer))
    end_step(proof)
