"""The contract that every engine keeps."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.engines.contract import (
    GAVE_UP,
    NOT_YET,
    SATISFIABLE,
    STATISTIC_SLOTS,
    UNSATISFIABLE,
    Status,
)
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.native import Variable, i64, negate, u8, u64
from cython.cimports.engines.records.proof import finish_proof
from cython.cimports.engines.sharing.link import ALONE, LEADS, lay_out_link
from cython.cimports.engines.sharing.pace import start_turn
from cython.cimports.engines.structures.memory import Pool, activate, allocate, push, take_bytes
from cython.cimports.libc.setjmp import setjmp

from engines.answer import Answer
from engines.run_setup import NO_SETUP, ProofForm, Setup, Sharing
from engines.statistics import OTHERS

if TYPE_CHECKING:
    from engines.cubes.tasks import Report, Task
    from engines.handover.parts import Handover

NO_LIMIT = 2**62

if len(OTHERS) > STATISTIC_SLOTS:
    raise ImportError("contract.pxd has too few slots for the statistics")


@cython.cclass
class Engine:
    """An engine takes a formula, options and a seed, runs for a budget, and can be resumed.

    A subclass reads its options in `__init__` and overrides `load`, `search` and `is_true`.
    Its search must not depend on how the work is cut into budgets, or on the clock.
    """

    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        self.formula = formula
        self.variables = formula.used_variables
        self.seed = self.random.state = seed
        self.pool = Pool()
        self.conflict_limit = NO_LIMIT
        self.setup = NO_SETUP

    def set_up(self, setup: Setup) -> None:
        """Call this once, before the first run. A subclass handles the parts that only it uses."""
        if self.loaded or setup.assumptions:
            raise ValueError("this engine cannot be set up in that way")
        self.setup = setup
        self.conflict_limit = setup.conflicts or NO_LIMIT
        if setup.sharing:
            self.join(setup.sharing, self.formula)
        if setup.traced:
            self.events = cython.address(self.own_events)
        if (sink := setup.proof) and sink.form is not ProofForm.CERTIFICATE:
            if sink.joint and not (self.link and sink.form is ProofForm.JOURNAL):
                raise ValueError("a joint proof is a journal, and needs shared memory")
            self.proof = cython.address(self.own_proof)
            self.proof.descriptor, self.proof.binary = sink.descriptor, sink.binary
            self.proof.journal = sink.form is ProofForm.JOURNAL
            self.proof.joint = self.link if sink.joint else cython.NULL
            self.proof.hint_room = sink.hint_bytes // 4 if self.proof.journal else 0

    def join(self, sharing: Sharing, formula: Formula) -> None:
        """Attaches the engine to the shared memory, which must have been sized for `formula`."""
        view, seat, clock = memoryview(sharing.memory).cast("B"), sharing.seat, sharing.clock
        if view.readonly or not 0 <= seat.member < seat.members:
            raise ValueError("this engine cannot join")
        link = cython.address(self.own_link)
        start = cython.cast(cython.size_t, PyMemoryView_GET_BUFFER(view).buf)
        variables, words = formula.used_variables, formula.size
        is_led: cython.bint = seat.role != ALONE
        if len(view) < lay_out_link(link, start, seat.members, variables, words, is_led):
            raise ValueError("the shared memory is too small")
        link.member, link.peers, link.role = seat.member, seat.peers, seat.role
        link.followers, link.rank = seat.followers, seat.rank
        link.hand, link.hands = seat.hand, seat.hands
        link.quiet_intervals, link.rejoins = seat.quiet_intervals, seat.rejoins
        link.cdcl_phases.writable = link.local_phases.writable = seat.gives_phases
        link.editions.writable = link.role == LEADS
        if clock is not None:
            if clock.readonly or clock.nbytes != 8:
                raise ValueError("a clock is one writable word")
            link.pace.clock = cython.cast(cython.pointer[u64], PyMemoryView_GET_BUFFER(clock).buf)
            link.pace.period_ticks = sharing.period_ticks
        self.shared_memory, self.clock_memory, self.link = view, clock, link

    def promise(self, horizon: i64) -> float:
        """Rates its progress so far from 0 to 1, in a race that has run for `horizon` ticks."""
        return 1.0

    def size_left(self) -> tuple[int, int] | None:
        """Returns the variables and clauses that simplifying has left, by a pass over them."""
        return None

    def take_events(self) -> bytes:
        """Returns the events since the last call, for `engines.records.narration`."""
        return take_bytes(cython.address(self.own_events))

    def explain(self) -> str:
        """Returns the reason for a GAVE_UP answer."""
        return ""

    def run(self, ticks: i64) -> Answer:
        """Searches for about `ticks` of work.

        Raises MemoryError, or OSError if the proof cannot be written. Either ends the engine's use.
        """
        if self.status == NOT_YET and not self.broken:
            self.tick_limit = self.count.ticks + ticks
            if self.link and self.link.pace.clock:
                start_turn(self.link.pace, self.count.ticks + self.count.hidden_ticks)
            self.broken = not self.advance()
        if self.broken:
            raise MemoryError("the engine ran out of memory")
        if self.own_proof.error:
            raise OSError(self.own_proof.error, os.strerror(self.own_proof.error))
        return Answer(self.status)

    def model(self) -> bytes:
        """After SAT, returns a byte for each variable that occurs, in order; 1 is true."""
        if self.status != SATISFIABLE:
            raise RuntimeError("the engine has found no model")
        values = bytearray(self.formula.used_variables)
        for variable in range(self.formula.used_variables):
            values[variable] = self.is_true(variable)
        return bytes(values)

    def core(self) -> list[int]:
        """After UNSAT, returns the indices, in order, of assumptions that cannot hold together."""
        return []

    def hand_over(self, with_formula: bool) -> Handover | None:
        """Returns its work so far, if it has any that another engine could go on from."""
        return None

    def take_report(self) -> Report | None:
        """With `Setup.cubes`, returns a report once for each task. It then waits for the next."""
        return None

    def take_task(self, task: Task) -> None:
        raise NotImplementedError

    def certificate(self) -> str:
        """After UNSAT, returns the certificate (see docs/proofs.md) if the engine `certifies`."""
        raise NotImplementedError

    def counters(self) -> dict[str, int]:
        others: list[int] = self.statistics
        return {**cython.cast(dict, self.count), **dict(zip(OTHERS, others, strict=False))}

    @cython.cfunc
    def advance(self) -> cython.bint:
        """Loads the formula if need be, and searches. Returns False if an allocation failed."""
        activate(self.pool)
        if setjmp(self.pool.escape):
            return False
        if not self.loaded:
            self.loaded = True
            self.marked = cython.cast(cython.pointer[u8], allocate(self.variables, 2))
            self.load()
        if self.status == NOT_YET:
            self.status = self.search()
        if self.proof and self.status == UNSATISFIABLE:
            finish_proof(self.proof)
        return True

    @cython.cfunc
    def read_clause(self) -> cython.bint:
        """Puts the next input clause into `input_clause`, or returns False if none is left.

        Drops repeated literals and skips tautologies.
        """
        literals = self.formula.literals
        while self.read_position < self.formula.size:
            self.input_clause.size = 0
            tautology = False
            while literals[self.read_position]:
                literal = engine_literal(self.formula, literals[self.read_position])
                self.read_position += 1
                if self.marked[negate(literal)]:
                    tautology = True
                elif not self.marked[literal]:
                    self.marked[literal] = True
                    push(self.input_clause, literal)
            self.read_position += 1
            for literal in self.input_clause.data[: self.input_clause.size]:
                self.marked[literal] = False
            if not tautology:
                return True
        return False

    @cython.cfunc
    def load(self) -> cython.void:
        """Allocates and reads the formula, once. May set `status`."""

    @cython.cfunc
    def search(self) -> Status:
        """Searches until there is an answer or `count.ticks` reaches `tick_limit`."""
        return GAVE_UP

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        """Returns the variable's value in the model that `search` found."""
        return False
