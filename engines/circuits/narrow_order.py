"""An order to eliminate variables in, so that each has few neighbours left when its turn comes."""

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import NONE, Variable, count_bits, i64, u32, u64, variable_of
from cython.cimports.engines.structures.memory import StackRef, allocate, allocate_words, release
from cython.cimports.engines.structures.randomness import random_below
from cython.cimports.libc.string import memcpy, memset

# A set of variables is a bit set of this many 64-bit words.
WORDS = cython.declare(i64, 8)
MOST_ROWS = cython.declare(i64, 1 << 19)
FEW_ROWS = cython.declare(i64, 1 << 13)
MOST_ATTEMPTS = cython.declare(i64, 32)


@cython.cfunc
def find_narrow_order(
    s: Engine, clauses: StackRef, order: cython.pointer[Variable], widest: u32
) -> cython.bint:
    """Fills `order`. Returns False if the tables would be too wide or have too many rows.

    Each row saved is one lemma less in the proof, so it tries again if an order needs many rows.
    """
    if s.variables > 64 * WORDS:
        return False
    # By variable: the set of itself and its neighbours, which is empty once it is eliminated.
    near = cython.cast(cython.pointer[u64], allocate(s.variables * WORDS, 8))
    trial = allocate_words(s.variables)
    fewest: i64 = MOST_ROWS
    for attempt in range(MOST_ATTEMPTS):
        link_clauses(s, clauses, near)
        rows: i64 = 0
        for step in range(s.variables):
            trial[step] = cheapest(s, near, widest)
            rows += MOST_ROWS if trial[step] == NONE else 1 << remove(s, near, trial[step])
            if rows >= fewest:
                break
        else:
            fewest = rows
            memcpy(order, trial, 4 * s.variables)
        if fewest <= FEW_ROWS or (fewest == MOST_ROWS and attempt):
            break
    release(near)
    release(trial)
    return fewest < MOST_ROWS


@cython.cfunc
@cython.inline
def has(members: cython.pointer[u64], variable: Variable) -> cython.bint:
    return (members[variable >> 6] >> (variable & 63)) & 1


@cython.cfunc
@cython.inline
def bit_of(variable: Variable) -> u64:
    return cython.cast(u64, 1) << (variable & 63)


@cython.cfunc
@cython.inline
def size_of(members: cython.pointer[u64]) -> u32:
    size: u32 = 0
    for word in members[:WORDS]:
        size += count_bits(word)
    return size


@cython.cfunc
def link_clauses(s: Engine, clauses: StackRef, near: cython.pointer[u64]) -> cython.void:
    memset(near, 0, 8 * WORDS * s.variables)
    for variable in range(s.variables):
        near[variable * WORDS + (variable >> 6)] = bit_of(variable)
    start: i64 = 0
    for end in range(clauses.size):
        if clauses.data[end] == NONE:
            for literal in clauses.data[start:end]:
                for other in clauses.data[start:end]:
                    near[variable_of(literal) * WORDS + (other >> 7)] |= bit_of(variable_of(other))
            start = end + 1
    s.count.ticks += clauses.size


@cython.cfunc
def cheapest(s: Engine, near: cython.pointer[u64], widest: u32) -> Variable:
    """Picks the variable of least fill-in, with some noise. Returns NONE if all are too wide."""
    best: Variable = NONE
    least: i64 = NONE
    for variable in range(s.variables):
        own = near + variable * WORDS
        size = size_of(own)
        if not 0 < size <= widest + 1:
            continue
        cost: i64 = size
        for word in range(WORDS):
            left = own[word]
            while left:
                others = near + (64 * word + count_bits(~left & (left - 1))) * WORDS
                for place in range(WORDS):
                    cost += 32 * count_bits(own[place] & ~others[place])
                left &= left - 1
        s.count.ticks += size
        if cost == size:
            return variable
        cost += random_below(s.random, cost // 2)
        if cost < least:
            best, least = variable, cost
    return best


@cython.cfunc
def remove(s: Engine, near: cython.pointer[u64], leaving: Variable) -> u32:
    """Eliminates the variable and links its neighbours to each other. Returns their number."""
    own = near + leaving * WORDS
    own[leaving >> 6] ^= bit_of(leaving)
    for variable in range(s.variables):
        if has(own, variable):
            near[variable * WORDS + (leaving >> 6)] ^= bit_of(leaving)
            for word in range(WORDS):
                near[variable * WORDS + word] |= own[word]
    neighbours = size_of(own)
    for word in range(WORDS):
        own[word] = 0
    return neighbours
