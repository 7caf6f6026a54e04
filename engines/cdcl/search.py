"""The state that a CDCL search adds to its `Core`. Its parts are in search.pxd."""

from array import array
from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.engines.cdcl.restarts import RestartPolicy
from cython.cimports.engines.cdcl.search import FOCUSED, SearchSettings
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.formula import Formula, engine_literal
from cython.cimports.engines.learning.analysis import AnalysisSettings, start_analysis
from cython.cimports.engines.native import Literals, u32
from cython.cimports.engines.simplify.helper import Helper
from cython.cimports.engines.simplify.schedule import SimplifySettings, start_schedule

from engines.catalogue import create_rule
from engines.contract import NO_LIMIT
from engines.formula import LARGE_FORMULA
from engines.run_setup import Setup

FOCUSED_MODE = {
    "branching": "vmtf",
    "restarts": "moving-average",
    "restart_interval": 3,
    "restart_margin": 1.1,
}


@cython.cclass
class Search(Core):
    def __init__(self, formula: Formula, options: Mapping[str, Any], seed: int) -> None:
        super().__init__(formula, options, seed)
        self.settings = cython.cast(SearchSettings, options)
        self.guided = True
        self.rule, self.restarts = create_rule(formula, options), RestartPolicy(options)
        if self.settings.mode_switching:
            self.modes.current = FOCUSED
            self.idle_rule, self.idle_restarts = self.rule, self.restarts
            self.rule = create_rule(formula, {**options, **FOCUSED_MODE})
            self.restarts = RestartPolicy({**options, **FOCUSED_MODE})
        self.modes.timer.due = self.settings.mode_interval
        self.next_reduction = self.settings.reduce_interval
        self.rephasing.due = self.settings.rephase_interval
        start_analysis(self.analysis, cython.cast(AnalysisSettings, options))
        self.helper = Helper(formula, seed) if options["sweep"] or options["merge_gates"] else None
        start_schedule(self.schedule, cython.cast(SimplifySettings, options), self.helper)
        self.schedule.large = formula.size > LARGE_FORMULA
        self.limits.propagations = self.limits.decisions = NO_LIMIT

    def set_up(self, setup: Setup) -> None:
        literals = setup.assumptions
        if not all(map(self.formula.mentions, literals)):
            raise ValueError("this engine cannot assume those literals")
        super().set_up(setup._replace(assumptions=()))
        if setup.sharing and setup.sharing.seat.is_mute:
            self.settings.share = False
        self.assumed = array("I", [engine_literal(self.formula, one) for one in literals]).tobytes()
        self.assumptions.literals.data = cython.cast(
            Literals, cython.cast(cython.p_char, self.assumed)
        )
        self.assumptions.literals.size = len(literals)

    def core(self) -> list[int]:
        core = self.assumptions.core
        return sorted([core.data[index] for index in range(core.size)])

    @cython.cfunc
    def renumber_rules(self, origins: cython.pointer[u32]) -> cython.void:
        Core.renumber_rules(self, origins)
        if self.settings.mode_switching:
            self.idle_rule.renumber(origins, self.variables, self.trail.values)
        if self.cube_mode.has_begun:
            self.resting_rule.renumber(origins, self.variables, self.trail.values)

    # The methods below are the hooks by which engines/handover/ gives and takes a search's work.

    @cython.cfunc
    def after_input(self) -> cython.void:
        """Runs once the input is loaded and before any simplifying. It may add clauses."""

    @cython.cfunc
    def before_sharing(self) -> cython.void:
        """Runs after loading, if the search shares clauses with other members."""

    @cython.cfunc
    def skips_opening(self) -> cython.bint:
        """Returns whether it set up the schedule, in place of lucky phases and a first round."""
        return False

    @cython.cfunc
    def keeps_in_step(self) -> cython.bint:
        """Runs at each exchange. Returns whether it posted an edition or moved onto one."""
        return False
