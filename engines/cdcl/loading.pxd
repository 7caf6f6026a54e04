from engines.cdcl.search cimport Search
from engines.contract cimport Status

cdef void start_loading(Search s) noexcept
cdef void prepare_search(Search s) noexcept
cdef Status finish_loading(Search s) noexcept
cdef bint rejoins_late(Search s) noexcept
