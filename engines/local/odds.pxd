# probSAT's choice of a literal, shared by that engine and by CDCL's rephasing.

from engines.local.walk cimport Walk
from engines.native cimport Literal, Literals, u32, variable_of
from engines.structures.clause_table cimport literals_of, size_of
from engines.structures.randomness cimport Random, random_fraction

cdef enum:
    # Flips that break more clauses are as unlikely as those that break this many.
    MOST_BREAKS = 63


cdef inline double mean_clause_size(Walk* walk) noexcept:
    return walk.table.literals.size / <double>max(1, walk.table.clauses)


cdef inline double usual_base(double clause_size) noexcept:
    # Balint and Schöning's best bases rise from 2.5 for 3-SAT to about 5.4 for 7-SAT.
    return min(max(2.0, 2.5 + 0.7 * (clause_size - 3)), 6.0)


cdef inline void fill_odds(double* odds, double base) noexcept:
    cdef int breaks
    odds[0] = 1
    for breaks in range(MOST_BREAKS):
        odds[breaks + 1] = odds[breaks] / base


cdef inline Literal pick_by_odds(Walk* walk, u32 clause, double* odds, Random* random) noexcept:
    cdef Literals literals = literals_of(walk.table, clause)
    cdef u32 last = size_of(walk.table, clause) - 1
    cdef Literal literal
    cdef double total = 0
    for literal in literals[: last + 1]:
        total += odds[min(walk.breaks[variable_of(literal)], MOST_BREAKS)]
    total *= random_fraction(random)
    for literal in literals[:last]:
        total -= odds[min(walk.breaks[variable_of(literal)], MOST_BREAKS)]
        if total < 0:
            return literal
    return literals[last]
