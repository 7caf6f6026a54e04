from engines.cdcl.solver cimport Clause, Solver
from engines.native cimport Literal, u32
from engines.structures.clause_table cimport ClauseTable
from engines.structures.memory cimport Stack

cdef void add_unit(Solver s, Literal literal) noexcept
cdef void add_binary(Solver s, Literal first, Literal second) noexcept
cdef u32 store_clause(Solver s, Stack* literals, bint redundant, u32 glue) noexcept
cdef void make_room_for_input(Solver s) noexcept
cdef void add_input_clause(Solver s) noexcept
cdef void watch_clause(Solver s, Clause* clause) noexcept
cdef void unwatch(Solver s, Literal literal, u32 offset) noexcept
cdef void flag_variables(Solver s, Clause* clause, int flags) noexcept
cdef void discard_clause(Solver s, Clause* clause) noexcept
cdef bint normalise(Solver s) noexcept
cdef void replace_literals(Solver s, Clause* clause) noexcept
cdef void clean_clause(Solver s, Clause* clause) noexcept
cdef void list_binaries(Solver s, ClauseTable* table) noexcept
cdef void unwatch_clause(Solver s, Clause* clause) noexcept
cdef void put_watches_first(Solver s) noexcept
cdef void rewrite_watched(Solver s, Clause* clause) noexcept
