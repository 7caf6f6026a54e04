# The state of conflict analysis. Every engine that learns keeps one beside its `Core`.

from engines.core.arena cimport MAX_GLUE
from engines.native cimport i64, u32
from engines.structures.memory cimport Stack
from engines.structures.sorting cimport Keys

cdef enum:
    RECENT_CLAUSES = 4

# Filled from the options of the same names.
cdef struct AnalysisSettings:
    bint minimise
    bint shrink
    bint strengthen_reasons
    bint subsume_recent
    bint chronological
    u32 chronological_distance

# The glue limits of core and of useful clauses, and the counts of use that they can adapt to.
cdef struct Tiers:
    u32 core
    u32 useful
    bint counts_uses
    i64 uses_by_glue[MAX_GLUE + 1]

ctypedef Tiers* TiersRef

cdef struct Analysis:
    AnalysisSettings settings
    Stack learned[1]  # the asserting literal first
    u32 glue
    Stack touched[1]  # variables marked SEEN
    Stack touched_levels[1]
    Stack examined[1]  # variables marked by minimisation
    Stack shrinking[1]  # variables marked SHRINKING
    Keys by_level[1]  # the literals that shrinking may replace
    i64 stamp  # the latest stamp given to a level, for counting distinct levels
    Stack subsumed_reasons[1]  # pairs of an offset and a pivot
    Stack strengthened[1]  # the subsumed reason being rewritten, without its pivot
    u32 recent[RECENT_CLAUSES]  # offsets of the last learned clauses, or NONE
    i64 recent_moves  # the value of `arena.moves` for which those offsets are valid
    Tiers tiers[1]

ctypedef Analysis* AnalysisRef


cdef inline void start_analysis(Analysis* analysis, AnalysisSettings settings) noexcept:
    """Expects `analysis` to be filled with zeros."""
    analysis.settings = settings
    analysis.recent_moves = -1
    analysis.tiers.core = 2
    analysis.tiers.useful = 6
    analysis.tiers.counts_uses = True
