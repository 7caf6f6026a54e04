from engines.branching.rule cimport Rule
from engines.contract cimport Engine, Status
from engines.core.arena cimport Arena, Clause
from engines.core.lists cimport Lists
from engines.core.numbering cimport Numbering, fixed_image, is_present
from engines.core.reconstruction cimport Reconstruction
from engines.core.trail cimport Trail
from engines.native cimport Literal, Value, Variable, i64, u32, u8
from engines.structures.memory cimport Stack

# Checkpoints hold the flags that say what is due.
cdef enum VariableFlag:
    REMOVED = 1  # eliminated or substituted; gone at the next renumbering
    # Its clauses have changed since that simplifier last tried it.
    ELIMINATE_DUE = 2
    SUBSUME_DUE = 4
    FACTOR_DUE = 8
    # That simplifier has not reached it in its present pass over all variables.
    SWEEP_DUE = 16
    PROBE_DUE = 32
    GATES_DUE = 64
    FROZEN = 128  # must not be eliminated

cdef struct Roster:
    u32 capacity  # variables that all arrays have room for
    u8* flags
    i64 removed  # variables flagged REMOVED

# The sign that each variable last had, and had on two long conflict-free trails, or 0.
cdef struct Phases:
    bint saving
    Value first
    Value* saved
    Value* target
    Value* best
    Value* wanted  # by the user: it overrides the others, and keeps the variable from elimination
    i64 target_size
    i64 best_size

cdef struct Propagation:
    # A falsified binary clause, laid out like any other. The array is room for its second literal.
    Clause binary_conflict[2]
    Literal binary_reason  # see reasons.pxd
    u32 ignored  # the clause being vivified, which propagates nothing; or NONE

# Taking satisfied clauses and false literals out.
cdef struct Cleaning:
    i64 units  # how many were fixed the last time
    i64 due  # in ticks
    Stack rest[1]  # of the clause in hand

cdef struct Exports:
    bint started
    u32 most_glue
    double volume
    u32 glue  # today's limit; 0 unless there is a peer
    double credit  # in literals
    i64 reviewed_conflicts
    # These hold pairs of outer literals.
    Stack facts[1]  # that wait to be sent
    bint keeps_binaries
    Stack binaries[1]  # that a follower has learned or imported since it last moved

ctypedef Exports* ExportsRef

# Literals that an answer is to hold under. They are the first decisions, so that all that is learned
# holds without them.
cdef struct Assumptions:
    Stack literals[1]  # outer ones
    Stack decided[1]  # for each of the lowest levels, the place of its decision among them
    i64 next  # those before this place are true, while all of those levels stand
    Stack core[1]  # after UNSAT: the places of those that cannot hold together

cdef class Core(Engine):
    cdef bint refuted
    # Whether the assignments are the rule's. Those of a simplifier leave it and the phases alone.
    cdef bint guided
    cdef Rule rule  # None in an engine that is never guided

    cdef Trail trail[1]
    cdef Arena arena[1]
    cdef Lists lists[1]
    cdef Propagation propagation[1]
    cdef Cleaning cleaning[1]
    cdef Roster roster[1]
    cdef Phases phases[1]
    cdef Numbering numbering[1]
    cdef Reconstruction reconstruction[1]
    cdef Exports exports[1]
    cdef Assumptions assumptions[1]
    cdef i64 next_verification  # in ticks

    cdef void renumber_rules(self, u32* origins) noexcept
    cdef Status conclude_with_model(self) noexcept


cdef inline bint is_active(Core s, Variable variable) noexcept:
    return not s.trail.values[2 * variable] and not s.roster.flags[variable] & REMOVED

cdef inline u32 root_image(Core s, Variable outer) noexcept:
    """On level 0: its entry among the images, counting a unit that is still on the trail."""
    cdef u32 image = s.numbering.images.data[outer]
    if is_present(image) and s.trail.values[image]:
        return fixed_image(s.trail.values[image])
    return image
