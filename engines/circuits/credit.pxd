# The budget of merging, in ticks. It must last through the hard parts of a miter, but soon run out
# on an unrolled circuit, where merging does not pay. In a miter the work goes into proofs that two
# gates are equal, and progress is steady. Elsewhere it goes into constants and failed attempts.

from engines.native cimport i64

cdef enum:
    FIRST_BALANCE = 2000000
    LEAST_BALANCE = 50000
    MOST_BALANCE = 50000000
    REWARD_A_MERGE = 5000
    REWARD_A_CONSTANT = 500
    REFUNDS_A_CIRCUIT = 60000000
    REFUNDS_A_NODE = 100

cdef struct Credit:
    i64 balance
    i64 refunds  # ticks earned by progress, which repay only proofs that two gates are equal
    i64 refunds_a_step

ctypedef Credit* CreditRef


cdef inline void open_credit(Credit* credit, i64 nodes) noexcept:
    credit.balance = FIRST_BALANCE
    credit.refunds_a_step = REFUNDS_A_CIRCUIT // nodes + REFUNDS_A_NODE


cdef inline bint has_credit(Credit* credit) noexcept:
    return credit.balance > LEAST_BALANCE


cdef inline i64 stake(Credit* credit) noexcept:
    """Returns how many ticks the comparison of one pair of nodes may cost."""
    return credit.balance - credit.balance // 4


cdef inline void spend(Credit* credit, i64 ticks) noexcept:
    credit.balance = min(credit.balance - ticks, <i64>MOST_BALANCE)


cdef inline void reward_progress(Credit* credit) noexcept:
    credit.refunds += credit.refunds_a_step


cdef inline void reward_merge(Credit* credit, bint is_constant, i64 cost) noexcept:
    cdef i64 refund = 0 if is_constant else min(cost, credit.refunds)
    credit.refunds -= refund
    credit.balance += refund + (REWARD_A_CONSTANT if is_constant else REWARD_A_MERGE)


cdef inline void reward_hearsay(Credit* credit) noexcept:
    """Rewards a merge that another member has proved."""
    reward_progress(credit)
    credit.balance += REWARD_A_CONSTANT
