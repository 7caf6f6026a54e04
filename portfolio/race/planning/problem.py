"""What a race is about: the input, and perhaps a simplified form of it, or assumptions."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from engines.formula import Formula

if TYPE_CHECKING:
    from engines.handover.simplified import Simplified
    from portfolio.race.planning.gains import Gains
    from portfolio.race.planning.plan import Member


def with_units(formula: Formula, literals: Sequence[int]) -> Formula:
    return _extended(formula, [word for literal in literals for word in (literal, 0)])


def with_variables(formula: Formula, literals: Sequence[int]) -> Formula:
    """Adds a tautology for each literal whose variable does not occur in the formula yet."""
    absent = [literal for literal in literals if not formula.mentions(literal)]
    return _extended(formula, [word for literal in absent for word in (literal, -literal, 0)])


def _extended(formula: Formula, words: list[int]) -> Formula:
    if not words:
        return formula
    return Formula(b"".join([formula.buffer, array("i", words)]), formula.variables)


class Problem(NamedTuple):
    """The formulas of a race. Only this class decides who gets the assumptions as unit clauses."""

    original: Formula
    assumptions: tuple[int, ...] = ()
    """Their variables occur in the original. They never come with a simplified formula."""
    simplified: Simplified | None = None
    branch: Simplified | None = None
    """The formula from which the members that break symmetry resume."""

    @classmethod
    def posed(cls, formula: Formula, assumptions: tuple[int, ...], is_stored: bool) -> Problem:
        """`is_stored` tells whether the formula goes to a proof, record, checkpoint or cluster.

        Those take no assumptions, so they get unit clauses. Stored fingerprints depend on this.
        """
        if is_stored:
            return cls(with_units(formula, assumptions))
        return cls(with_variables(formula, assumptions), assumptions)

    @classmethod
    def after(cls, original: Formula, gains: Gains) -> Problem:
        from engines.handover.simplified import Simplified

        main, branch = (
            Simplified(original, handover.formula) if handover and handover.formula else None
            for handover in (gains.main, gains.branch)
        )
        return cls(original, (), main, branch)

    @property
    def common(self) -> Formula:
        """The formula of every member that does not need the original."""
        return self.simplified.formula if self.simplified else self.original

    @property
    def simplifications(self) -> list[Simplified]:
        return [one for one in (self.simplified, self.branch) if one]

    @property
    def size_in_bytes(self) -> int:
        return 4 * self.original.size + sum(len(one.packed) for one in self.simplifications)

    def simplified_for(self, member: Member) -> Simplified | None:
        if member.config.breaks_symmetry:
            return self.branch
        return None if member.needs_original else self.simplified

    def inputs_of(self, members: Sequence[Member]) -> list[tuple[Formula, tuple[int, ...]]]:
        """Returns each member's formula and assumptions. One that cannot assume gets units."""
        if self.assumptions and not all(member.assumes for member in members):
            bound = with_units(self.original, self.assumptions), ()
            return [(self.original, self.assumptions) if m.assumes else bound for m in members]
        simplified = map(self.simplified_for, members)
        return [(one.formula if one else self.original, self.assumptions) for one in simplified]

    def core_of(self, member: Member | None, places: Sequence[int]) -> list[int] | None:
        """Returns the assumptions to blame: all of them, if the member had them as units."""
        if not (member and member.assumes):
            places = range(len(self.assumptions))
        return [self.assumptions[place] for place in places] if self.assumptions else None
