"""Checks a model or a proof. The Python API and the command line both come through here."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from portfolio.checking.effort import Effort, Phase
from portfolio.checking.proofs import LratOutput
from portfolio.checking.verify import check_model, check_proof
from portfolio.deadline import Deadline
from portfolio.defaults import default_jobs, default_memory
from portfolio.dimacs.stream import display_name
from portfolio.dimacs.tolerance import Tolerance
from portfolio.errors import PortfolioError
from portfolio.outputs.files import FilePath
from portfolio.outputs.guards import refuse_to_overwrite
from portfolio.outputs.kinds import PROOF
from portfolio.race.planning.problem import with_units
from portfolio.race.proof.file import ProofFile
from portfolio.result import Verdict
from portfolio.sizes import spell_size
from portfolio.sources.loading import load_formula
from portfolio.system.memory import room_beside


class CheckRequest(NamedTuple):
    source: Any
    tolerance: Tolerance
    deadline: Deadline
    on_checking: Callable[[Phase, float | None], None] | None = None
    model: Any = None
    proof: FilePath | None = None
    assumptions: tuple[int, ...] | None = None
    jobs: int | None = None
    memory: int | None = None
    lrat: FilePath | None = None
    lrat_binary: bool = False
    force: bool = False


def run_check(request: CheckRequest) -> Verdict:
    memory, deadline = request.memory or default_memory(), request.deadline
    with ExitStack() as stack:
        lrat = None
        if request.lrat is not None:
            inputs = request.source, request.proof
            refuse_to_overwrite(request.lrat, PROOF, inputs, request.force)
            file = ProofFile(request.lrat, request.lrat_binary, inputs, request.force)
            stack.callback(file.close)
            lrat = LratOutput(request.lrat_binary, partial(file.publish, deadline=deadline))
        formula = load_formula(request.source, deadline, request.tolerance, memory)
        formula = with_units(formula, request.assumptions or ())
        if request.proof is None:
            return check_model(formula, request.model, memory)
        path, room = os.fsdecode(request.proof), room_beside(4 * formula.size, memory)
        effort = Effort(deadline, request.jobs or default_jobs(), room, request.on_checking)
        try:
            return check_proof(formula, path, effort, lrat)
        except MemoryError:
            raise PortfolioError(
                f"{display_name(path)}: the proof cannot be checked in {spell_size(memory)} of "
                "memory; raise the limit, or have the solver write LRAT, which takes far less"
            ) from None
