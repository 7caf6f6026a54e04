"""Questions about a `Remainder`, which leave it as it is."""

import cython
from cython.cimports.engines.native import NONE, WIDE_CLAUSE, Literal, i64, negate, u32
from cython.cimports.engines.symmetry.orbits import Orbits, root_of
from cython.cimports.engines.symmetry.permutation import Permutation, image_of
from cython.cimports.engines.symmetry.remainder import Remainder, clause_at, holders_of, length_at
from cython.cimports.libc.math import ldexp


def still_holds(remainder: Remainder, symmetry: Permutation) -> bool:
    """Whether a symmetry of an earlier state still holds: it must preserve the values and cuts."""
    remainder.meter.ticks += 8
    for move in symmetry.moves[: symmetry.size]:
        remainder.meter.ticks += 1
        if remainder.values[move.source] != remainder.values[move.image]:
            return False
        if not remainder.values[move.source] and not (
            keeps_cuts(remainder, symmetry, move.source, move.image)
            and keeps_cuts(remainder, symmetry, negate(move.source), negate(move.image))
        ):
            return False
    return True


@cython.cfunc
def keeps_cuts(
    remainder: Remainder, symmetry: Permutation, source: Literal, image: Literal
) -> cython.bint:
    kept: cython.bint = True
    place = first_cut_of(remainder, source)
    if place == remainder.holders[source].size:
        return True
    mark_partners(remainder, image, True)
    for cut in holders_of(remainder, source)[place : remainder.holders[source].size]:
        if not remainder.satisfied[cut]:
            kept &= remainder.marks[image_of(symmetry, partner_in(remainder, cut, source))]
    mark_partners(remainder, image, False)
    return kept


@cython.cfunc
def first_cut_of(remainder: Remainder, literal: Literal) -> i64:
    """Returns where the cuts start in the literal's list of clauses. They always come last."""
    place: i64 = remainder.holders[literal].size
    while place and holders_of(remainder, literal)[place - 1] >= remainder.first_cut:
        place -= 1
        remainder.meter.ticks += 1
    return place


@cython.cfunc
@cython.inline
def partner_in(remainder: Remainder, cut: u32, literal: Literal) -> Literal:
    return clause_at(remainder, cut)[0] ^ clause_at(remainder, cut)[1] ^ literal


@cython.cfunc
def mark_partners(remainder: Remainder, literal: Literal, mark: cython.bint) -> cython.void:
    place = first_cut_of(remainder, literal)
    for cut in holders_of(remainder, literal)[place : remainder.holders[literal].size]:
        remainder.marks[partner_in(remainder, cut, literal)] = mark


def dominates(remainder: Remainder, strong: Literal, weak: Literal) -> bool:
    """Whether every clause that has `weak`, and is not yet true, has `strong` too."""
    for clause in holders_of(remainder, weak)[: remainder.holders[weak].size]:
        remainder.meter.ticks += 1 + length_at(remainder, clause) // 16
        if not remainder.satisfied[clause]:
            for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
                if literal == strong:
                    break
            else:
                return False
    return True


@cython.cfunc
def count_open(remainder: Remainder, clause: u32) -> u32:
    count: u32 = 0
    remainder.meter.ticks += 1 + length_at(remainder, clause) // 8
    for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
        count += not remainder.values[literal]
    return count


def weight(remainder: Remainder, literal: Literal) -> float:
    """Measures how tightly the literal's variable is constrained. Short clauses count most."""
    total: cython.double = 0
    for sign in range(2):
        signed: Literal = literal ^ sign
        for clause in holders_of(remainder, signed)[: remainder.holders[signed].size]:
            if not remainder.satisfied[clause]:
                total += ldexp(1, -cython.cast(cython.int, count_open(remainder, clause)))
    return total


def is_clause(remainder: Remainder, literals: list[int]) -> bool:
    """Whether some clause has the first of the literals, and only false ones outside the list."""
    first: Literal = literals[0]
    found: cython.bint = False
    for given in literals:
        remainder.marks[cython.cast(Literal, given)] = True
    for clause in holders_of(remainder, first)[: remainder.holders[first].size]:
        remainder.meter.ticks += length_at(remainder, clause) // WIDE_CLAUSE
        for literal in clause_at(remainder, clause)[: length_at(remainder, clause)]:
            if remainder.values[literal] >= 0 and not remainder.marks[literal]:
                break
        else:
            found = True
    for given in literals:
        remainder.marks[cython.cast(Literal, given)] = False
    remainder.meter.ticks += len(literals) + remainder.holders[first].size
    return found


def clauses_within_orbits(remainder: Remainder, orbits: Orbits) -> list[list[int]]:
    """Returns, for each orbit, the longest clause whose open literals all lie in that orbit."""
    longest: dict[int, list[int]] = {}
    for clause in range(remainder.clauses):
        if remainder.satisfied[clause]:
            continue
        remainder.meter.ticks += 1
        root: u32 = NONE
        literals = clause_at(remainder, clause)
        for literal in literals[: length_at(remainder, clause)]:
            if not remainder.values[literal]:
                if root != NONE and root != root_of(orbits, literal):
                    break
                root = root_of(orbits, literal)
        else:
            remainder.meter.ticks += 2
            if count_open(remainder, clause) > len(longest.get(root, ())):
                longest[root] = [
                    literal
                    for literal in literals[: length_at(remainder, clause)]
                    if not remainder.values[literal]
                ]
    return list(longest.values())
