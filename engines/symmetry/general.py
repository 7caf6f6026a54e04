"""Breaks symmetry through orbits, for groups of any shape."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence

from engines.symmetry.orbits import Orbits
from engines.symmetry.permutation import Permutation
from engines.symmetry.queries import clauses_within_orbits, dominates, still_holds, weight
from engines.symmetry.remainder import Remainder
from engines.symmetry.steps import Steps

MOST_CUTS_AN_ORBIT = 1000


def fix_in_a_clause(generators: Sequence[Permutation], steps: Steps) -> Generator[None, None, bool]:
    """If a clause's literals share an orbit and exclude each other, any one may be made true."""
    remainder, before = steps.remainder, steps.taken
    clauses = clauses_within_orbits(remainder, orbits_of(generators, remainder))
    for first, *rest in sorted(clauses, key=len, reverse=True):
        implied = set(remainder.implied_by(first) or ())
        if all(other ^ 1 in implied or dominates(remainder, first, other) for other in rest):
            steps.lead(first, (yield from _ways_from(first, rest, generators)))
            break
        yield
    return steps.taken > before


def fix_negated(generators: Sequence[Permutation], steps: Steps) -> Iterator[None]:
    """A variable that a symmetry negates may take either value.

    The other generators that negate it are multiplied by that symmetry, as in Gaussian elimination.
    """
    remainder, waiting = steps.remainder, list(generators)
    while waiting:
        symmetry = waiting.pop()
        negated = remainder.open_among(symmetry.negated())
        if negated and still_holds(remainder, symmetry):
            literal = max(negated, key=lambda lit: reach(remainder, lit))
            waiting = [g.then(symmetry) if g.image(literal) == literal ^ 1 else g for g in waiting]
            steps.lead(literal, [symmetry])
        yield


def cut_orbits(generators: Sequence[Permutation], steps: Steps) -> Iterator[None]:
    """Picks a leader for each orbit whose generators no earlier leader has spoilt."""
    remainder = steps.remainder
    orbits = orbits_of(generators, remainder)
    members: dict[int, dict[int, None]] = defaultdict(dict)
    movers: dict[int, dict[int, Permutation]] = defaultdict(dict)
    for index, generator in enumerate(generators):
        for variable in remainder.open_among(generator.moved()):
            for literal in (variable, variable ^ 1):
                root = orbits.root(literal)
                members[root][literal] = None
                movers[root][index] = generator
        yield
    ranks = {root: (len(orbit), weight(remainder, root)) for root, orbit in members.items()}
    for root in sorted(members, key=ranks.__getitem__, reverse=True):
        own = list(movers[root].values())
        if all(still_holds(remainder, generator) for generator in own):
            leader, *rest = members[root]
            rest = [leader ^ 1] if leader ^ 1 in members[root] else rest[:MOST_CUTS_AN_ORBIT]
            steps.lead(leader, (yield from _ways_from(leader, rest, own)))
        yield


def reach(remainder: Remainder, literal: int) -> tuple[int, float]:
    return len(remainder.implied_by(literal) or ()), weight(remainder, literal)


def orbits_of(generators: Sequence[Permutation], remainder: Remainder) -> Orbits:
    orbits = Orbits(2 * remainder.variables, remainder.meter)
    for generator in generators:
        orbits.add(generator)
    return orbits


def _ways_from(
    start: int, targets: Sequence[int], generators: Sequence[Permutation]
) -> Generator[None, None, list[Permutation]]:
    """Returns a product that maps `start` to each target. The targets must be in its orbit."""
    arrivals: dict[int, tuple[int, Permutation]] = {}
    missing, queue = set(targets), [start]
    for literal in queue:
        if not missing:
            break
        for generator in generators:
            image = generator.image(literal)
            if image != start and image not in arrivals:
                arrivals[image] = literal, generator
                missing.discard(image)
                queue.append(image)
        yield
    ways: dict[int, Permutation] = {}
    for target in targets:
        path = []
        while target != start and target not in ways:
            path.append(target)
            target = arrivals[target][0]
        for literal in reversed(path):
            previous, generator = arrivals[literal]
            if previous == start:
                ways[literal] = generator
            elif generator.image(start) == start:
                # A conjugate moves no more than the original, which keeps the proof short.
                ways[literal] = ways[previous].renamed(generator)
            else:
                ways[literal] = ways[previous].then(generator)
        yield
    return [ways[target] for target in targets]
