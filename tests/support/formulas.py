"""Formulas with known answers, and judges that share nothing with the solver."""

import gzip
import random
from itertools import combinations

from hypothesis import strategies as st

ONE_MODEL = [[1, 2], [-1], [-2, -3]]
THE_MODEL = [-1, 2, -3]


def satisfies(model, clauses):
    true = set(model)
    consistent = not any(-literal in true for literal in true)
    return consistent and all(true.intersection(clause) for clause in clauses)


def variables_of(clauses):
    return sorted({abs(literal) for clause in clauses for literal in clause})


def count_models(clauses):
    """Brute force, with a bit for each assignment of the variables that occur."""
    columns, rows = {}, 1
    for variable in variables_of(clauses):
        columns = {name: column | column << rows for name, column in columns.items()}
        columns[variable] = ((1 << rows) - 1) << rows
        rows *= 2
    everything = models = (1 << rows) - 1
    for clause in clauses:
        satisfying = 0
        for literal in clause:
            satisfying |= columns[literal] if literal > 0 else everything ^ columns[-literal]
        models &= satisfying
    return models.bit_count()


def random_cnf(variables, clauses, seed, width=3):
    rng = random.Random(seed)
    return [
        [rng.choice((-1, 1)) * name for name in rng.sample(range(1, variables + 1), width)]
        for _ in range(clauses)
    ]


def planted_cnf(variables, clauses, seed):
    """Satisfiable: every clause agrees with one hidden assignment."""
    rng = random.Random(seed)
    hidden = {rng.choice((-1, 1)) * name for name in range(1, variables + 1)}
    candidates = random_cnf(variables, 2 * clauses, seed)
    return [clause for clause in candidates if hidden.intersection(clause)][:clauses]


def pigeonhole(holes):
    """Unsatisfiable: one pigeon more than there are holes."""
    pigeons = [[p * holes + hole + 1 for hole in range(holes)] for p in range(holes + 1)]
    clashes = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    return pigeons + clashes


def van_der_waerden(red, blue, length):
    """Colours 1 to `length` with no red progression of one length, and no blue one of the other.

    It has no model from 55 for (4, 5), 73 for (4, 6), 178 for (5, 5) and 206 for (5, 6).
    """
    return [
        [sign * (start + place * step) for place in range(size)]
        for sign, size in ((1, red), (-1, blue))
        for step in range(1, length)
        for start in range(1, length + 1 - (size - 1) * step)
    ]


def endless():
    """Far too constrained to have a model, and far too large to refute."""
    return random_cnf(900, 4500, seed=1)


def dimacs(clauses):
    header = f"p cnf {max(variables_of(clauses), default=0)} {len(clauses)}\n"
    return header + "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


def write_dimacs(folder, clauses):
    path = folder / "formula.cnf"
    path.write_text(dimacs(clauses))
    return path


_names = st.sampled_from([1, 2, 3, 4, 5, 7, 8, 64, 65, 300])
_literals = st.builds(lambda name, sign: name * sign, _names, st.sampled_from([1, -1]))
_odd = st.lists(st.lists(_literals, max_size=5), max_size=30)
_near_threshold = st.builds(
    lambda size, seed: random_cnf(size, round(4.6 * size), seed),
    st.integers(4, 16),
    st.integers(0, 2**32),
)
small_formulas = st.one_of(_odd, _near_threshold)
"""Half are odd (gaps, repeats, tautologies, empty clauses), and half need real search."""


def gzipped(data):
    """Without the time, which would get into a test's id."""
    return gzip.compress(data, mtime=0)
