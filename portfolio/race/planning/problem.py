"""What a race is about: the input, and perhaps a simplified form of it, or assumptions."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from engines.formula import Formula
from portfolio.model import Model

if TYPE_CHECKING:
    from engines.simplify.parcel import Parcel
    from portfolio.race.planning.gains import Gains
    from portfolio.race.planning.plan import Member


def with_units(formula: Formula, literals: Sequence[int]) -> Formula:
    return _extended(formula, [word for literal in literals for word in (literal, 0)])


def with_variables(formula: Formula, literals: Sequence[int]) -> Formula:
    """The same formula, in which their variables occur, if only in a tautology."""
    absent = [literal for literal in literals if not formula.mentions(literal)]
    return _extended(formula, [word for literal in absent for word in (literal, -literal, 0)])


def _extended(formula: Formula, words: list[int]) -> Formula:
    if not words:
        return formula
    return Formula(b"".join([formula.buffer, array("i", words)]), formula.variables)


class Problem(NamedTuple):
    original: Formula
    parcel: Parcel | None = None
    assumptions: tuple[int, ...] = ()
    """Their variables occur in the original. They never come with a parcel."""
    branch: Parcel | None = None
    """What the members that break symmetry go on from."""

    @classmethod
    def after(cls, original: Formula, gains: Gains) -> Problem:
        from engines.simplify.parcel import Parcel

        main, branch = (
            Parcel(original, snapshot.parcel) if snapshot and snapshot.parcel else None
            for snapshot in (gains.main, gains.branch)
        )
        return cls(original, main, (), branch)

    @property
    def common(self) -> Formula:
        """The formula of every member that does not need the original."""
        return self.parcel.simplified if self.parcel else self.original

    @property
    def parcels(self) -> list[Parcel]:
        return [parcel for parcel in (self.parcel, self.branch) if parcel]

    @property
    def size_in_bytes(self) -> int:
        return 4 * self.original.size + sum(len(parcel.packed) for parcel in self.parcels)

    def parcel_of(self, member: Member) -> Parcel | None:
        if member.config.breaks_symmetry:
            return self.branch
        return None if member.needs_original else self.parcel

    def formulas_of(self, members: Sequence[Member]) -> list[Formula]:
        """Members that take no assumptions get them as unit clauses."""
        if self.assumptions and not all(member.assumes for member in members):
            bound = with_units(self.original, self.assumptions)
            return [self.original if member.assumes else bound for member in members]
        parcels = map(self.parcel_of, members)
        return [parcel.simplified if parcel else self.original for parcel in parcels]

    def fault_of(self, model: Model) -> str | None:
        if (falsified := model.first_falsified()) is not None:
            return f"it falsifies clause {falsified}"
        broken = (literal for literal in self.assumptions if not model.satisfies(literal))
        return next((f"it falsifies the assumption {literal}" for literal in broken), None)

    def core_of(self, places: Sequence[int]) -> list[int] | None:
        return [self.assumptions[place] for place in places] if self.assumptions else None

    def model_of(self, member: Member, values: bytes) -> Model:
        """Still to be checked. Raises ValueError if `values` has the wrong length."""
        if parcel := self.parcel_of(member):
            values = parcel.extend(values)
        return Model(self.original, values)
