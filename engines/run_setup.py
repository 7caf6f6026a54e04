"""All that an engine is told before its first run, besides its formula, options and seed."""

from __future__ import annotations

from enum import Enum, IntEnum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from engines.sharing.seat import Seat

if TYPE_CHECKING:
    from engines.handover.parts import Handover


class Purpose(Enum):
    SOLVE = auto()
    SIMPLIFY = auto()
    """It gives up after preprocessing, and can then hand over its formula."""
    BREAK_IF_WORTHWHILE = auto()
    """It gives up on a formula with little symmetry."""
    FIND_SYMMETRY = auto()
    """It gives up in any case. Its counters tell whether breaking would have been worthwhile."""


class ProofForm(IntEnum):
    PLAIN = 0
    """DRAT or SR."""
    JOURNAL = 1
    CERTIFICATE = 2
    """The engine writes nothing as it goes, and is asked for its certificate after UNSAT."""


class ProofSink(NamedTuple):
    """Where a proof goes. It is whole once the engine has answered UNSAT."""

    descriptor: int
    binary: bool = False
    form: ProofForm = ProofForm.PLAIN
    joint: bool = False
    """Whether it is a journal to be merged with those of all the engines that share clauses."""
    hint_bytes: int = 0


class Sharing(NamedTuple):
    memory: Any
    """It has `shared_size` bytes, and all who join it have the same formula."""
    seat: Seat
    clock: memoryview | None = None
    """A 64-bit word, which makes sharing repeatable: see sharing/pace.pxd."""
    period_ticks: int = 0


class Setup(NamedTuple):
    purpose: Purpose = Purpose.SOLVE
    assumptions: tuple[int, ...] = ()
    """Their variables must occur in the formula."""
    conflicts: int | None = None
    """At so many, a run returns NOT_YET whatever its budget. A local search counts flips."""
    sharing: Sharing | None = None
    proof: ProofSink | None = None
    traced: bool = False
    handover: Handover | None = None
    """The part of an earlier search to go on from."""


NO_SETUP = Setup()
