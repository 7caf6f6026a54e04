"""The start of a worker that is a fresh interpreter. It never imports the caller's `__main__`."""

from __future__ import annotations

import os
import pickle
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from engines.formula import Formula
from portfolio.race.channels.board import Board
from portfolio.race.channels.messages import await_start
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.race.worker.turns import log_by_pipe, work
from portfolio.system.descriptors import map_read_only
from portfolio.system.lifetime import detach

if TYPE_CHECKING:
    from engines.handover.simplified import Simplified


class Briefing(NamedTuple):
    members: list[Member]
    formula_descriptor: int
    variables: int
    assumptions: tuple[int, ...]
    simplified_descriptors: list[int]
    board_descriptor: int
    board_members: int
    log_level: int | None


def _simplified(formula: Formula, descriptor: int) -> Simplified | None:
    if not (packed := map_read_only(descriptor)):
        return None
    from engines.handover.simplified import Simplified

    return Simplified(formula, packed)


def main() -> None:
    parent, pipe, briefing_descriptor = map(int, sys.argv[1:])
    detach(parent)
    briefing: Briefing = pickle.loads(map_read_only(briefing_descriptor))
    formula = Formula(map_read_only(briefing.formula_descriptor), briefing.variables)
    simplified, branch = (_simplified(formula, one) for one in briefing.simplified_descriptors)
    problem = Problem(formula, briefing.assumptions, simplified, branch)
    board = Board(briefing.board_descriptor, briefing.board_members)
    log = None if briefing.log_level is None else log_by_pipe(pipe, briefing.log_level)
    with suppress(ConnectionError):
        await_start(pipe)
        work(briefing.members, problem, board, pipe, log)
    os._exit(0)
