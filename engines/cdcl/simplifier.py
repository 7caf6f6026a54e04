"""The engine of a common simplification."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.engine import Cdcl
from cython.cimports.engines.cdcl.loading import finish_loading
from cython.cimports.engines.cdcl.search import READY
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.records.proof import flush_proof
from cython.cimports.engines.simplify.handover import pack_parcel
from cython.cimports.engines.structures.memory import Stack


@cython.final
@cython.cclass
class Simplifier(Cdcl):
    """Stops after preprocessing. Unless that decides the formula, it gives up and has a parcel."""

    packed = cython.declare(Stack[1])

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.schedule.large = False

    @cython.cfunc
    def search(self) -> Status:
        status = finish_loading(self)
        if status != NOT_YET or self.loading != READY:
            return status
        pack_parcel(self, self.packed)
        if self.proof:
            flush_proof(self.proof)
        return GAVE_UP

    def parcel(self) -> bytes:
        return cython.cast(cython.p_char, self.packed.data)[: 4 * self.packed.size]
