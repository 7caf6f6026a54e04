"""Gathers what the members have gained, while they search on."""

from __future__ import annotations

import pickle
from collections.abc import Collection

from engines.formula import HUGE_FORMULA, MAX_VARIABLE
from engines.handover.parts import Handover
from engines.handover.simplified import Simplified
from portfolio.deadline import Deadline
from portfolio.race.channels.board import Board, SaveRequest
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.context import SECONDS_FOR_LAST_GAINS, Saver
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.race import Attachment, Race
from portfolio.race.cubes.dealer import with_trees
from portfolio.race.planning.plan import Member
from portfolio.race.planning.seats import NO_LEAD, SharingGroups
from portfolio.result import Outcome, Shortfall

SECONDS_FOR_THE_OTHERS = 2.0
# Only so many members are saved, since the best lemmas of the rest have reached them by sharing.
MOST_EXPERIENCES, MOST_ON_A_HUGE_FORMULA = 8, 2


class Gathering:
    """Collects one group's handover. One member gives its formula, and then the rest add theirs.

    The rest search on meanwhile, so no time is lost while the first finishes a long step.
    """

    def __init__(self, board: Board, groups: SharingGroups, members: list[int], most: int) -> None:
        self.handover: Handover | None = None
        self._board, self._groups, self._most = board, groups, most
        self._lead = groups.lead if groups.lead in (*members, NO_LEAD) else None
        self._term, self._waiting = groups.term, members
        self._asked: dict[int, Handover | None] = {}
        self._pending: dict[int, SaveRequest] = {}
        self._patience = Deadline()

    def hear(self, member: int, request: SaveRequest, handover: Handover | None) -> bool:
        """Returns whether it had made that request."""
        if self._pending.get(member) != request:
            return False
        del self._pending[member]
        if self.handover:
            # An heir may give new variables the names that the formula's last ones have.
            if self._lead is None or self._term == self._groups.term:
                self._asked[member] = handover
        elif handover:
            self.handover = handover
            # If there is a lead and the formula is another member's, ask no one else. Without the
            # lead, two members may give one name to different added variables.
            others = self._waiting[: self._most - 1] if self._lead in (None, member) else []
            self._asked = dict.fromkeys(others)
            self._pending = {other: self._board.ask_to_save(other, False) for other in others}
            self._patience = Deadline(SECONDS_FOR_THE_OTHERS)
        return True

    def is_complete(self, racing: Collection[int], ending: bool) -> bool:
        self._pending = {m: request for m, request in self._pending.items() if m in racing}
        self._waiting = [member for member in self._waiting if member in racing]
        if self.handover:
            return not self._pending or self._patience.passed()
        if self._waiting and not self._pending:
            first = self._waiting.pop(0)
            self._pending[first] = self._board.ask_to_save(first, True)
        # At the end of a race, do not wait for a member still loading, which has gained nothing.
        return not any(not ending or self._board.has_had_a_turn(m) for m in self._pending)

    def outcome(self, base: Simplified | None) -> Handover | None:
        """Merges the handovers. `base` is the simplified formula that the members started from."""
        if self.handover is None:
            return None
        formula, experiences = self.handover.formula, self.handover.experiences
        if base:
            formula = base.followed_by(formula) if formula else bytes(base.packed)
        for other in filter(None, self._asked.values()):
            experiences += other.experiences
        return self.handover._replace(formula=formula, experiences=experiences)


class Collector(Attachment):
    def __init__(self, race: Race, saver: Saver) -> None:
        self.race, self._saver, self._warn = race, saver, race.context.warn
        self._gatherings: list[Gathering] = []
        self._grace: Deadline | None = None

    def equip(self, member: Member) -> Member:
        if member.config.kind.keeps_path:
            return member._replace(saves=True, handover=Handover(path=self.race.gains.lookahead))
        if not member.config.kind.learns or member.losses:
            return member
        branch, context = member.config.breaks_symmetry, self.race.context
        handover = context.gains.branch if branch else context.gains.main
        place = context.jobs_before + self.race.groups.savers(branch).index(member.number)
        return member._replace(saves=True, handover=handover and handover.for_member(place))

    def takes(self, process: WorkerProcess, message: Message) -> bool:
        if message.kind != Kind.HANDOVER:
            return False
        request, handover = pickle.loads(message.payload)
        is_ours = any(one.hear(message.member, request, handover) for one in self._gatherings)
        # Otherwise it may be the lesson for a job that starts again.
        return is_ours or not self.race.losses.restarts_jobs

    def tend(self) -> None:
        if not (self._grace or self.race.standings.winner or self.race.context.deadline.passed()):
            self._gather(not self._gatherings and self._saver.is_due())

    def delays_end(self) -> bool:
        """A race that is stopped runs on until it has been saved."""
        is_first = self._grace is None
        self._grace = self._grace or Deadline(SECONDS_FOR_LAST_GAINS)
        is_stopped = self.race.context.deadline.passed() or bool(self._able())
        self._gather(is_first and is_stopped and self._saver.wants_last)
        return self.race.is_saving

    def _able(self) -> set[int]:
        """Returns the members that can save: those racing, and those at their conflict limit."""
        race, shortfalls = self.race, self.race.standings.shortfalls
        return {
            member.number
            for process in race.live_processes()
            for member in process.members
            if member.number not in race.standings.outcomes
            or (shortfalls.get(member.number) is Shortfall.CONFLICT_LIMIT and member.saves)
        }

    def _gather(self, is_due: bool) -> None:
        if is_due and not self._gatherings:
            self._gatherings = self._open()
        if self._gatherings:
            able, ending = self._able(), self._grace is not None
            complete = [gathering.is_complete(able, ending) for gathering in self._gatherings]
            if not all(complete) and self._grace and self._grace.passed():
                self._warn(
                    "a member did not finish its step in time, so its latest work is not saved"
                )
                self._pass_on()
            elif all(complete):
                self._pass_on()
        self.race.is_saving = bool(self._gatherings)

    def _open(self) -> list[Gathering]:
        """Returns those of the main group, of the branch and of lookahead."""
        race, groups = self.race, self.race.groups
        huge = race.problem.common.size > HUGE_FORMULA
        most = MOST_ON_A_HUGE_FORMULA if huge else MOST_EXPERIENCES
        lookers = [member.number for member in race.members if member.config.kind.keeps_path]
        return [
            Gathering(race.board, groups, groups.savers(False), most),
            Gathering(race.board, groups, groups.savers(True), most),
            Gathering(race.board, groups, lookers, 1),
        ]

    def _pass_on(self) -> None:
        problem, standings, earlier = self.race.problem, self.race.standings, self.race.gains
        main = self._readable(self._gatherings[0].outcome(problem.simplified)) or earlier.main
        if problem.simplified and not main:
            # Keep the result of simplifying first, a gain even if no member gets past loading.
            main = Handover(bytes(problem.simplified.packed))
        branch = self._readable(self._gatherings[1].outcome(problem.branch))
        # A specialist that was stopped by the limit in conflicts should run again next time.
        quitters = (
            member.config.name
            for member in self.race.members
            if member.is_specialist
            and standings.outcomes.get(member.number) is Outcome.GAVE_UP
            and member.number not in standings.shortfalls
        )
        looked = self._gatherings[2].handover
        gains = earlier._replace(
            lookahead=looked.path if looked else earlier.lookahead,
            main=main,
            # A branch needs its formula, since its facts rest on the symmetry-breaking clauses.
            branch=branch if branch and branch.formula else earlier.branch,
            gave_up=tuple(dict.fromkeys([*earlier.gave_up, *quitters])),
        )
        self.race.gains = with_trees(gains, self.race.dealers)
        self._saver.keep(self.race.gains)
        self._gatherings = []

    def _readable(self, handover: Handover | None) -> Handover | None:
        if (
            handover
            and handover.formula
            and memoryview(handover.formula).cast("i")[0] > MAX_VARIABLE
        ):
            self._warn("added variables have passed the limit, so the latest work is not saved")
            return None
        return handover
