"""The one judge of answers, whether they come from a worker, a quick start, a node or a file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from portfolio.model import Model
from portfolio.race.planning.plan import Member
from portfolio.race.planning.problem import Problem
from portfolio.result import Status


class Claim(NamedTuple):
    status: Status
    values: bytes = b""
    """For SAT, a byte for each variable of the formula that the claimant had."""
    blamed: Sequence[int] = ()
    """For UNSAT, the places of the assumptions that cannot hold together."""
    member: Member | None = None
    """None for the answer of another race, which is about the original formula."""


class Ruling(NamedTuple):
    status: Status
    model: Model | None = None
    core: list[int] | None = None


class Rejected(Exception):
    """Its text continues a sentence that starts with the claimant."""


def judge(problem: Problem, claim: Claim) -> Ruling:
    """Checks a model against the clauses as they were read. UNSAT needs an engine that refutes."""
    member = claim.member
    if claim.status is Status.UNSAT:
        if member and not member.config.kind.refutes:
            raise Rejected("answered UNSAT, which its method cannot know")
        return Ruling(Status.UNSAT, core=problem.core_of(member, claim.blamed))
    simplified = member and problem.simplified_for(member)
    try:
        values = simplified.extend(claim.values) if simplified else claim.values
        model = Model(problem.original, values)
    except ValueError as error:
        raise Rejected(f"returned a bad model: {error}") from None
    if (falsified := model.first_falsified()) is not None:
        raise Rejected(f"returned a bad model: it falsifies clause {falsified}")
    for literal in problem.assumptions:
        if not model.satisfies(literal):
            raise Rejected(f"returned a bad model: it falsifies the assumption {literal}")
    return Ruling(Status.SAT, model)


def outranks(later: Status, earlier: Status, is_ahead: bool) -> bool:
    """A checked model outranks any claim of UNSAT. Of two that agree, the one ahead wins."""
    return is_ahead if later is earlier else later is Status.SAT
