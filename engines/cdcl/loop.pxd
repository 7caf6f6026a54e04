from engines.cdcl.search cimport Search
from engines.contract cimport Status
cdef Status search_on(Search s) noexcept
