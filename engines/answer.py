"""What an engine says after a run."""

from enum import Enum


class Answer(Enum):
    """The values match those of `Status` in contract.pxd."""

    NOT_YET = 0
    SAT = 1
    UNSAT = 2
    GAVE_UP = 3
