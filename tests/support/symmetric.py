"""Formulas with symmetry: classic families, and random ones that are closed under a group."""

import random
from collections import defaultdict
from itertools import combinations, count, product

from cardinal import pairwise
from designs import numbering, ramsey, rectangle_free, zarankiewicz
from formulas import variables_of
from structured import disguised, xor_clauses


def colouring(vertices, edges, colours, one_each=False):
    rows = [[colours * vertex + c + 1 for c in range(colours)] for vertex in range(vertices)]
    clashes = [[-rows[a][c], -rows[b][c]] for a, b in edges for c in range(colours)]
    return rows + clashes + [pair for row in rows if one_each for pair in pairwise(row, None)]


def clique_colouring(vertices, clique, colours):
    """Some graph has such a clique, and such a colouring."""
    name, everyone = numbering(), range(vertices)
    clauses = [[name["place", place, v] for v in everyone] for place in range(clique)]
    clauses += [[name["colour", v, c] for c in range(colours)] for v in everyone]
    for vertex in everyone:
        clauses += pairwise([name["place", place, vertex] for place in range(clique)], None)
    for a, b in combinations(everyone, 2):
        for i, j in product(range(clique), repeat=2):
            clauses += [[-name["place", i, a], -name["place", j, b], name[a, b]]] * (i != j)
        for c in range(colours):
            clauses.append([-name[a, b], -name["colour", a, c], -name["colour", b, c]])
    return clauses


def tseitin(vertices, odd, seed):
    """Parities of the edges at each vertex, in two random cycles. A cycle can be negated."""
    rng, edges, meeting = random.Random(seed), count(1), defaultdict(list)
    for _ in range(2):
        cycle = rng.sample(range(vertices), vertices)
        for place, edge in zip(range(vertices), edges, strict=False):
            meeting[cycle[place]].append(edge)
            meeting[cycle[place - 1]].append(edge)
    meeting[0][0] *= 1 if vertices % 2 == odd else -1
    return [clause for literals in meeting.values() for clause in xor_clauses(literals)]


def mapped(clause, images):
    """`images` has the variables that move."""
    return frozenset(images.get(one, one) if one > 0 else -images.get(-one, -one) for one in clause)


def closure(clauses, generators, most=None):
    """All that the generators make of the clauses, or None if that is over `most`."""
    found, queue = dict.fromkeys(clauses), list(clauses)
    for clause in queue:
        for image in (mapped(clause, images) for images in generators):
            if image not in found:
                found[image] = None
                queue.append(image)
        if most and len(queue) > most:
            return None
    return queue


def _closed_under(rng, variables, generators):
    clauses = []
    for _ in range(rng.randint(2, 4 + variables)):
        names = rng.sample(range(1, variables + 1), min(variables, rng.choice((2, 3, 3, 4, 5))))
        first = frozenset(rng.choice((-1, 1)) * name for name in names)
        clauses += closure([first], generators, most=400) or []
        if len(clauses) > 5 * variables and rng.random() < 0.5:
            break
    return [sorted(clause) for clause in clauses] or [[1, 2]]


def _random_group(rng, size):
    """A few short cycles, some with signs."""
    variables, generators = 4 + 3 * size, []
    for _ in range(rng.randint(1, 4)):
        length, negating = rng.choice((1, 2, 2, 2, 3, 4)), rng.random() < 0.4
        names, images = rng.sample(range(1, variables + 1), variables), {}
        for start in range(0, rng.randint(1, variables // length) * length, length):
            cycle = names[start : start + length]
            for place, name in enumerate(cycle):
                images[name] = cycle[place - 1] * (rng.choice((-1, 1)) if negating else 1)
        generators.append(images)
    return _closed_under(rng, variables, generators)


def _random_structure(rng, size):
    """Variables for some points, for some other points, for pairs of both, and for edges."""
    rows, columns = range(rng.randint(2, size + 1)), "abcde"[: rng.randint(1, 4)]
    kinds = [product(rows), product(columns), product(rows, columns), combinations(rows, 2)]
    owners = [frozenset(points) for kind in kinds for points in kind]
    name, generators = numbering(), []
    things = list(product(owners, range(rng.randint(1, 2))))
    for first, *others in (rows, columns):
        for swap in ({first: other, other: first} for other in others):
            generators.append(
                {
                    name[owner, copy]: name[frozenset(swap.get(p, p) for p in owner), copy]
                    for owner, copy in things
                }
            )
    return _closed_under(rng, len(name), generators)


def _random_colouring(rng, size):
    vertices, density = 2 + 2 * size, rng.choice((0.3, 0.6, 0.9))
    edges = [pair for pair in combinations(range(vertices), 2) if rng.random() < density]
    return colouring(vertices, edges, rng.randint(2, size + 1), rng.random() < 0.5)


def _random_pigeons(rng, size):
    pigeons = size + rng.randint(0, 2)
    return colouring(pigeons, combinations(range(pigeons), 2), size + 1, rng.random() < 0.5)


FAMILIES = (
    _random_group,
    _random_group,
    _random_structure,
    _random_structure,
    _random_colouring,
    _random_pigeons,
    lambda rng, size: ramsey(3, rng.choice((3, 4)), 3 + size),
    lambda rng, size: clique_colouring(size + 1, rng.randint(2, 4), rng.randint(2, 3)),
    lambda rng, size: rectangle_free(2 + size // 2, 1 + size, rng.choice((1, 2, 2, 2))),
    lambda rng, size: zarankiewicz(1 + size, 3 + size // 2 + rng.randrange(2), rng.choice((2, 3))),
    lambda rng, size: tseitin(2 + 2 * size, rng.random() < 0.5, rng.random()),
)


def spoilt(rng, clauses):
    """With one clause dropped, changed or added. Few models may be left, and in odd places."""
    names, clauses = variables_of(clauses), list(clauses)
    rng.shuffle(clauses)
    some = [rng.choice((-1, 1)) * name for name in rng.choices(names, k=rng.randint(1, 3))]
    last = clauses.pop()
    return clauses + rng.choice(([], [], [last + some[:1]], [last, some], [last, some]))


def symmetric_cnf(seed, largest=6):
    """One family or two side by side. Half are then spoilt, and most are disguised."""
    rng, clauses = random.Random(seed), []
    for family in rng.choices(FAMILIES, k=rng.choice((1, 1, 1, 2))):
        offset = max(variables_of(clauses), default=0)
        part = family(rng, rng.randint(1, largest))
        clauses += [[one + (offset if one > 0 else -offset) for one in clause] for clause in part]
    if rng.random() < 0.5:
        clauses = spoilt(rng, clauses)
    return disguised(rng, clauses) if clauses and rng.random() < 0.7 else clauses
