"""The engines and branching rules that a configuration can name, imported on first use."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from engines.contract import Engine
    from engines.formula import Formula


class EngineKind(NamedTuple):
    location: str
    refutes: bool
    """Whether its UNSAT counts. The race disbelieves any other engine's."""
    proves: bool
    """Whether it can write DRAT. If not, its UNSAT is not used when a proof is asked for."""


ENGINES = {
    "cdcl": EngineKind("engines.cdcl.engine:Cdcl", refutes=True, proves=True),
    "walksat": EngineKind("engines.local.walksat:WalkSat", refutes=False, proves=False),
}

RULES = {
    "vsids": "engines.branching.vsids:Vsids",
    "vmtf": "engines.branching.vmtf:Vmtf",
    "dlis": "engines.branching.dlis:Dlis",
    "jw": "engines.branching.jeroslow_wang:JeroslowWang",
    "sato": "engines.branching.sato:Sato",
}


def _load(location: str) -> Any:
    module, _, name = location.partition(":")
    return getattr(import_module(module), name)


def preload(options: Mapping[str, Any]) -> None:
    """Imports what an engine will need, so that forked workers do not each do it."""
    _load(ENGINES[options["engine"]].location)
    _load(RULES[options["branching"]])
    if options["mode_switching"]:
        _load(RULES["vmtf"])


def create_engine(formula: Formula, options: Mapping[str, Any], seed: int) -> Engine:
    """`options` must be complete and checked: see `engines.options.complete`."""
    return _load(ENGINES[options["engine"]].location)(formula, options, seed)


def create_rule(formula: Formula, options: Mapping[str, Any]) -> Any:
    return _load(RULES[options["branching"]])(formula, options)
