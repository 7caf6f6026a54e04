"""Keeps a job of a deterministic race within a few periods of the slowest."""

from __future__ import annotations

import time

from engines.formula import Formula
from engines.sharing.clocks import set_clock
from engines.sharing.link import PERIODS_OF_LAG
from portfolio.race.channels.board import Board

# Short periods keep shared clauses fresh. But a pass over the formula cannot be cut short, and
# should fit into the lag, so the period grows with the formula.
SHORTEST_PERIOD, LONGEST_PERIOD = 50_000, 200_000
WORDS_A_TICK_OF_PERIOD = 8
# This is the time of a tick on a fast machine.
SECONDS_A_TICK = 15e-9


class JobClock:
    """Counts the ticks of all of a job's members. See engines/sharing/pace.pxd."""

    def __init__(self, board: Board, job: int, formula: Formula) -> None:
        self.word = board.clock_word(job)
        fitting = formula.size // WORDS_A_TICK_OF_PERIOD
        self.period = min(max(fitting, SHORTEST_PERIOD), LONGEST_PERIOD)
        self._board = board
        self._waits = len(board.exchange) + len(board.branch_exchange) > 0
        self._slowest = 0

    def is_ahead(self) -> bool:
        """Whether the next turn would read a period that some job has yet to finish."""
        needed = (self.word[0] // self.period - PERIODS_OF_LAG + 1) * self.period
        if self._waits and self._slowest < needed:
            self._slowest = self._board.slowest_clock()
        return self._waits and self._slowest < needed

    def nap(self) -> None:
        """Sleeps briefly. We wait on no lock or signal, since its holder or sender may be killed.

        A job that waits is a whole lag ahead, so it can lose part of that and hold up no one.
        """
        time.sleep(SECONDS_A_TICK * self.period * PERIODS_OF_LAG / 4)

    def reach(self, ticks: int) -> None:
        set_clock(self.word, max(self.word[0], ticks))
