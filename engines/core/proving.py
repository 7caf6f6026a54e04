"""Writes a step of inner literals to a proof."""

from __future__ import annotations

import cython
from cython.cimports.engines.core.numbering import NumberingRef, public_name
from cython.cimports.engines.native import Literals, i64, is_negative
from cython.cimports.engines.records.proof import ProofRef, begin_step, end_step, put_literal


@cython.cfunc
def log_step(
    proof: ProofRef, numbering: NumberingRef, deletion: cython.bint, literals: Literals, size: i64
) -> cython.void:
    begin_step(proof, deletion, size)
    for literal in literals[:size]:
        put_literal(proof, public_name(numbering, literal), is_negative(literal))
    end_step(proof)
