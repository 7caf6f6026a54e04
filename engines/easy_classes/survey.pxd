cdef enum Shape:
    ALL_TRUE = 1  # the all-true assignment satisfies the formula
    ALL_FALSE = 2
    HORN = 4
    DUAL_HORN = 8
    TWO_CNF = 16
