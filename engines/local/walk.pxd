# The state that all local searches share: a full assignment, and what each flip would break.

from engines.native cimport Literal, Variable, i64, negate, u32, u8, variable_of
from engines.structures.clause_table cimport (
    ClauseTable, clauses_with, frequency, literals_of, size_of,
)
from engines.structures.randomness cimport Random, random_below

cdef struct Support:
    u32 true_literals
    # The XOR of the true literals' variables: with one true literal, its variable.
    Variable critical

cdef struct Walk:
    ClauseTable table[1]
    u32 variables
    u8* is_false  # by variable, so that 2v + is_false[v] is v's true literal
    u32* breaks  # by variable: the clauses that it alone satisfies
    Support* supports
    u32* falsified
    u32* places  # of each falsified clause in `falsified`
    u32 falsified_count
    # NULL unless clauses are weighed. If they are, `breaks` sums their weights too.
    u32* weights
    u32* makes  # by variable: the weight of the falsified clauses that have it

ctypedef Walk* WalkRef

cdef void prepare_walk(Walk* walk, u32 variables) noexcept
cdef void weigh_clauses(Walk* walk) noexcept
cdef i64 start_walk(Walk* walk) noexcept
cdef void release_walk(Walk* walk) noexcept


cdef inline u32 random_falsified(Walk* walk, Random* random) noexcept:
    return walk.falsified[random_below(random, walk.falsified_count)]


cdef inline void add_to_makes(Walk* walk, u32 clause, u32 weight) noexcept:
    cdef Literal literal
    for literal in literals_of(walk.table, clause)[: size_of(walk.table, clause)]:
        walk.makes[variable_of(literal)] += weight


cdef inline void change_weight(Walk* walk, u32 clause, int step) noexcept:
    walk.weights[clause] += step
    if walk.supports[clause].true_literals == 1:
        walk.breaks[walk.supports[clause].critical] += step
    elif walk.supports[clause].true_literals == 0:
        add_to_makes(walk, clause, step)


cdef inline i64 flip(Walk* walk, Literal literal, bint weighed) noexcept:
    """Makes a false literal true, and returns the ticks that this took.

    Pass a constant for `weighed`, so that the compiler drops the other case.
    """
    cdef Variable variable = variable_of(literal)
    cdef u32* breaks = walk.breaks
    cdef u32* falsified = walk.falsified
    cdef u32* places = walk.places
    cdef Support* supports = walk.supports
    cdef Support* support
    cdef u32 count = walk.falsified_count
    cdef u32 gains = frequency(walk.table, literal)
    cdef u32 losses = frequency(walk.table, negate(literal))
    cdef u32 clause, weight, made = 0
    walk.is_false[variable] ^= 1
    for clause in clauses_with(walk.table, literal)[:gains]:
        support = supports + clause
        weight = walk.weights[clause] if weighed else 1
        if support.true_literals == 0:
            count -= 1
            falsified[places[clause]] = falsified[count]
            places[falsified[count]] = places[clause]
            made += weight
            if weighed:
                add_to_makes(walk, clause, -weight)
        # Avoid an unpredictable branch. `breaks` is padded, so any XOR of variables is an index.
        breaks[support.critical] -= weight * (support.true_literals == 1)
        support.true_literals += 1
        support.critical ^= variable
    for clause in clauses_with(walk.table, negate(literal))[:losses]:
        support = supports + clause
        weight = walk.weights[clause] if weighed else 1
        support.true_literals -= 1
        support.critical ^= variable
        breaks[support.critical] += weight * (support.true_literals == 1)
        if support.true_literals == 0:
            places[clause] = count
            falsified[count] = clause
            count += 1
            if weighed:
                add_to_makes(walk, clause, weight)
    breaks[variable] = made
    walk.falsified_count = count
    return 4 + (gains + losses) // 4
