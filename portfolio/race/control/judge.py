"""Keeps each member's outcome, and decides which answer counts."""

from __future__ import annotations

from array import array

from portfolio.errors import printable
from portfolio.model import Model
from portfolio.race.channels.messages import Kind, Message
from portfolio.race.control.contest import Contest
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.race.venue import Venue
from portfolio.result import Outcome, Shortfall, Status


class Judge:
    """It believes no model that it can check."""

    def __init__(self, problem: Problem, venue: Venue, contest: Contest) -> None:
        self.outcomes: dict[int, Outcome] = {}
        self.errors: dict[int, str] = {}
        self.shortfalls: dict[int, Shortfall] = {}
        self.winner: Member | None = None
        self.status = Status.UNKNOWN
        self.model: Model | None = None
        self.core: list[int] | None = None
        self._problem, self._contest = problem, contest
        self._wants_proof = venue.proof is not None
        self._warn = venue.warn_of_chance

    def hear(self, member: Member, last_word: Message) -> None:
        if last_word.kind == Kind.SAT:
            self._judge_model(member, last_word.payload)
            return
        text = last_word.payload.decode(errors="replace")
        if last_word.kind == Kind.UNSAT:
            self._judge_refutation(member, last_word.payload)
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
        self.outcomes[member.number] = Outcome.CRASHED
        self.errors[member.number] = cause
        self._warn(f"{member} crashed: it {cause}")

    def drop(self, member: Member, cause: str) -> None:
        self.outcomes[member.number] = Outcome.OUT_OF_MEMORY
        if not member.is_specialist:
            self._warn(f"{member} was dropped to free memory: {cause}")

    def withdraw(self, winner: Member) -> None:
        del self.outcomes[winner.number]
        self.winner, self.status = None, Status.UNKNOWN

    def _judge_refutation(self, member: Member, places: bytes) -> None:
        if not member.config.kind.refutes:
            self.crash(member, "answered UNSAT, which its method cannot know")
        elif self._wants_proof and member.proof is None:
            lack = " as DRAT; it needs --proof-format sr" if member.config.breaks_symmetry else ""
            self._give_up(member, f"it found UNSAT, but cannot write the proof{lack}")
        elif self._accept(member, Status.UNSAT):
            self.core = self._problem.core_of(array("I", places))

    def _judge_model(self, member: Member, values: bytes) -> None:
        try:
            model = self._problem.model_of(member, values)
        except ValueError as error:
            self._refuse_model(member, f"returned a bad model: {error}")
            return
        if fault := self._problem.fault_of(model):
            self._refuse_model(member, f"returned a bad model: {fault}")
        elif self._accept(member, Status.SAT):
            self.model, self.core = model, None

    def _accept(self, member: Member, status: Status) -> bool:
        """Returns whether it is now the winner. A checked model outranks any claim of UNSAT."""
        if earlier := self.winner:
            agrees = status is self.status
            wins = self._contest.beats(member, earlier) if agrees else status is Status.SAT
            self.outcomes[(earlier if wins else member).number] = Outcome.CANCELLED
            if not wins:
                return False
        self.winner, self.status = member, status
        self.outcomes[member.number] = Outcome.WON
        return True

    def _give_up(self, member: Member, cause: str) -> None:
        self.outcomes[member.number] = Outcome.GAVE_UP
        self.errors[member.number] = cause

    def _refuse_model(self, member: Member, cause: str) -> None:
        self.shortfalls[member.number] = Shortfall.BAD_MODEL
        self.crash(member, cause)
