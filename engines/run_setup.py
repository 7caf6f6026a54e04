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
    """The engine gives up after preprocessing, and can then hand over its formula."""
    BREAK_IF_WORTHWHILE = auto()
    """The engine gives up if the formula has little symmetry."""
    FIND_SYMMETRY = auto()
    """The engine always gives up. Its counters tell whether breaking symmetry would have paid."""


class ProofForm(IntEnum):
    PLAIN = 0
    """DRAT or SR."""
    JOURNAL = 1
    CERTIFICATE = 2
    """The engine writes nothing as it goes, and is asked for its certificate after UNSAT."""


class ProofSink(NamedTuple):
    """Where a proof goes. The proof is complete once the engine has answered UNSAT."""

    descriptor: int
    binary: bool = False
    form: ProofForm = ProofForm.PLAIN
    joint: bool = False
    """Whether it is a journal to be merged with those of all the engines that share clauses."""
    hint_bytes: int = 0


class Sharing(NamedTuple):
    memory: Any
    """A buffer of `shared_size` bytes. All engines that join it must have the same formula."""
    seat: Seat
    clock: memoryview | None = None
    """A 64-bit word, which makes sharing repeatable: see sharing/pace.pxd."""
    period_ticks: int = 0


class Cubing(NamedTuple):
    """Makes a CDCL search report from time to time, and take cubes: see cubes/tasks.py."""

    patience: int = 0
    """The ticks of search before its first report."""
    frozen: bytes = b""
    """The variables that the tree has so far, as 32-bit words."""
    leaf_conflicts: int = 6000
    """A cube is split until it takes about so many."""
    compares: bool = False
    """Whether it also refutes some cubes again in one piece, to see if splitting pays."""


class Setup(NamedTuple):
    purpose: Purpose = Purpose.SOLVE
    assumptions: tuple[int, ...] = ()
    """The variables of these literals must occur in the formula."""
    conflicts: int | None = None
    """After this many conflicts (flips, in a local search), `run` returns NOT_YET on any budget."""
    sharing: Sharing | None = None
    proof: ProofSink | None = None
    traced: bool = False
    handover: Handover | None = None
    """The part of an earlier search to go on from."""
    cubes: Cubing | None = None


NO_SETUP = Setup()
