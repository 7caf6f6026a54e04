"""Who in a sharing race leads, who follows, and who has how many readers."""

from __future__ import annotations

from collections.abc import Sequence

from engines.sharing.seat import Duty, Seat
from portfolio.race.planning.plan import Member


def crew_of(members: Sequence[Member]) -> list[Member]:
    """The lead and then its followers, or no one. Who would eliminate no variable stays out."""
    crew = [m for m in members if m.trades == "clauses" and m.config.options["eliminate"]]
    return crew if len(crew) > 1 else []


class Seating:
    """Of the members that start the race. One that comes later works alone."""

    def __init__(self, members: Sequence[Member], led: bool, peers: int, paced: bool) -> None:
        crew = crew_of(members) if led else []
        self.lead = crew[0].number if crew else None
        self._followers = {member.number: rank for rank, member in enumerate(crew) if rank}
        takers = [member for member in crew[1:] if member.config.options["deal_goals"]]
        self._hands = {member.number: hand for hand, member in enumerate(takers)}
        self._peers, self._paced = peers, paced
        self._firsts = {member.trades: member.number for member in reversed(members)}

    def seat_of(self, member: Member, places: int) -> Seat:
        duty = Duty.FOLLOWS if member.number in self._followers else Duty.ALONE
        return Seat(
            member=member.number,
            members=places,
            peers=self._peers,
            duty=Duty.LEADS if member.number == self.lead else duty,
            followers=len(self._followers),
            rank=self._followers.get(member.number, 0),
            hand=self._hands.get(member.number, 0),
            hands=max(1, len(self._hands)),
            gives_phases=not self._paced or self._firsts.get(member.trades) == member.number,
        )
