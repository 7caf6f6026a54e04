"""Who in a race shares with whom, who leads, and who follows."""

from __future__ import annotations

from collections.abc import Sequence

from engines.formula import MOST_NEW_VARIABLES
from engines.run_setup import Purpose
from engines.sharing.link import shared_size
from engines.sharing.seat import Role, Seat
from portfolio.configuration.model import Split
from portfolio.race.planning.plan import BRANCH_CLAUSES, Member, Plan
from portfolio.race.planning.problem import Problem

# A contest delays its first imports, so on a small formula it ends before anyone has had help.
QUIET_INTERVALS = 20
# This stands for the lead of a team that has lost its own.
NO_LEAD = -1


def lead_and_followers(members: Sequence[Member]) -> list[Member]:
    """Returns the lead and its followers, or no one. Only members that eliminate variables join."""
    team = [m for m in members if m.trades == "clauses" and m.config.options["eliminate"]]
    return team if len(team) > 1 else []


class Seating:
    """Gives roles to the members that start the race. A later one neither leads nor follows.

    One that rejoins is a follower, even if it had led.
    """

    def __init__(self, members: Sequence[Member], led: bool, peers: int, paced: bool) -> None:
        team = lead_and_followers(members) if led else []
        self.lead = team[0].number if team else None
        self.team = {member.number: rank for rank, member in enumerate(team)}
        takers = [member for member in team[1:] if member.config.options["deal_goals"]]
        self._hands = {member.number: hand for hand, member in enumerate(takers)}
        self._peers, self._paced = peers, paced
        self._firsts = {member.trades: member.number for member in reversed(members)}

    def seat_of(self, member: Member, places: int) -> Seat:
        role = Role.FOLLOWS if member.number in self.team else Role.ALONE
        return Seat(
            member=member.number,
            members=places,
            peers=self._peers,
            role=Role.LEADS if member.number == self.lead and not member.losses else role,
            followers=max(0, len(self.team) - 1),
            rank=self.team.get(member.number, 0),
            hand=self._hands.get(member.number, 0),
            hands=max(1, len(self._hands)),
            gives_phases=not self._paced or self._firsts.get(member.trades) == member.number,
            rejoins=member.losses > 0,
        )


class SharingGroups:
    """The main group, and the branch of those that break symmetry. Each has its own memory."""

    def __init__(self, plan: Plan, share: bool, relay: bool, paced: bool, proves: bool) -> None:
        trades = [member.trades for member in plan.members]
        relayed = relay and "clauses" in trades
        self.main = share and (relayed or plan.may_trade())
        self.branch = share and trades.count(BRANCH_CLAUSES) > 1
        self.places = plan.most_members + relay
        self._readers = plan.clause_readers()
        self._main = Seating(plan.members, plan.led, self._readers + relayed, paced)
        self._branch = Seating(plan.members, False, trades.count(BRANCH_CLAUSES) - 1, paced)
        self.lead = self._main.lead if self.main else None
        """The member that leads now, or is about to. It is None in a race without a team."""
        self.team = list(self._main.team) if self.main else []
        self.term = 0
        """How often the lead has changed."""
        self._members = plan.members
        self._quiet_intervals = QUIET_INTERVALS * plan.is_contest
        self._joined: set[int] = set()
        """The members that write a joint proof for the sake of their cubes, sharing or not."""
        self.takers = [self._choose_takers(plan, branch, proves) for branch in (False, True)]
        """The members that take the cubes of the main group's tree, and of the branch's."""

    def _choose_takers(self, plan: Plan, branch: bool, proves: bool) -> list[int]:
        """Only a team has the same variables. With a proof, all must write the same one."""
        able = [
            member
            for member in plan.members
            if member.config.kind.learns
            and member.config.breaks_symmetry == branch
            and member.job >= plan.hosted
            and (branch or not member.is_specialist)
            and (branch or not self.team or member.number in self.team)
            and member.purpose not in (Purpose.SIMPLIFY, Purpose.FIND_SYMMETRY)
            and plan.split is not Split.NEVER
        ]
        if proves and len(able) > 1 and plan.split is Split.ALWAYS:
            self._joined.update(member.number for member in able)
        return [m.number for m in able if not proves or len(able) == 1 or self.proves_jointly(m)]

    def sizes(self, problem: Problem) -> tuple[int, int]:
        """Returns the bytes of shared memory for the main group and for the branch."""
        main = shared_size(self.places, problem.common, self.lead is not None)
        broken = problem.branch.formula if problem.branch else problem.original
        branch = shared_size(self.places, broken, new_variables=MOST_NEW_VARIABLES)
        joined = {self._members[number].config.breaks_symmetry for number in self._joined}
        return main * (self.main or False in joined), branch * (self.branch or True in joined)

    def seat_of(self, member: Member) -> Seat | None:
        apart = member.trades == BRANCH_CLAUSES
        if not (member.trades and (self.branch if apart else self.main)):
            is_joined = member.number in self._joined
            return Seat(member.number, self.places, 0, is_mute=True) if is_joined else None
        seat = (self._branch if apart else self._main).seat_of(member, self.places)
        return seat._replace(quiet_intervals=self._quiet_intervals)

    def savers(self, branch: bool) -> list[int]:
        """The members of that group whose work a checkpoint can hold, the best placed first."""
        able = [m for m in self._members if m.config.kind.learns]
        able.sort(key=lambda member: (member.number != self.lead, member.losses))
        return [member.number for member in able if member.config.breaks_symmetry == branch]

    def proves_jointly(self, member: Member) -> bool:
        if member.number in self._joined:
            return True
        if member.trades == BRANCH_CLAUSES:
            return self.branch
        return self.main and self._readers > 0 and member.trades == "clauses"
