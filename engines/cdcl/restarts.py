"""Restart policies. A search reports conflicts and restarts, and reads `due`."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.restarts import (
    FIXED,
    GEOMETRIC,
    LUBY,
    MOVING_AVERAGE,
    NO_RESTARTS,
)
from cython.cimports.engines.native import i64, u32
from cython.cimports.engines.structures.averages import update_average

RECENT_RATE = cython.declare(cython.double, 1 / 33.0)
USUAL_RATE = cython.declare(cython.double, 1e-5)


@cython.ccall
def luby(index: i64) -> i64:
    """Returns a term of the Luby sequence 1 1 2 1 1 2 4 ..., counting from 1."""
    while True:
        power: i64 = 1
        while 2 * power - 1 < index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1


@cython.cclass
class RestartPolicy:
    def __init__(self, options: Mapping[str, Any]) -> None:
        self.kind = {
            "none": NO_RESTARTS,
            "fixed": FIXED,
            "geometric": GEOMETRIC,
            "luby": LUBY,
            "moving-average": MOVING_AVERAGE,
        }[options["restarts"]]
        self.limit = self.interval = options["restart_interval"]
        self.growth = options["restart_growth"]
        self.margin = options["restart_margin"]

    @cython.cfunc
    def note_conflict(self, glue: u32) -> cython.void:
        self.conflicts += 1
        self.due = self.kind != NO_RESTARTS and self.conflicts >= self.limit
        if self.kind == MOVING_AVERAGE:
            recent = update_average(self.recent_glue, glue, RECENT_RATE)
            usual = update_average(self.usual_glue, glue, USUAL_RATE)
            self.due = self.due and recent >= self.margin * usual

    @cython.cfunc
    def note_restart(self) -> cython.void:
        self.restarts += 1
        self.conflicts = 0
        self.due = False
        if self.kind == GEOMETRIC:
            self.limit *= self.growth
        elif self.kind == LUBY:
            self.limit = self.interval * luby(self.restarts + 1)

    @cython.cfunc
    def start_over(self) -> cython.void:
        """Goes back to the start of the sequence. The averages stay."""
        self.restarts = self.conflicts = 0
        self.limit = self.interval
        self.due = False
