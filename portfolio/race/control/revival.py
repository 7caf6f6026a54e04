"""Starts lost jobs again from the race's present state, and finds a lost lead an heir.

A member that rejoins takes the newest edition and all facts from the shared memory, where they
outlive any worker. Its lemmas and scores come from a member that is still searching.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from engines.sharing.link import appoint_heir
from portfolio.deadline import Deadline
from portfolio.race.channels.board import SaveRequest
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.losses import Absence
from portfolio.race.control.race import Attachment, Race
from portfolio.race.control.watch import spare_memory
from portfolio.race.planning.plan import Member
from portfolio.race.planning.seats import NO_LEAD
from portfolio.result import Shortfall

if TYPE_CHECKING:
    from engines.handover.parts import Handover

# A member answers between two turns, but one in a long step must not keep a core idle.
SECONDS_FOR_A_LESSON = 3.0
SECONDS_BETWEEN_LOOKS = 0.25


class Succession(Attachment):
    def tend(self) -> None:
        race, groups, standings = self.race, self.race.groups, self.race.standings
        if groups.lead != NO_LEAD:
            # At the limit in conflicts, the others have little searching left.
            is_spent = standings.shortfalls.get(groups.lead or 0) is Shortfall.CONFLICT_LIMIT
            if groups.lead not in standings.outcomes or is_spent or self._may_still_run():
                return
            groups.lead, groups.term = NO_LEAD, groups.term + 1
            # A lost heir must not find itself still appointed when it rejoins.
            appoint_heir(race.board.exchange, NO_LEAD)
        heirs = [member for member in race.racing() if member.number in groups.team]
        if heir := min(heirs, key=lambda member: member.losses, default=None):
            if appoint_heir(race.board.exchange, heir.number):
                groups.lead = heir.number
                race.context.say(f"{heir} leads")
            else:
                groups.team = []

    def _may_still_run(self) -> bool:
        doomed = (process for process in self.race.live_processes() if process.is_doomed)
        return any(m.number == self.race.groups.lead for one in doomed for m in one.members)


class Question(NamedTuple):
    teacher: int
    request: SaveRequest
    patience: Deadline


class Revival(Attachment):
    def __init__(self, race: Race, start: Callable[[list[Member]], None]) -> None:
        self.race, self._start = race, start
        self._timer = Deadline(0)
        # Both are by the kind of clauses that a group trades.
        self._questions: dict[str, Question] = {}
        self._lessons: dict[str, Handover | None] = {}

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        if message.kind != Kind.HANDOVER:
            return False
        import pickle

        request, handover = pickle.loads(message.payload)
        for trades, question in self._questions.items():
            if (question.teacher, question.request) == (message.member, request):
                self._lessons[trades], self._timer = handover, Deadline(0)
        return True

    def tend(self) -> None:
        race = self.race
        if not race.losses.absent or race.standings.winner or not self._timer.passed():
            return
        if race.context.deadline.passed():
            return
        self._timer = Deadline(SECONDS_BETWEEN_LOOKS)
        ready = self._ready()
        if ready and self._is_better_resumed():
            race.is_over = race.must_resume = True
            return
        waiting = [self._waits_for_lesson(one) for absence in ready for one in absence.members]
        if any(waiting):
            return
        for absence in ready:
            self._revive(absence)
        self._questions.clear()
        self._lessons.clear()

    def _ready(self) -> list[Absence]:
        """Returns the jobs whose pause is over, as far as there is room for them."""
        race, ready = self.race, list[Absence]()
        due = [a for a in race.losses.absent.values() if a.pause.passed() and not a.process.alive]
        room, is_empty = spare_memory(race) if due else 0, not race.racing()
        for absence in sorted(due, key=lambda one: (one.was_dropped, one.members[0].job)):
            # With no one left there is nothing to lose, so one job starts whatever the room.
            if absence.room <= room or (is_empty and not ready and not absence.was_dropped):
                ready.append(absence)
                room -= absence.room
        return ready

    def _is_better_resumed(self) -> bool:
        """With no one left and no edition, the last save holds more than the shared memory does.

        A cluster's node cannot resume by itself, since all nodes must have the same formula.
        """
        race, context = self.race, self.race.context
        has_saved = race.gains.has_handover and race.gains != context.gains
        return has_saved and not (race.racing() or race.groups.team or context.relay)

    def _waits_for_lesson(self, member: Member) -> bool:
        race, trades = self.race, member.trades
        if trades in self._lessons or not self._takes_lessons(member):
            return False
        if question := self._questions.get(trades):
            return not (question.patience.passed() or question.teacher in race.standings.outcomes)
        # A member in the coordinator's own process reads no requests.
        workers = (one for one in race.racing() if one.job >= race.plan.hosted)
        peers = (one for one in workers if one.trades == trades and one.config.kind.learns)
        # The lead is the likeliest to be in a long step.
        teacher = min(peers, key=lambda m: (m.number == race.groups.lead, m.losses), default=None)
        # A new request would replace that of a save, whose gains will serve as well.
        if teacher is None or race.is_saving:
            return False
        request = race.board.ask_to_save(teacher.number, False)
        self._questions[trades] = Question(teacher.number, request, Deadline(SECONDS_FOR_A_LESSON))
        return True

    def _takes_lessons(self, member: Member) -> bool:
        """In a contest no one does, since a win must be the member's own."""
        shares = member.seat and not member.seat.is_mute
        return bool(member.config.kind.learns and shares and not self.race.plan.is_contest)

    def _revive(self, absence: Absence) -> None:
        race, job = self.race, absence.members[0].job
        members = [self._taught(member) for member in race.losses.end_absence(job)]
        try:
            self._start(members)
        except OSError as error:
            # The members keep what they have been equipped with, such as a new file for a proof.
            for member in absence.members:
                race.members[member.number] = race.members[member.number]._replace(
                    losses=member.losses
                )
            again = absence._replace(members=[race.members[one.number] for one in members])
            race.losses.postpone(again, f"could not start: {error.strerror}")
            return
        race.processes.remove(absence.process)
        race.context.say(f"job {job + 1} has started again")

    def _taught(self, member: Member) -> Member:
        """Gives it a peer's experience, or else that of the last save."""
        race = self.race
        if not member.config.kind.learns or race.plan.is_contest:
            return member
        saved = race.gains.branch if member.config.breaks_symmetry else race.gains.main
        if not (lesson := (member.seat and self._lessons.get(member.trades)) or saved):
            return member
        is_simplified = race.problem.simplified_for(member) is not None
        handover = lesson.for_member(member.job)._replace(is_simplified=is_simplified, is_copy=True)
        return member._replace(handover=handover)
