# The SplitMix64 generator. It has one word of state, and works well with any seed.

from engines.native cimport u32, u64

cdef struct Random:
    u64 state


cdef inline u64 random_bits(Random* random) noexcept:
    random.state += 0x9e3779b97f4a7c15ULL
    cdef u64 bits = random.state
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL
    return bits ^ (bits >> 31)


cdef inline u64 hash_word(u64 word) noexcept:
    """Hashes a word. The sum of such hashes is a digest of a set that ignores its order."""
    cdef Random mixer = Random(word)
    return random_bits(&mixer)


cdef inline u32 random_below(Random* random, u32 bound) noexcept:
    return ((random_bits(random) >> 32) * bound) >> 32


cdef inline double random_fraction(Random* random) noexcept:
    return (random_bits(random) >> 11) * (1.0 / 9007199254740992.0)
