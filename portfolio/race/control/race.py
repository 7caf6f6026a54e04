"""The state of one race, which the coordinator shares with its attachments."""

from __future__ import annotations

import time
from contextlib import AbstractContextManager, nullcontext
from math import inf

from portfolio.errors import RaceError
from portfolio.race.channels.board import Board
from portfolio.race.channels.messages import Message
from portfolio.race.context import RaceContext
from portfolio.race.control.contest import Contest
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.losses import Losses
from portfolio.race.control.standings import Standings
from portfolio.race.cubes.dealer import Dealer
from portfolio.race.cubes.outlook import Outlook, best_outlook
from portfolio.race.planning.plan import Member, Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.seats import SharingGroups
from portfolio.result import Outcome, WorkerReport
from portfolio.system.descriptors import why_not_shared


class Race:
    def __init__(self, problem: Problem, plan: Plan, context: RaceContext) -> None:
        self.problem, self.plan, self.context = problem, plan, context
        self.members = plan.members
        self.jobs = 1 + max(member.job for member in plan.members)
        self.groups, self.board = self._create_board(context.share)
        self.contest = Contest(plan, self.board, context)
        self.standings = Standings(problem, context, self.contest)
        self.losses = Losses(context, self.standings)
        self.processes: list[WorkerProcess] = []
        self._began = time.monotonic()
        self.is_over = False
        self.is_saving = False
        self.gains = context.gains
        """What the last save gathered, or what the race began with."""
        self.must_resume = False
        """Whether it has ended so that another race can go on from its gains."""
        self.dealers: dict[bool, Dealer] = {}
        """The owners of its trees of cubes, by whether the members break symmetry."""

    def _create_board(self, share: bool) -> tuple[SharingGroups, Board]:
        context = self.context
        relays, proves = context.relay is not None, context.proof is not None
        groups = SharingGroups(self.plan, share, relays, context.deterministic, proves)
        try:
            return groups, Board.create(groups.places, *groups.sizes(self.problem))
        except OSError as error:
            cause = f"cannot set up shared memory: {why_not_shared(error)}"
            if not (groups.main or groups.branch):
                raise RaceError(cause) from error
        context.warn_of_chance(f"{cause}; racing without sharing")
        return self._create_board(False)

    def live_processes(self) -> list[WorkerProcess]:
        return [process for process in self.processes if process.alive]

    def racing(self, process: WorkerProcess | None = None) -> list[Member]:
        """The members that have no outcome yet: all of them, or those of one process."""
        members = process.members if process else self.members
        return [member for member in members if member.number not in self.standings.outcomes]

    def speaker(self, process: WorkerProcess, message: Message) -> Member | None:
        return next((one for one in self.racing(process) if one.number == message.member), None)

    def outlook(self) -> Outlook | None:
        """Returns None until the race has split."""
        age = time.monotonic() - self._began

        def jobs_at_work(branch: bool) -> float:
            return sum(map(self.board.seconds, self.groups.takers[branch])) / age

        return best_outlook((one, jobs_at_work(branch)) for branch, one in self.dealers.items())

    def reports(self, unfinished: Outcome) -> list[WorkerReport]:
        memory = {}
        # Each running job is charged its part of the formula, which all of them share.
        common = self.problem.size_in_bytes // max(1, len({one.job for one in self.racing()}))
        for process in self.processes:
            figures = process.peak_so_far(), process.memory + common
            memory.update({member.number: figures for member in process.members})
        return [
            self.board.report(
                member,
                self.standings.outcomes.get(member.number, unfinished),
                self.standings.errors.get(member.number),
                self.standings.shortfalls.get(member.number),
                *memory.get(member.number, (0, 0)),
            )
            for member in self.members
        ]


class Attachment:
    """A feature of a race, such as its proof. The coordinator calls these hooks in this order."""

    def __init__(self, race: Race) -> None:
        self.race = race

    def attached(self) -> AbstractContextManager[None]:
        """Is entered before the first worker starts, and left after the last has ended."""
        return nullcontext()

    def equip(self, member: Member) -> Member:
        """May add to what a member is told, as its worker starts."""
        return member

    def patience(self) -> float:
        """The most seconds that the coordinator may wait for a message."""
        return inf

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        """May deal with a message, which no one else then sees."""
        return False

    def hears(self, process: WorkerProcess, message: Message) -> bool:
        """Is like `takes`, but for a message that a deterministic race has put in order."""
        return False

    def tend(self) -> None:
        """Is called many times a second, until the race is over."""

    def delays_end(self) -> bool:
        """Returns True to keep the race going, once time or members run out with no answer."""
        return False

    def conclude(self) -> None:
        """Is called after the last worker has ended."""
