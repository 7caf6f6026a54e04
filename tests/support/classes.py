"""The easy classes, restated naively, and random members of each."""

import random
from collections import defaultdict

from formulas import random_cnf, satisfies
from structured import xor_clauses


def proper(clauses):
    return [frozenset(c) for c in clauses if not any(-literal in c for literal in c)]


def xors_of(clauses):
    """The XORs, each as its variables and parity, and whether they cover all the clauses."""
    groups = defaultdict(set)
    for clause in proper(clauses):
        groups[frozenset(map(abs, clause)), sum(literal < 0 for literal in clause) % 2].add(clause)
    whole = [key for key, group in groups.items() if len(group) >= 2 ** (len(key[0]) - 1)]
    return whole, len(whole) == len(groups)


def shapes_of(clauses):
    signs = [([x for x in c if x > 0], [x for x in c if x < 0]) for c in proper(clauses)]
    holds = {
        "all-true": all(plain for plain, _ in signs),
        "all-false": all(negated for _, negated in signs),
        "horn": all(len(plain) <= 1 for plain, _ in signs),
        "dual-horn": all(len(negated) <= 1 for _, negated in signs),
        "2-cnf": all(len(plain + negated) <= 2 for plain, negated in signs),
        "affine": xors_of(clauses)[1],
    }
    return [name for name, held in holds.items() if held]


def random_member(engine, seed, size=12):
    """Of either sign, with repeated literals and tautologies here and there."""
    rng = random.Random(seed)
    names = range(1, size + 1)
    if engine == "two-sat":
        clauses = random_cnf(size, rng.randint(size, 2 * size), seed, width=2)
        clauses += random_cnf(size, rng.randrange(3), seed + 1, width=1)
    elif engine == "gauss":
        rows = [rng.sample(names, rng.randint(1, 5)) for _ in range(rng.randint(size // 2, size))]
        rows = [[rng.choice((1, -1)) * name for name in row] for row in rows]
        clauses = [clause for row in rows for clause in xor_clauses(row)]
    elif engine == "horn":
        bodies = [rng.sample(names, rng.randint(1, 4)) for _ in range(2 * size)]
        clauses = [
            [head * (1 if rng.random() < 0.8 else -1), *(-x for x in rest)]
            for head, *rest in bodies
        ]
    else:
        clauses = [[abs(first), *rest] for first, *rest in random_cnf(size, 4 * size, seed)]
    clauses = [clause + clause[:1] * (rng.random() < 0.1) for clause in clauses]
    clauses.append([1, 2, 3, -1, -4, -5])
    rng.shuffle(clauses)
    return [[-literal for literal in clause] for clause in clauses] if seed % 2 else clauses


def satisfiable_member(engine):
    if engine == "gauss":
        return planted_xors(200, 190, seed=1)
    hidden = [name if engine == "trivial" or name % 2 else -name for name in range(1, 201)]
    return [clause for clause in random_member(engine, 0, 200) if satisfies(hidden, [clause])]


def planted_xors(variables, count, seed, width=4):
    """True when just the odd variables are."""
    rng = random.Random(seed)
    rows = [rng.sample(range(1, variables + 1), width) for _ in range(count)]
    rows = [[first if (first + sum(rest)) % 2 else -first, *rest] for first, *rest in rows]
    return [clause for row in rows for clause in xor_clauses(row)]
