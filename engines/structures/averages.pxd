# An exponential moving average, corrected for its bias towards the initial zero.
cdef struct Average:
    double biased
    double weight


cdef inline double update_average(Average* average, double sample, double rate) noexcept:
    average.biased += rate * (sample - average.biased)
    average.weight += rate * (1 - average.weight)
    return average.biased / average.weight


cdef inline double mean_of(Average* average) noexcept:
    """Returns 0 before the first sample."""
    return average.biased / average.weight if average.weight else 0
