"""Keeps each member's outcome, and the answer that is winning."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from portfolio.errors import printable
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.context import RaceContext
from portfolio.race.control.contest import Contest
from portfolio.race.judge import Claim, Rejected, Ruling, judge, outranks
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.result import Outcome, Shortfall, Status


class Standings:
    def __init__(self, problem: Problem, context: RaceContext, contest: Contest) -> None:
        self.outcomes: dict[int, Outcome] = {}
        self.errors: dict[int, str] = {}
        self.shortfalls: dict[int, Shortfall] = {}
        self.winner: Member | None = None
        self.ruling = Ruling(Status.UNKNOWN)
        self._problem, self._contest = problem, contest
        self._wants_proof = context.proof is not None
        self._warn = context.warn_of_chance

    def hear(self, member: Member, last_word: Message) -> None:
        if last_word.kind == Kind.SAT:
            self._weigh(member, Claim(Status.SAT, last_word.payload, member=member))
            return
        text = last_word.payload.decode(errors="replace")
        if last_word.kind == Kind.UNSAT:
            blamed = array("I", last_word.payload)
            self._weigh(member, Claim(Status.UNSAT, blamed=blamed, member=member))
        elif last_word.kind == Kind.GAVE_UP:
            self._give_up(member, text)
        elif last_word.kind in (Kind.NO_MODEL, Kind.CONFLICT_LIMIT):
            self.shortfalls[member.number] = Shortfall[Kind(last_word.kind).name]
            self._give_up(member, text)
        elif last_word.kind == Kind.OUT_OF_MEMORY:
            self.outcomes[member.number] = Outcome.OUT_OF_MEMORY
            self._warn(f"{member} ran out of memory")
        elif last_word.kind == Kind.BAD_MODEL:
            self._refuse_model(member, printable(text))
        else:
            self.crash(member, printable(text))

    def crash(self, member: Member, cause: str) -> None:
        self.mark_crashed([member], cause)
        self._warn(f"{member} crashed: it {cause}")

    def mark_crashed(self, members: Iterable[Member], cause: str) -> None:
        for member in members:
            self.outcomes[member.number] = Outcome.CRASHED
            self.errors[member.number] = cause

    def withdraw(self, winner: Member) -> None:
        del self.outcomes[winner.number]
        self.winner, self.ruling = None, Ruling(Status.UNKNOWN)

    def _weigh(self, member: Member, claim: Claim) -> None:
        try:
            ruling = judge(self._problem, claim)
        except Rejected as fault:
            (self._refuse_model if claim.status is Status.SAT else self.crash)(member, str(fault))
            return
        if ruling.status is Status.UNSAT and self._wants_proof and member.proof is None:
            lack = " as DRAT; it needs --proof-format sr" if member.config.breaks_symmetry else ""
            self._give_up(member, f"it found UNSAT, but cannot write the proof{lack}")
            return
        if earlier := self.winner:
            if not outranks(
                ruling.status, self.ruling.status, self._contest.beats(member, earlier)
            ):
                self.outcomes[member.number] = Outcome.CANCELLED
                return
            self.outcomes[earlier.number] = Outcome.CANCELLED
        self.winner, self.ruling = member, ruling
        self.outcomes[member.number] = Outcome.WON

    def _give_up(self, member: Member, cause: str) -> None:
        self.outcomes[member.number] = Outcome.GAVE_UP
        self.errors[member.number] = cause

    def _refuse_model(self, member: Member, cause: str) -> None:
        self.shortfalls[member.number] = Shortfall.BAD_MODEL
        self.crash(member, cause)
