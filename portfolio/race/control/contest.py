"""Settles a close race by each member's own work, so that it does not matter who started first."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from portfolio.configuration.model import Config
from portfolio.deadline import Deadline
from portfolio.race.channels.board import Board
from portfolio.race.context import RaceContext
from portfolio.race.planning.plan import Member, Plan

# A member that needs longer than this to catch up was not close, and must not hold up the answer.
SECONDS_TO_SETTLE = 5.0
HELP = ("imported", "phases_taken", "cube_ticks")


class Position(NamedTuple):
    """How far a member has come. Its ticks only grow, and once it is helped it stays so."""

    config: Config
    seed: int
    ticks: int
    helped: bool

    def beats(self, leader: Position) -> bool:
        """Whether an answer from here would take the win from the leader's earlier one.

        Guests count no ticks, so they race by the clock. A member that has had help cannot
        overtake, or else the one furthest behind would win on the clauses that the leader learned.
        """
        if self.helped or self.config.kind.guest or leader.config.kind.guest:
            return False
        return self._rank() < leader._rank()

    def _rank(self) -> tuple[int, str, int]:
        return self.ticks, self.config.name, self.seed


def time_to_settle(deadline: Deadline) -> Deadline:
    """Limits settling to half of the time that is left, since a proof may have to be written."""
    return Deadline(min(SECONDS_TO_SETTLE, deadline.remaining() / 2))


class Contest:
    """Reads positions off the board. If the plan is no contest, no answer beats the first."""

    def __init__(self, plan: Plan, board: Board, context: RaceContext) -> None:
        self._is_held, self._board, self._context = plan.is_contest, board, context
        self._settling: Deadline | None = None

    def beats(self, member: Member, leader: Member) -> bool:
        return self._is_held and self._position(member).beats(self._position(leader))

    def open_jobs(self, racing: Iterable[Member], leader: Member) -> set[int]:
        """Returns the jobs that may yet win. Only a deterministic race waits without limit."""
        self._settling = self._settling or time_to_settle(self._context.deadline)
        if self._settling.passed() and not self._context.deterministic:
            return set()
        return {member.job for member in racing if self.beats(member, leader)}

    def had_help(self, winner: Member | None) -> bool:
        """Whether the winner had help. Resuming counts, as a checkpoint holds everyone's work."""
        if not (winner and self._is_held):
            return False
        return self._context.gains.has_handover or self._position(winner).helped

    def _position(self, member: Member) -> Position:
        helped = any(self._board.count(member.number, counter) for counter in HELP)
        ticks = self._board.count(member.number, "ticks")
        return Position(member.config, member.seed, ticks, helped)
