from engines.core.arena cimport Clause
from engines.core.state cimport Core
from engines.core.trail cimport Trail
from engines.native cimport Literal
from engines.structures.clause_table cimport ClauseTable
from engines.structures.memory cimport Stack

cdef void add_unit(Core s, Literal literal) noexcept
cdef void make_room_for_input(Core s) noexcept
cdef void add_clause(Core s, Stack* clause) noexcept
cdef void watch_clause(Core s, Clause* clause) noexcept
cdef void unwatch_clause(Core s, Clause* clause) noexcept
cdef void flag_variables(Core s, Clause* clause, int flags) noexcept
cdef void discard_clause(Core s, Clause* clause) noexcept
cdef bint normalise(Core s, Stack* clause) noexcept
cdef void replace_literals(Core s, Clause* clause, Stack* literals) noexcept
cdef void put_watches_first(Trail* trail, Stack* clause) noexcept
cdef void rewrite_watched(Core s, Clause* clause, Stack* literals) noexcept
cdef void clean_clause(Core s, Clause* clause) noexcept
cdef void list_binaries(Core s, ClauseTable* table) noexcept
