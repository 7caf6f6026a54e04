from engines.contract cimport Counters
from engines.local.walk cimport Walk
from engines.native cimport i64
from engines.structures.randomness cimport Random

cdef void descend(Walk* walk, Random* random, Counters* count, i64 tick_limit) noexcept
