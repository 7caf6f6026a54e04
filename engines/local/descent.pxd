from engines.contract cimport Engine
from engines.local.walk cimport Walk
from engines.native cimport i64

cdef void descend(Engine s, Walk* walk, i64 ticks, i64 turn) noexcept
