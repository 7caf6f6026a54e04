"""Cheap measures of a formula, by which a race chooses its specialists."""

import cython
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.native import i64, name_of, u32, u64, variable_of
from cython.cimports.engines.structures.randomness import hash_word
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memset

# The measures read at most this many words of a formula, since they cannot be interrupted.
MOST_WORDS = cython.declare(i64, 8_000_000)


def looks_random(formula: Formula) -> bool:
    """An encoding would mix lengths, favour a few variables, or use several clauses for a gate."""
    return has_one_length(formula) and unevenness(formula) < 0.15 and repetition(formula) < 0.2


def has_one_length(formula: Formula) -> bool:
    """Returns whether nearly all sampled clauses have the same length, of three or more."""
    counts = cython.declare(i64[16])
    memset(counts, 0, cython.sizeof(i64) * 16)
    samples: i64 = min(formula.clauses, 500)
    for sample in range(samples):
        end: i64 = sample * formula.size // samples
        while end > 0 and formula.literals[end - 1] and end + 64 > sample * formula.size // samples:
            end -= 1
        size: i64 = 0
        while size < 15 and formula.literals[end + size]:
            size += 1
        counts[size] += 1
    most: i64 = 0
    for size in range(3, 15):
        most = max(most, counts[size])
    return samples > 0 and most >= 0.9 * samples


def unevenness(formula: Formula) -> float:
    """Returns the variance of the variables' frequencies, beyond chance, over the squared mean."""
    counts = cython.cast(cython.pointer[u32], calloc(formula.used_variables, 4))
    if not counts:
        raise MemoryError
    total: cython.double = 0
    for index in range(min(formula.size, MOST_WORDS)):
        if formula.literals[index]:
            counts[variable_of(engine_literal(formula, formula.literals[index]))] += 1
            total += 1
    mean = total / formula.used_variables
    variance: cython.double = 0
    for count in counts[: formula.used_variables]:
        variance += (count - mean) * (count - mean) / formula.used_variables
    free(counts)
    return (variance - mean) / (mean * mean)


def repetition(formula: Formula) -> float:
    """Estimates, by sampling, the share of clauses with the same variables as an earlier one."""
    mask: u64 = (1 << (int(min(formula.clauses, MOST_WORDS // 4)) // 1000).bit_length()) - 1
    digest: u64 = 0
    sample: list[int] = []
    for index in range(min(formula.size, MOST_WORDS)):
        if formula.literals[index]:
            digest += hash_word(name_of(formula.literals[index]))
            continue
        if not digest & mask and len(sample) < 4000:
            sample.append(digest)
        digest = 0
    return 1 - float(len(set(sample))) / len(sample) if sample else 1.0
