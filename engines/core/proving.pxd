# What a `Core` writes to its proof, if it has one.

from engines.core.arena cimport Clause, literals_in
from engines.core.numbering cimport Numbering
from engines.core.state cimport Core
from engines.native cimport Literals, i64
from engines.records.proof cimport ADD, DROP, HOLD, Proof, Step
from engines.structures.memory cimport Stack

cdef void log_step(
    Proof* proof, Numbering* numbering, Step step, Literals literals, i64 size
) noexcept
cdef void log_outer(Core s, Step step, Stack* clause) noexcept


cdef inline void log_added(Core s, Literals literals, i64 size) noexcept:
    if s.proof:
        log_step(s.proof, s.numbering, ADD, literals, size)


cdef inline void log_deleted(Core s, Literals literals, i64 size) noexcept:
    # Delete nothing after a refutation. The empty clause is logged last, and needs these clauses.
    if s.proof and not s.refuted:
        log_step(s.proof, s.numbering, DROP, literals, size)


cdef inline void log_dropped(Core s, Clause* clause) noexcept:
    log_deleted(s, literals_in(clause), clause.size)


cdef inline bint proves_jointly(Core s) noexcept:
    return s.proof and s.proof.joint


cdef inline void log_kept(Core s, Literals literals, i64 size) noexcept:
    """Keeps a clause in a joint proof for good, since other members use it without holding it."""
    if proves_jointly(s):
        log_step(s.proof, s.numbering, HOLD, literals, size)
