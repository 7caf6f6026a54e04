"""Formulas that counting refutes, and their satisfiable neighbours."""

import random
from itertools import combinations, count, product

from formulas import variables_of


def pairwise(literals, fresh):
    return [[-a, -b] for a, b in combinations(literals, 2)]


def ladder(literals, fresh):
    """Sinz's sequential counter."""
    rungs = [next(fresh) for _ in literals[1:]]
    clauses = [[-a, b] for a, b in zip(rungs, rungs[1:], strict=False)]  # noqa: RUF007
    for literal, rung, following in zip(literals, rungs, literals[1:], strict=False):
        clauses += [[-literal, rung], [-rung, -following]]
    return clauses


def bitwise(literals, fresh):
    bits = [next(fresh) for _ in range(len(literals).bit_length())]
    return [
        [-literal, bit if code >> place & 1 else -bit]
        for code, literal in enumerate(literals)
        for place, bit in enumerate(bits)
    ]


def seat_pigeons(pigeons, holes, at_most_one=pairwise):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(pigeons)]
    fresh = count(pigeons * holes + 1)
    return rows + [c for hole in zip(*rows, strict=True) for c in at_most_one(hole, fresh)]


def dominoes(size, missing):
    cells = set(product(range(size), repeat=2)) - set(missing)
    tiles = sorted(
        (a, b) for a in cells for b in [(a[0] + 1, a[1]), (a[0], a[1] + 1)] if b in cells
    )
    clauses = []
    for cell in sorted(cells):
        covering = [name for name, tile in enumerate(tiles, 1) if cell in tile]
        clauses += [covering, *pairwise(covering, None)]
    return clauses


def majorities(groups, seed, spare=1):
    """Under half of the variables are true, by one partition; and false, by another (Spence)."""
    names, clauses = list(range(1, 4 * groups + spare + 1)), []
    for sign in (1, -1):
        random.Random(seed + sign).shuffle(names)
        parts = [names[start : start + 4] for start in range(0, 4 * groups, 4)]
        parts[0] += names[4 * groups :]
        clauses += [[sign * n for n in trio] for part in parts for trio in combinations(part, 3)]
    return clauses


def scrambled(clauses, seed):
    rng = random.Random(seed)
    names = variables_of(clauses)
    shuffled = rng.sample(names, len(names))
    renamed = {old: rng.choice((-1, 1)) * new for old, new in zip(names, shuffled, strict=True)}
    clauses = [[renamed[one] if one > 0 else -renamed[-one] for one in c] for c in clauses]
    return [rng.sample(clause, len(clause)) for clause in rng.sample(clauses, len(clauses))]


def random_cardinalities(seed):
    """Small, near the border of satisfiable, and with some clauses of a constraint left out."""
    rng = random.Random(seed)
    names, clauses = range(1, rng.randint(5, 12)), []
    for _ in range(rng.randint(2, 7)):
        sign = rng.choice((-1, 1))
        chosen = rng.sample(names, rng.randint(2, min(len(names), 7)))
        literals = [name * (sign if rng.random() < 0.9 else -sign) for name in chosen]
        subsets = list(map(list, combinations(literals, rng.randint(2, min(len(literals), 4)))))
        clauses += rng.sample(subsets, len(subsets) - (rng.random() < 0.3))
    return clauses + [[rng.choice(names)]] * (rng.random() < 0.2)
