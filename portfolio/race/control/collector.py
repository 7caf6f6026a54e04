"""Gathers what the members have gained, while they search on."""

from __future__ import annotations

import pickle
from collections.abc import Collection, Mapping, Sequence

from engines.formula import HUGE_FORMULA, MAX_VARIABLE
from engines.resuming.snapshot import Snapshot
from engines.simplify.parcel import Parcel
from portfolio.deadline import Deadline
from portfolio.race.channels.board import Board, SaveRequest
from portfolio.race.channels.messages import Message
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.seats import Circles
from portfolio.race.venue import SECONDS_FOR_LAST_GAINS, Saver, Venue
from portfolio.race.worker import saving  # noqa: F401  Once, rather than in each forked worker.
from portfolio.result import Outcome

SECONDS_FOR_THE_OTHERS = 2.0
# The best lemmas of the rest have reached these by sharing.
MOST_EXPERIENCES, MOST_ON_A_HUGE_FORMULA = 8, 2


class Gathering:
    """One snapshot of a circle. The first to answer gives its formula, and then the rest join in.

    So no search is lost while that one finishes a long step.
    """

    def __init__(self, board: Board, members: Sequence[int], lead: int | None, most: int) -> None:
        self.snapshot: Snapshot | None = None
        self._board, self._lead, self._most = board, lead, most
        self._waiting = list(members)
        self._asked: dict[int, Snapshot | None] = {}
        self._pending: dict[int, SaveRequest] = {}
        self._patience = Deadline()

    def hear(self, member: int, request: SaveRequest, snapshot: Snapshot | None) -> None:
        if self._pending.get(member) != request:
            return
        del self._pending[member]
        if self.snapshot:
            self._asked[member] = snapshot
        elif snapshot:
            self.snapshot = snapshot
            # Without the lead, two members may give one name to different added variables.
            others = self._waiting[: self._most - 1] if self._lead in (None, member) else []
            self._asked = dict.fromkeys(others)
            self._pending = {other: self._board.ask_to_save(other, False) for other in others}
            self._patience = Deadline(SECONDS_FOR_THE_OTHERS)

    def is_complete(self, racing: Collection[int], ending: bool) -> bool:
        self._pending = {m: request for m, request in self._pending.items() if m in racing}
        self._waiting = [member for member in self._waiting if member in racing]
        if self.snapshot:
            return not self._pending or self._patience.passed()
        if self._waiting and not self._pending:
            first = self._waiting.pop(0)
            self._pending[first] = self._board.ask_to_save(first, True)
        # One that is still loading has gained nothing.
        return not any(not ending or self._board.has_had_a_turn(m) for m in self._pending)

    def outcome(self, base: Parcel | None) -> Snapshot | None:
        """`base` is what its members started from."""
        if self.snapshot is None:
            return None
        parcel, experiences = self.snapshot.parcel, self.snapshot.experiences
        if base:
            parcel = base.followed_by(parcel) if parcel else bytes(base.packed)
        for other in filter(None, self._asked.values()):
            experiences += other.experiences
        return self.snapshot._replace(parcel=parcel, experiences=experiences)


class Collector:
    def __init__(
        self,
        problem: Problem,
        members: Sequence[Member],
        circles: Circles,
        board: Board,
        venue: Venue,
        saver: Saver,
    ) -> None:
        self._problem, self._members, self._circles, self._board = problem, members, circles, board
        self._saver, self._warn = saver, venue.warn
        self._earlier = self._gains = venue.gains
        if problem.parcel and not venue.gains.main:
            # From simplifying first. It is a gain even if no member gets past loading.
            self._gains = venue.gains._replace(main=Snapshot(bytes(problem.parcel.packed)))
        self._places_before = venue.jobs_before
        self._gatherings: list[Gathering] = []
        self._grace: Deadline | None = None
        self._has_last = False

    def equip(self, member: Member) -> Member:
        if not member.config.kind.saves:
            return member
        branch = member.config.breaks_symmetry
        snapshot = self._earlier.branch if branch else self._earlier.main
        place = self._places_before + self._circles.savers(branch).index(member.number)
        return member._replace(saves=True, bequest=snapshot.bequest(place) if snapshot else None)

    def hear(self, message: Message) -> None:
        request, snapshot = pickle.loads(message.payload)
        for gathering in self._gatherings:
            gathering.hear(message.member, request, snapshot)

    def is_gathering(self) -> bool:
        return bool(self._gatherings)

    def tend(self, racing: Collection[int], outcomes: Mapping[int, Outcome], ending: bool) -> bool:
        """Returns whether it is waiting for a member."""
        if not self._gatherings:
            wanted = (
                self._saver.wants_last and not self._has_last if ending else self._saver.is_due()
            )
            if not wanted:
                return False
            self._gatherings = [self._open(False, self._circles.lead), self._open(True, None)]
        if ending and self._grace is None:
            self._grace = Deadline(SECONDS_FOR_LAST_GAINS)
        complete = [gathering.is_complete(racing, ending) for gathering in self._gatherings]
        if not all(complete):
            if not (self._grace and self._grace.passed()):
                return True
            self._warn("a member did not finish its step in time, so its latest work is not saved")
        self._hand_over(outcomes)
        self._gatherings, self._has_last = [], ending
        return False

    def _open(self, branch: bool, lead: int | None) -> Gathering:
        huge = self._problem.common.size > HUGE_FORMULA
        most = MOST_ON_A_HUGE_FORMULA if huge else MOST_EXPERIENCES
        return Gathering(self._board, self._circles.savers(branch), lead, most)

    def _hand_over(self, outcomes: Mapping[int, Outcome]) -> None:
        main = self._readable(self._gatherings[0].outcome(self._problem.parcel))
        branch = self._readable(self._gatherings[1].outcome(self._problem.branch))
        quitters = (
            member.config.name
            for member in self._members
            if member.is_specialist and outcomes.get(member.number) is Outcome.GAVE_UP
        )
        self._gains = self._gains._replace(
            main=main or self._gains.main,
            # Its facts need the clauses that break the symmetry.
            branch=branch if branch and branch.parcel else self._gains.branch,
            gave_up=tuple(dict.fromkeys([*self._gains.gave_up, *quitters])),
        )
        self._saver.keep(self._gains)

    def _readable(self, snapshot: Snapshot | None) -> Snapshot | None:
        if snapshot and snapshot.parcel and memoryview(snapshot.parcel).cast("i")[0] > MAX_VARIABLE:
            self._warn("added variables have passed the limit, so the latest work is not saved")
            return None
        return snapshot
