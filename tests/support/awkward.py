"""Formulas with one part that is very wide, long or often repeated. Each takes a size."""

from itertools import pairwise

from formulas import random_cnf

SHAPES = {}


def shape(make):
    """Adds a small core that has no model, so that a search has to get past the awkward part."""

    def with_core(size):
        clauses = make(range(4, size + 4))
        last = max(abs(literal) for clause in clauses for literal in clause)
        core = random_cnf(50, 300, seed=3)
        return clauses + [[one + last if one > 0 else one - last for one in c] for c in core]

    SHAPES[make.__name__] = with_core
    return make


def conjunction(output, inputs):
    return [[-output, one] for one in inputs] + [[output, *(-one for one in inputs)]]


def parity(output, x, y):
    return [[-output, x, y], [-output, -x, -y], [output, -x, y], [output, x, -y]]


def after(wide, blocks=1):
    return range(wide.start + blocks * len(wide), wide.stop + blocks * len(wide))


@shape
def one_wide_clause(wide):
    return [list(wide)]


@shape
def two_wide_ands(wide):
    return [*conjunction(1, wide), *conjunction(2, wide), [1, 2, 3], [-1, -2, -3]]


@shape
def wide_and_or(wide):
    return [*conjunction(1, wide), list(wide)]


@shape
def wide_clause_then_units(wide):
    return [[*wide, 1, 2], *([-one] for one in wide), [-1, -2]]


@shape
def wide_clause_falsified_by_a_chain(wide):
    return [[*wide, 1, 2], [-wide[0]], *([x, -y] for x, y in pairwise(wide)), [-1, -2]]


@shape
def wide_clauses_of_both_signs(wide):
    return [list(wide), [-one for one in wide], [1, *wide[1:]], [-1, *(-one for one in wide[1:])]]


@shape
def wide_clause_beside_short_ones(wide):
    return [list(wide), *([-x, y, 1] for x, y in zip(wide, after(wide), strict=True))]


@shape
def wide_or_of_gates(wide):
    trios = zip(wide, after(wide), after(wide, 2), strict=True)
    return [list(wide), *(c for out, x, y in trios for c in conjunction(out, [x, y]))]


@shape
def wide_or_of_ors(wide):
    trios = zip(wide, after(wide), after(wide, 2), strict=True)
    return [list(wide), *(c for out, x, y in trios for c in conjunction(-out, [-x, -y]))]


@shape
def wide_miter(wide):
    clauses = [list(wide)]
    for out, x, y, one, other in zip(*(after(wide, block) for block in range(5)), strict=True):
        clauses += conjunction(one, [x, y]) + conjunction(other, [x, y]) + parity(out, one, other)
    return clauses


@shape
def repeated_literal(wide):
    return [[1, 2] * len(wide), [-1] * len(wide) + [3], [-2, -3] * len(wide)]


@shape
def repeated_clause(wide):
    return [[1, 2, 3], [-1, -2, 3], [-3, 1]] * len(wide)


@shape
def star(wide):
    return [[sign, one] for one in wide for sign in (1, -2)] + [[-1, 2, -one] for one in wide]


@shape
def star_of_equivalences(wide):
    return [clause for one in wide for clause in ([1, -one], [-1, one])]


@shape
def chain_of_implications(wide):
    return [[-x, y] for x, y in pairwise(wide)]


@shape
def ring_of_implications(wide):
    return [[-x, y] for x, y in pairwise([*wide, wide[0]])] + [[x, 1, 2] for x in wide]


@shape
def chain_of_ands(wide):
    steps = zip(pairwise(wide), after(wide), strict=False)
    return [[wide[-1], 1]] + [c for (x, out), y in steps for c in conjunction(out, [x, y])]


@shape
def chain_of_xors(wide):
    steps = zip(pairwise(wide), after(wide), strict=False)
    return [[wide[-1]]] + [c for (x, out), y in steps for c in parity(out, x, y)]


@shape
def same_gate_again(wide):
    gates = [clause for out in wide for clause in conjunction(out, [1, 2])]
    return gates + [[x, y, 3] for x, y in pairwise(wide)]


@shape
def one_input_to_all_xors(wide):
    return [c for out, x in zip(wide, after(wide), strict=True) for c in parity(out, x, 1)]


@shape
def exactly_one_by_a_ladder(wide):
    rungs = after(wide)
    clauses = [list(wide), *([-x, y] for x, y in pairwise(rungs))]
    clauses += [[-x, rung] for x, rung in zip(wide, rungs, strict=True)]
    return clauses + [[-x, -rung] for x, rung in zip(wide[1:], rungs, strict=False)]


@shape
def many_like_parts(wide):
    return [c for x, y in zip(wide, after(wide), strict=True) for c in ([x, y], [-x, -y])]


@shape
def wide_and_over_twin_chains(wide):
    """The chains merge link by link, and each link is an input of the wide gate."""
    inputs, clauses = after(wide, 2), conjunction(1, after(wide))
    for chain in (wide, after(wide)):
        for (x, out), y in zip(pairwise([2, *chain]), inputs, strict=True):
            clauses += conjunction(out, [-x, y])
    return [*clauses, [1, 3, wide[-1]], [-1, -3, -wide[-1]]]


@shape
def wide_clause_over_equivalent_pairs(wide):
    pairs = zip(wide, after(wide), strict=True)
    twins = [c for x, y in pairs for c in ([x, -y, 1], [x, -y, -1], [-x, y, 2], [-x, y, -2])]
    return [list(wide), [-one for one in after(wide)], *twins]


@shape
def units_that_only_simplifying_finds(wide):
    steps = [c for x, y in pairwise(wide) for c in ([x, -y, 1], [x, -y, -1])]
    return [[3, *wide, 2], [-wide[0], 1], [-wide[0], -1], *steps]


@shape
def many_multiplexers_of_one_output(wide):
    pairs = zip(wide, after(wide), strict=True)
    halves = [[[-c, 1, -x], [-c, -1, x], [c, 1, -2], [c, -1, 2]] for c, x in pairs]
    return [clause for start in (0, 2) for four in halves for clause in four[start : start + 2]]


@shape
def flips_that_undo_a_long_chain(wide):
    """Each of the first variables sets off the whole chain, and then fails."""
    chain = after(wide)
    return (
        [[-x, y] for x, y in pairwise(chain)]
        + [clause for one in wide for clause in ([one, chain[0]], [one, -chain[-1]])]
        + [[1, 2, 3], [-1, -2, -3]]
    )
