"""The engine of a solver object, which can be asked again after it has answered."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.assume import own_assumptions
from cython.cimports.engines.cdcl.loading import finish_loading, prepare_search, start_loading
from cython.cimports.engines.cdcl.loop import search_on
from cython.cimports.engines.cdcl.lucky import try_lucky_phases
from cython.cimports.engines.cdcl.modes import begin_cycle
from cython.cimports.engines.cdcl.search import FOCUSED, MERGING, READY, has_reached_limit
from cython.cimports.engines.circuits.merge import ENDED, GOES_ON, end_merging
from cython.cimports.engines.contract import GAVE_UP, NOT_YET, Status
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.numbering import last_alias
from cython.cimports.engines.core.propagate import propagate_units
from cython.cimports.engines.core.timer import search_ticks
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.handover.engine import CdclMember
from cython.cimports.engines.incremental.calls import list_implied, replace_assumptions, set_phases
from cython.cimports.engines.incremental.engine import (
    ADD,
    ADOPT_MODEL,
    ASSUME,
    BACKTRACK,
    ENTER_RACE,
    FIX_PHASES,
    LEAVE_RACE,
    PREPARE_RACE,
    PROPAGATE,
    SEARCH,
    SIMPLIFY,
    SUGGEST_PHASES,
    Task,
)
from cython.cimports.engines.incremental.hosting import (
    adopt_model,
    enter_race,
    import_unread,
    leave_race,
    prepare_race,
)
from cython.cimports.engines.incremental.intake import Words, meet_inputs, take_clauses
from cython.cimports.engines.native import i32, i64, sign_of, variable_of
from cython.cimports.engines.simplify.round import finish_round
from cython.cimports.engines.simplify.schedule import (
    NO_ROUND,
    TIDYING,
    open_inprocessing,
    open_preprocessing,
)
from cython.cimports.engines.structures.memory import release_stack, take_bytes

from engines.handover.packing import hand_over_best, hand_over_clauses
from engines.handover.simplified import Simplified
from engines.run_setup import NO_SETUP, Setup, Sharing
from engines.sharing.seat import Seat
from engines.statistics import slot_of

LUCKY_TRIES = cython.declare(cython.int, slot_of("lucky_tries"))
NO_CLAUSES = Formula(b"")
NO_LIMIT = cython.declare(i64, 1 << 62)
# Most calls end long before simplifying could pay, so the first round waits for this many ticks per
# word of the clauses plus SPARE_WORDS. A `simplify_interval` below the usual one shortens the wait.
TICKS_A_WORD_FIRST = cython.declare(i64, 20)
SPARE_WORDS = cython.declare(i64, 150_000)
USUAL_INTERVAL = cython.declare(i64, 2000)
VARIABLES_A_CONFLICT = cython.declare(i64, 20)


@cython.final
@cython.cclass
class Incremental(CdclMember):
    """Literals are passed as bytes of 32-bit DIMACS numbers. `run` answers the last `ask`.

    After any method has raised MemoryError, the engine cannot be used again.
    """

    def __init__(
        self, options: Mapping[str, Any], seed: int, formula: Formula = NO_CLAUSES
    ) -> None:
        super().__init__(formula, options, seed)
        self.reconstruction.archives = True
        self.settings.merge_gates = self.settings.merge_gates and formula.size > 0

    def succeed(self, former: Incremental, assumptions: bytes) -> None:
        """Takes over the call and best lemmas of `former`, whose clauses are this one's formula.

        It then starts as any search does: with circuits, preprocessing, and a race if it joins one.
        """
        former.perform(BACKTRACK, b"")
        names = former.intake.names[0]
        best = None if former.refuted else hand_over_best(former, take_bytes(cython.address(names)))
        self.set_up(Setup(assumptions=tuple(memoryview(assumptions).cast("i")), handover=best))
        self.checks_lemmas = False
        self.taken = self.preprocessed = former.taken
        self.settings.lucky = self.settings.lucky and not former.has_fixed_phases
        self.has_fixed_phases = former.has_fixed_phases

    def add(self, clauses: bytes, implied: cython.bint = False) -> None:
        """Adds clauses, each ended by 0. They count as `taken` unless `implied` by earlier ones."""
        self.perform(ADD, clauses)
        # Loading is over, so the handover can be freed.
        self.setup = NO_SETUP
        self.taken += 0 if implied else self.size
        if self.taken > 2 * self.preprocessed:
            self.preprocessed = self.taken
            wait: i64 = TICKS_A_WORD_FIRST * (self.taken + SPARE_WORDS)
            wait = wait * min(self.schedule.interval, USUAL_INTERVAL) // USUAL_INTERVAL
            self.schedule.preprocessing_due = self.schedule.preprocessing
            self.schedule.earliest_round = self.count.ticks + wait
            self.schedule.elimination.due = 0

    def ask(self, assumptions: bytes, conflicts: i64, propagations: i64, decisions: i64) -> None:
        """Starts a call, which gives up once it has spent one of the budgets; 0 is no limit."""
        self.perform(ASSUME, assumptions)
        self.conflict_limit = limit_after(self.count.conflicts, conflicts)
        self.limits.propagations = limit_after(self.count.propagations, propagations)
        self.limits.decisions = limit_after(self.count.decisions, decisions)

    def values(self, variables: i64) -> bytes:
        """After SAT, returns a byte for each name from 0 to `variables`; 1 is true."""
        values = bytearray(variables + 1)
        bytes_at: cython.p_char = values
        names = self.intake.names
        for outer in range(names.size):
            if 0 < names.data[outer] <= variables:
                bytes_at[names.data[outer]] = self.reconstruction.values.data[outer]
        return bytes(values)

    def prefer(self, literals: bytes, lasting: cython.bint) -> None:
        self.settings.lucky = False
        self.has_fixed_phases |= lasting
        self.perform(FIX_PHASES if lasting else SUGGEST_PHASES, literals)

    def implied_by(self, literals: bytes) -> tuple[bool, bytes]:
        """Returns whether the literals propagate without conflict, and all that they assign."""
        self.perform(PROPAGATE, literals)
        return self.holds, take_bytes(self.output)

    def simplify(self) -> None:
        """Runs a whole round. It first drops the last assumptions, so that they may be removed."""
        self.perform(ASSUME, b"")
        self.perform(SIMPLIFY, b"")

    def is_refuted(self) -> bool:
        return self.refuted

    def ticks(self) -> int:
        return self.count.ticks

    def pose_race(self) -> tuple[Formula, tuple[int, ...]] | None:
        """Returns a formula for others to race on and its assumptions, or None if refuted."""
        self.perform(PREPARE_RACE, b"")
        if self.refuted:
            return None
        assumed, named = self.assumptions.literals, []
        for index in range(assumed.size):
            outer = last_alias(self.numbering, assumed.data[index])
            named.append(sign_of(outer) * cython.cast(i32, variable_of(outer) + 1))
        return Simplified(NO_CLAUSES, hand_over_clauses(self).formula).formula, tuple(named)

    def enter(self, memory: Any, seat: Seat, formula: Formula) -> None:
        """Starts to share with a race. No other call may be made until `leave`.

        `formula` is the one from `pose_race` or, before the first run, the engine's own.
        """
        self.join(Sharing(memory, seat), formula)
        if self.loaded:
            self.perform(ENTER_RACE, b"")

    def leave(self) -> None:
        """Detaches from the shared memory, even on an error. An answer can still be read."""
        try:
            if self.link and self.loaded and not self.broken:
                self.perform(LEAVE_RACE, b"")
        finally:
            self.shared_memory, self.link = None, cython.NULL

    def adopt(self, values: bytes) -> None:
        """Takes another member's model of the race's formula as its own."""
        self.perform(ADOPT_MODEL, values)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def perform(self, task: Task, words: bytes) -> cython.int:
        self.words = cython.cast(Words, cython.cast(cython.p_char, words))
        self.size = len(words) if task == ADOPT_MODEL else len(words) // 4
        self.task, self.status, self.tick_limit = task, NOT_YET, NO_LIMIT
        self.broken = self.broken or not self.advance()
        self.task = SEARCH
        if self.broken:
            raise MemoryError("the engine ran out of memory")
        return 0

    @cython.cfunc
    def load(self) -> cython.void:
        meet_inputs(self, self.intake)
        own_assumptions(self)
        start_loading(self)

    @cython.cfunc
    def search(self) -> Status:
        if self.task == SEARCH:
            status: Status = finish_loading(self)
            if status == NOT_YET and self.loading == READY:
                status = search_on(self)
            return GAVE_UP if status == NOT_YET and has_reached_limit(self) else status
        stop_merging(self)
        if self.task == LEAVE_RACE:
            # The caller is waiting for an answer, so leave all other work to the next task.
            leave_race(self, self.unread)
            release_stack(self.output)
            return NOT_YET
        come_to_rest(self)
        if self.refuted:
            self.holds, self.assumptions.core.size = False, 0
        else:
            run_task(self)
        return NOT_YET


@cython.cfunc
@cython.inline
def limit_after(count: i64, budget: i64) -> i64:
    return count + budget if 0 < budget < NO_LIMIT else NO_LIMIT


@cython.cfunc
def stop_merging(s: Incremental) -> cython.void:
    if s.loading == MERGING and s.merging.outcome == GOES_ON:
        s.merging.outcome = ENDED
        end_merging(s, s.merging)


@cython.cfunc
def come_to_rest(s: Incremental) -> cython.void:
    """Quickly finishes any loading or simplifying that the last call left under way."""
    if s.loading == MERGING:
        # Discard any model that simulation has left in these values.
        s.reconstruction.values.size = 0
        lucky, s.settings.lucky = s.settings.lucky, False
        s.merging.outcome, s.schedule.large = ENDED, True
        prepare_search(s)
        s.settings.lucky = lucky
    if s.schedule.round.stage != NO_ROUND:
        s.schedule.round.stage = TIDYING
        finish_round(s, s.schedule, s.analysis)
    if not s.schedule.probing.due:
        s.schedule.large = True
        open_preprocessing(s, s.schedule)
    s.loading = READY
    if s.unread.size:
        import_unread(s, s.unread)


@cython.cfunc
def run_task(s: Incremental) -> cython.void:
    task, intake, words, size = s.task, s.intake, s.words, s.size
    if task == ADD:
        take_clauses(s, intake, words, size)
        propagate_units(s)
    elif task == ASSUME:
        replace_assumptions(s, intake, words, size)
        start_call(s)
    elif task in (SUGGEST_PHASES, FIX_PHASES):
        set_phases(s, intake, words, size, task == FIX_PHASES)
    elif task == PROPAGATE:
        s.holds = list_implied(s, intake, words, size, s.output)
    elif task == SIMPLIFY:
        backtrack(s, 0)
        s.schedule.elimination.due = 0
        open_inprocessing(s, s.schedule)
        finish_round(s, s.schedule, s.analysis)
    elif task == BACKTRACK:
        backtrack(s, 0)
    elif task == PREPARE_RACE:
        backtrack(s, 0)
        propagate_units(s)
        if not s.refuted:
            prepare_race(s)
    elif task == ENTER_RACE:
        enter_race(s)
    else:
        adopt_model(s, cython.cast(cython.p_const_uchar, words), size)


@cython.cfunc
def start_call(s: Incremental) -> cython.void:
    """Resets the target sizes, which held under other assumptions, and tries lucky phases once."""
    s.phases.target_size = s.phases.best_size = 0
    stay_focused(s)
    if s.settings.lucky and not s.assumptions.literals.size and not s.statistics[LUCKY_TRIES]:
        propagate_units(s)
        if not s.refuted:
            try_lucky_phases(s)
    s.settings.lucky = False


@cython.cfunc
def stay_focused(s: Incremental) -> cython.void:
    """Stays focused after a call of few conflicts. Stable mode's heap would slow such calls."""
    conflicts, s.asked_at = s.count.conflicts - s.asked_at, s.count.conflicts
    if s.settings.mode_switching and conflicts * VARIABLES_A_CONFLICT < s.variables:
        s.modes.timer.due += conflicts
        s.modes.timer.ticks = search_ticks(s)
        if s.modes.current != FOCUSED:
            begin_cycle(s)
