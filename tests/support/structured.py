"""Random formulas with the structure that simplifiers look for: gates, equivalences, grids."""

import random
from itertools import combinations, count, product

from formulas import random_cnf


def xor_clauses(literals):
    """An odd number of the literals is true."""
    return [
        [sign * literal for sign, literal in zip(signs, literals, strict=True)]
        for signs in product((1, -1), repeat=len(literals))
        if signs.count(-1) % 2 == 0
    ]


def gate_clauses(kind, output, inputs):
    if kind == "xor":
        return xor_clauses([-output, *inputs])
    if kind == "and":
        return [[-output, one] for one in inputs] + [[output, *(-one for one in inputs)]]
    condition, then, otherwise = inputs
    return [
        [guard, sign * output, -sign * value]
        for guard, value in ((-condition, then), (condition, otherwise))
        for sign in (1, -1)
    ]


def _signed(rng, names, size):
    return [rng.choice((-1, 1)) * name for name in rng.choices(names, k=size)]


def _rewritten_gate(kind, output, inputs, fresh):
    """The same function from other gates, so that congruence alone cannot match it."""
    first, second = next(fresh), next(fresh)
    if kind == "ite":
        return [
            *gate_clauses("and", first, inputs[:2]),
            *gate_clauses("and", second, [-inputs[0], inputs[2]]),
            *gate_clauses("and", -output, [-first, -second]),
        ]
    return gate_clauses(kind, first, inputs[1:]) + gate_clauses(kind, output, [inputs[0], first])


def miter(rng, size):
    """Two versions of one circuit, and the claim that they differ. A planted bug may make it so."""
    twins = {name: name for name in range(1, 3 + size // 4)}
    fresh = count(len(twins) + 1)
    rewriting, bugs = rng.choice((0, 0.3, 1)), rng.choice((0, 2 / size))
    clauses = []
    for _ in range(size):
        kind = rng.choice(("and", "xor", "ite"))
        width = 3 if kind == "ite" else rng.choice((2, 2, 3, 4))
        inputs = _signed(rng, list(twins)[-size // 2 - 3 :], width)
        copies = [twins[one] if one > 0 else -twins[-one] for one in inputs]
        copies[0] *= -1 if rng.random() < bugs else 1
        output = next(fresh)
        twins[output] = next(fresh)
        clauses += gate_clauses(kind, output, inputs)
        if rng.random() < rewriting:
            clauses += _rewritten_gate(kind, twins[output], copies, fresh)
        else:
            clauses += gate_clauses(kind, twins[output], copies)
    outputs = rng.choice((3, 3, 6, 12))
    differences = {next(fresh): pair for pair in list(twins.items())[-outputs:]}
    for difference, pair in differences.items():
        clauses += gate_clauses("xor", difference, pair)
    return clauses + _some_holds(rng, list(differences), fresh)


def parity_miter(rng, size):
    """Two trees of XORs over the same inputs, bracketed at random. One may have lost an input."""
    inputs = list(range(1, 3 + size // 2))
    fresh, clauses, roots = count(len(inputs) + 1), [], []
    for wires in (list(inputs), inputs[rng.random() < 0.2 :]):
        while len(wires) > 1:
            rng.shuffle(wires)
            output = next(fresh)
            clauses += gate_clauses("xor", output, wires[:2])
            wires[:2] = [output]
        roots += wires
    difference = next(fresh)
    return [*clauses, *gate_clauses("xor", difference, roots), [difference]]


def guarded_miter(rng, size):
    """A miter whose last clause counts only if some more inputs all have a given value."""
    *clauses, last = miter(rng, size)
    highest = max(abs(one) for clause in clauses for one in clause)
    guards = _signed(rng, range(1, highest + 1), 3) + list(range(highest + 3, highest + 20))
    clauses += gate_clauses("and", -highest - 1, [-one for one in last])
    return [*clauses, *gate_clauses("and", highest + 2, [highest + 1, *guards]), [highest + 2]]


def _some_holds(rng, literals, fresh):
    """One clause, or a tree of OR gates whose output is asserted."""
    clauses, depth = [], rng.choice((0, 0, 1, 9))
    while depth and len(literals) > 1:
        width, output = len(literals) if depth == 1 else rng.choice((2, 3)), next(fresh)
        clauses += gate_clauses("and", -output, [-one for one in literals[:width]])
        literals = [*literals[width:], output]
    return [*clauses, literals]


def constrained_circuit(rng, size):
    """Random clauses over the wires of a random circuit."""
    clauses = []
    for output in range(size + 1, 2 * size + 1):
        kind = rng.choice(("and", "xor", "ite"))
        width = 3 if kind == "ite" else rng.choice((1, 2, 2, 3))
        clauses += gate_clauses(kind, output, _signed(rng, range(1, output), width))
    return clauses + random_cnf(2 * size, int(size * rng.uniform(3.5, 5.5)), rng.random())


def seating(rng, size):
    """Guests who each accept some of the seats, with at most one to a seat."""
    seats = 3 + min(size // 12, 4)
    rows = [[seats * guest + seat + 1 for seat in range(seats)] for guest in range(seats + 1)]
    rows = rows[: seats + rng.randrange(2)]
    clashes = [[-a, -b] for seat in zip(*rows, strict=True) for a, b in combinations(seat, 2)]
    return [rng.sample(row, seats - rng.randrange(2)) for row in rows] + clashes


def parity(rng, size):
    names = range(1, 4 + size // 3)
    constraints = [_signed(rng, names, rng.randint(2, 5)) for _ in range(len(names) * 2 // 3)]
    clauses = [clause for literals in constraints for clause in xor_clauses(literals)]
    return clauses + random_cnf(len(names), len(names), rng.random())


def mixed_widths(rng, size):
    names = range(1, 2 * size + 1)
    widths = rng.choices((1, 2, 3, 4, 7), (0.2, 10, 70, 15, 5), k=int(size * rng.uniform(7, 10)))
    return [_signed(rng, names, width) for width in widths]


def threshold(rng, size):
    return random_cnf(2 * size, round(8.6 * size), rng.random())


FAMILIES = (miter, constrained_circuit, seating, parity, mixed_widths, threshold)


def structured_cnf(seed, largest=40, smallest=2, families=FAMILIES):
    """One family, or two that share variables; renamed and shuffled."""
    rng = random.Random(seed)
    clauses, offset = [], 0
    for family in rng.choices(families, k=rng.choice((1, 1, 2))):
        part = family(rng, rng.randint(smallest, largest))
        clauses += [[one + (offset if one > 0 else -offset) for one in clause] for clause in part]
        highest = max(abs(one) for clause in clauses for one in clause)
        offset = max(0, highest - rng.randrange(4))
    return disguised(rng, clauses)


def disguised(rng, clauses):
    """The same formula under other names and signs, with gaps, and in another order."""
    clauses, highest = list(clauses), max(abs(one) for clause in clauses for one in clause)
    names = rng.sample(range(1, highest + 3), highest)
    renamed = {old: rng.choice((-1, 1)) * new for old, new in enumerate(names, 1)}
    rng.shuffle(clauses)
    return [[renamed[one] if one > 0 else -renamed[-one] for one in clause] for clause in clauses]


def lasting_cnf(seed):
    """One that outlasts a few rounds of simplifying, and often has a big OR."""
    return structured_cnf(seed, 60, 35, (miter, miter, constrained_circuit, seating, threshold))


def encoded_cnf(seed, largest=60):
    """A circuit as an encoder writes it: gate by gate, and numbered up or down."""
    rng = random.Random(seed)
    family = rng.choice((miter, guarded_miter, guarded_miter, parity_miter, constrained_circuit))
    # Without tables, the time for a parity miter doubles with every few inputs.
    clauses = family(rng, rng.randint(4, min(largest, 44) if family is parity_miter else largest))
    if rng.random() < 0.5:
        return clauses
    top = 1 + max(abs(one) for clause in clauses for one in clause)
    return [[(top if one > 0 else -top) - one for one in clause] for clause in clauses]
