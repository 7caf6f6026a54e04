"""Decides who races, with which seed, in which job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import cycle, islice
from typing import TYPE_CHECKING, NamedTuple

from engines.run_setup import Cubing, ProofSink, Purpose
from engines.sharing.seat import Seat
from portfolio.configuration.model import Config, Lineup
from portfolio.race.planning.specialists import Share, Specialist

if TYPE_CHECKING:
    from engines.handover.parts import Handover

MAX_SEED = 2**63 - 1
MAX_CONFLICTS = 10**18
# Members that have broken symmetry trade these clauses, which do not follow from the input.
BRANCH_CLAUSES = "branch clauses"


class Member(NamedTuple):
    number: int
    job: int
    config: Config
    seed: int
    share: Share = Share()
    is_specialist: bool = False
    proof: ProofSink | None = None
    traced: bool = False
    purpose: Purpose = Purpose.SOLVE
    seat: Seat | None = None
    paced: bool = False
    saves: bool = False
    handover: Handover | None = None
    cubes: Cubing | None = None
    awaits_tasks: bool = False
    """Whether it waits for a task however long that takes, so that its search can be repeated."""
    rehearses: bool = False
    conflicts: int | None = None
    """The member's limit in conflicts, or in flips for a local search."""
    losses: int = 0
    """How often it has lost its process, and been started again."""

    def __str__(self) -> str:
        return f"{self.config.name} (seed {self.seed})"

    @property
    def only_simplifies(self) -> bool:
        return self.purpose is Purpose.SIMPLIFY

    @property
    def needs_original(self) -> bool:
        kind = self.config.kind
        return kind.needs_original or kind.keeps_path or self.config.breaks_symmetry

    @property
    def assumes(self) -> bool:
        """Whether it can search under assumptions, and tell which of them an UNSAT needs."""
        return self.config.kind.learns and not self.config.breaks_symmetry

    @property
    def is_optional_branch(self) -> bool:
        """Whether it is a specialist that breaks symmetry only where that seems worthwhile."""
        return self.is_specialist and self.config.breaks_symmetry

    @property
    def trades(self) -> str:
        if not self.config.options["share"]:
            return ""
        return BRANCH_CLAUSES if self.config.breaks_symmetry else self.config.kind.trades


class Part(NamedTuple):
    """Where one machine's jobs lie among those of a larger race."""

    first_job: int
    total_jobs: int


class Plan:
    """Members share jobs if they must. Spare jobs go to the extras, then to reseeded copies."""

    def __init__(
        self,
        lineup: Lineup,
        jobs: int,
        seed: int,
        specialists: Sequence[Specialist] = (),
        hosted: bool = False,
    ) -> None:
        """If `hosted`, the first job is the coordinator's, and has no room for a specialist."""
        self.members: list[Member] = []
        self.hosted = hosted
        self.led, self.split = lineup.simplify_once, lineup.split
        self.is_contest = lineup.is_contest
        self._seed = seed
        self._copies: Counter[str] = Counter()
        self._queue = cycle(lineup.members + lineup.extras)
        self._choices = len(lineup.members + lineup.extras)
        if self.is_contest:
            self._add_contestants(lineup.members, jobs)
        else:
            for place in range(lineup.places_on(jobs)):
                self._add(next(self._queue), place % jobs)
        hosts = [member.job for member in self.members[:jobs] if not member.config.kind.guest]
        # Keep specialists off the first job, which has the lineup's first choice, if we can.
        hosts = hosts[:0:-1] or ([] if hosted else hosts)
        for place, specialist in enumerate(specialists if hosts else ()):
            first = place % len(hosts)
            for job in hosts[first % 2 :: 2] if specialist.everywhere else [hosts[first]]:
                self._add(specialist.config, job, specialist)
        self.most_members = len(self.members) + jobs + self._choices

    def _add_contestants(self, configs: Sequence[Config], jobs: int) -> None:
        """Adds whole rounds of the configurations. The last round shares the jobs that are left.

        Jobs and replacements go by name, so any order of the list gives the same race.
        """
        by_name = sorted(range(len(configs)), key=lambda place: configs[place].name)
        ranks = {place: rank for rank, place in enumerate(by_name)}
        for first in range(0, jobs, len(configs)):
            for place, config in enumerate(configs):
                self._add(config, first + ranks[place] % (jobs - first))
        self._queue = cycle([configs[place] for place in by_name])

    def members_of(self, job: int) -> list[Member]:
        """Returns the job's members in the order of their first turns."""
        members = [member for member in self.members if member.job == job]
        return sorted(members, key=lambda one: one.config.name) if self.is_contest else members

    def keep_jobs(self, first: int, count: int) -> None:
        """Makes this the plan of those jobs alone. Their members keep their seeds."""
        kept = [member for member in self.members if first <= member.job < first + count]
        # Replacements get seeds that no other part has.
        self._seed += self.most_members * (1 + first)
        self.members = [m._replace(number=n, job=m.job - first) for n, m in enumerate(kept)]
        self.most_members = len(kept) + count + self._choices

    def may_trade(self) -> bool:
        """Whether a member that trades clauses has anyone to trade with, now or later."""
        trades = [member.trades for member in self.members]
        return self.clause_readers() > 0 or ("clauses" in trades and "phases" in trades)

    def clause_readers(self) -> int:
        """How many others read a member's clauses. Another job's replacement may be one."""
        traders = sum(member.trades == "clauses" for member in self.members)
        return max(traders - 1, traders == 1 and any(member.job for member in self.members))

    def replacement(self, job: int, spent: Collection[str]) -> Member | None:
        """Adds the next member in line to a free job, skipping names in `spent`, if any is left."""
        if len(self.members) < self.most_members:
            for config in islice(self._queue, self._choices):
                if config.name not in spent:
                    return self._add(config, job)
        return None

    def _add(self, config: Config, job: int, specialist: Specialist | None = None) -> Member:
        number = offset = len(self.members)
        if config.kind.guest or self.is_contest:
            # Seed 0 keeps the encoder's order, an advantage that must not go by place in the list.
            offset = self._copies[config.name]
            self._copies[config.name] += 1
        seed = (self._seed + offset) % (MAX_SEED + 1)
        member = Member(number, job, config, seed)
        if specialist:
            member = member._replace(
                share=specialist.share, is_specialist=True, purpose=specialist.purpose
            )
        self.members.append(member)
        return member
