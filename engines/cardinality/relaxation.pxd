from engines.native cimport i64, u32

cdef enum Finding:
    UNDECIDED
    FEASIBLE
    INFEASIBLE

# The rows, with each variable free to lie anywhere from 0 to 1.
cdef struct Relaxation:
    u32 variables
    double* truth  # by variable
    double* ahead  # by literal: `truth`, carried on by its momentum
    double* pull  # by literal: the weights of its rows, summed
    double* weights  # by row: its shortfall, divided by its number of literals
    double* steps  # by variable: one over its count of rows
    double scale  # the weights are multiplied by this and rounded for the exact check
    i64* exact_pull
    i64 momentum_age

ctypedef Relaxation* RelaxationRef


cdef inline i64 whole_weight(Relaxation* relaxation, i64 row) noexcept:
    return <i64>(relaxation.scale * relaxation.weights[row] + 0.5)
