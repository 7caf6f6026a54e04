# The state that all local searches share: a full assignment, and what each flip would break.

from engines.native cimport Literal, Variable, i64, negate, u32, u8, variable_of
from engines.occurrences cimport ClauseTable, clauses_with, frequency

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

ctypedef Walk* WalkRef

cdef void prepare_walk(Walk* walk, u32 variables) noexcept
cdef i64 start_walk(Walk* walk) noexcept
cdef void release_walk(Walk* walk) noexcept


cdef inline i64 flip(Walk* walk, Literal literal) noexcept:
    """Makes a false literal true, and returns the ticks that this took."""
    cdef Variable variable = variable_of(literal)
    cdef u32* breaks = walk.breaks
    cdef u32* falsified = walk.falsified
    cdef u32* places = walk.places
    cdef Support* supports = walk.supports
    cdef Support* support
    cdef u32 count = walk.falsified_count
    cdef u32 gains = frequency(walk.table, literal)
    cdef u32 losses = frequency(walk.table, negate(literal))
    cdef u32 clause, made = 0
    walk.is_false[variable] ^= 1
    for clause in clauses_with(walk.table, literal)[:gains]:
        support = supports + clause
        if support.true_literals == 0:
            count -= 1
            falsified[places[clause]] = falsified[count]
            places[falsified[count]] = places[clause]
            made += 1
        # Branch-free: the test is unpredictable. `breaks` is long enough for any XOR.
        breaks[support.critical] -= support.true_literals == 1
        support.true_literals += 1
        support.critical ^= variable
    for clause in clauses_with(walk.table, negate(literal))[:losses]:
        support = supports + clause
        support.true_literals -= 1
        support.critical ^= variable
        breaks[support.critical] += support.true_literals == 1
        if support.true_literals == 0:
            places[clause] = count
            falsified[count] = clause
            count += 1
    breaks[variable] = made
    walk.falsified_count = count
    return 4 + (gains + losses) // 4
