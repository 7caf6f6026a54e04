from engines.branching.rule cimport Rule
from engines.contract cimport Engine, Status
from engines.core.arena cimport Arena, Clause
from engines.core.lists cimport Lists
from engines.core.numbering cimport Numbering, fixed_image, is_present
from engines.core.reconstruction cimport Reconstruction
from engines.core.trail cimport Trail
from engines.native cimport Literal, Value, Variable, i64, u32, u8
from engines.structures.memory cimport Stack

# Checkpoints store the `_DUE` flags, so their values must not change.
cdef enum VariableFlag:
    REMOVED = 1  # eliminated or substituted; gone at the next renumbering
    # The variable's clauses have changed since that simplifier last tried it.
    ELIMINATE_DUE = 2
    SUBSUME_DUE = 4
    FACTOR_DUE = 8
    # That simplifier has not yet reached the variable in its current pass over all variables.
    SWEEP_DUE = 16
    PROBE_DUE = 32
    GATES_DUE = 64
    FROZEN = 128  # must not be eliminated

cdef struct Roster:
    u32 capacity  # variables that all arrays have room for
    u8* flags
    i64 removed  # variables flagged REMOVED

# Each variable's last sign, and its signs on two long conflict-free trails (0 if it has none).
cdef struct Phases:
    bint saving
    Value first
    Value* saved
    Value* target
    Value* best
    Value* wanted  # set by the user; overrides the others, and prevents elimination
    i64 target_size
    i64 best_size

cdef struct Propagation:
    # A falsified binary clause, laid out like any other. The array is room for its second literal.
    Clause binary_conflict[2]
    Literal binary_reason  # see reasons.pxd
    u32 ignored  # the clause being vivified, which propagates nothing; or NONE

# The state for removing satisfied clauses and false literals.
cdef struct Cleaning:
    i64 units  # how many variables were fixed at the last cleaning
    i64 due  # in ticks
    Stack rest[1]  # the unassigned literals of the clause being cleaned
    Stack wide[1]  # the wide clauses that wait to be cleaned, which are flagged CHOSEN

cdef struct Exports:
    bint started
    u32 most_glue
    u32 longest  # of the clauses that it sends, and of those that it takes in
    double volume
    u32 size  # the current limit on an exported clause; 0 unless there is a peer
    # The budget is in literals.
    double income  # for each conflict
    double credit
    double leeway  # the debt past which only the best clauses go; twice this bounds the credit
    i64 reviewed_conflicts
    # These hold pairs of outer literals.
    Stack facts[1]  # units (NONE second) and halves of equivalences that wait to be sent
    bint keeps_binaries
    Stack binaries[1]  # what a follower has learned or imported since its last edition

ctypedef Exports* ExportsRef

# The literals under which an answer must hold. They are the first decisions, so every learned
# clause holds without them.
cdef struct Assumptions:
    Stack literals[1]  # outer literals
    Stack decided[1]  # for each level that an assumption opened, its index in `literals`
    i64 next  # the assumptions before this index are true, unless one of those levels is undone
    i64 cubed  # how many of the last literals are a cube's, which elimination may have removed
    Stack core[1]  # after UNSAT: the indices of assumptions that cannot hold together

cdef class Core(Engine):
    cdef bint refuted
    # Whether the rule is deciding. While a simplifier is, the rule and the phases are left alone.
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
    """Returns the variable's image, counting units that are still on the trail. Needs level 0."""
    cdef u32 image = s.numbering.images.data[outer]
    if is_present(image) and s.trail.values[image]:
        return fixed_image(s.trail.values[image])
    return image
