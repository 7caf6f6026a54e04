# What is left of the formula at one node of a lookahead search, laid out for quick trials.

from engines.native cimport WIDE_CLAUSE, Literal, u32
from engines.structures.memory cimport Stack

# The other two literals of a clause of three. A binary clause has `Residue.never` as its second.
cdef struct Pair:
    Literal first
    Literal second

ctypedef Pair* PairRef

cdef struct Residue:
    # Input clause numbers, in an order such that those still open come first.
    u32* clauses
    u32 open_clauses
    Literal never  # always false
    Stack literals[1]  # for each open clause, the count and then its unassigned literals
    # By literal: where its lists start in `pairs` and `long_clauses` (offsets into `literals`).
    u32* pair_starts
    u32* long_starts
    Pair* pairs
    u32* long_clauses
    u32* bookmarks  # of the wide clauses, for `forced_by`
    # By literal: how much of the formula is disturbed when it turns false.
    float* weights
    float* next_weights
    float binary_weight  # in ternary clauses
    u32 longest_weighed
    float size_weights[64]

ctypedef Residue* ResidueRef


cdef inline u32* bookmarks_of(Residue* residue, u32 offset) noexcept:
    """No two wide clauses start within `WIDE_CLAUSE` words of each other."""
    return residue.bookmarks + 2 * (offset // WIDE_CLAUSE)


cdef inline float long_weight(Residue* residue, u32 size) noexcept:
    """Returns the weight of a clause of this size, where a binary clause weighs 1."""
    return residue.size_weights[min(size, residue.longest_weighed)]
