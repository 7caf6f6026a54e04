from engines.native cimport i64

# Where a search stands in its schedules. A `_due` is in conflicts from now, a `_since` in ticks of
# search before now. Checkpoints hold these by name: see `STORED`.
cdef struct Timetable:
    i64 restarts
    i64 reductions
    i64 reduction_due
    i64 core_glue
    i64 useful_glue
    i64 rephases
    i64 rephase_due
    i64 walk_since
    i64 target_size
    i64 best_size
    i64 stable
    i64 stable_ticks_left
    i64 modes
    i64 mode_due
    i64 mode_since
    # The mean glue of each mode, in sixteenths, or 0 if it is not known.
    i64 stable_glue
    i64 focused_glue
    i64 agile_glue
    i64 large
    i64 rounds
    i64 round_due
    i64 round_since
    i64 round_ticks_left
    i64 eliminations
    i64 elimination_due
    i64 elimination_since
    i64 slack
    i64 sweeps
    i64 sweep_neglect
    i64 factor_neglect
    # The fields below describe the open round, if there is one.
    i64 stage
    i64 effort
    i64 eliminates
    i64 elimination_effort
