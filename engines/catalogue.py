"""The engines and branching rules that a configuration can name, imported on first use."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from engines.contract import Engine
    from engines.formula import Formula


class EngineKind(NamedTuple):
    location: str
    refutes: bool = False
    """Whether its UNSAT counts. The race disbelieves any other engine's."""
    proves: bool = False
    """Whether it can write DRAT. If not, its UNSAT is not used when a proof is asked for."""
    certifies: bool = False
    """Whether it can give a certificate of its own, which is enough to verify its UNSAT."""
    shapes: tuple[str, ...] = ()
    """For an easy class: the shapes of formula, as `Survey` names them, that it decides."""
    trades: str = ""
    """What it can share with other members: "clauses" (and phases), "phases", or nothing."""
    guest: bool = False
    """Whether it is another's solver."""
    resumes: bool = True
    """Whether it keeps to a budget. If not, it can take turns only in a process of its own."""
    saves: bool = False
    """Whether a checkpoint can hold its work."""
    steps: str = ""
    """The counter that tells how long it has searched: "conflicts", "flips", or none."""


_SEARCH: dict[str, Any] = {"refutes": True, "proves": True, "steps": "conflicts"}
_LOCAL: dict[str, Any] = {"trades": "phases", "steps": "flips"}

ENGINES = {
    "cdcl": EngineKind("cdcl.engine:Cdcl", trades="clauses", saves=True, **_SEARCH),
    "dpll": EngineKind("dpll.dpll:Dpll", **_SEARCH),
    "lookahead": EngineKind("dpll.lookahead:Lookahead", **_SEARCH),
    "dp": EngineKind("dpll.davis_putnam:DavisPutnam", refutes=True, proves=True),
    "cut": EngineKind("dpll.cut:Cut", **_SEARCH),
    "walksat": EngineKind("local.walksat:WalkSat", **_LOCAL),
    "probsat": EngineKind("local.probsat:ProbSat", **_LOCAL),
    "random-walk": EngineKind("local.random_walk:RandomWalk", **_LOCAL),
    "schoening": EngineKind("local.random_walk:Schoening", **_LOCAL),
    "paws": EngineKind("local.paws:Paws", **_LOCAL),
    "trivial": EngineKind("easy_classes.trivial:Trivial", shapes=("all-true", "all-false")),
    "horn": EngineKind(
        "easy_classes.horn:Horn", refutes=True, proves=True, shapes=("horn", "dual-horn")
    ),
    "two-sat": EngineKind(
        "easy_classes.two_sat:TwoSat", refutes=True, proves=True, shapes=("2-cnf",)
    ),
    "gauss": EngineKind(
        "easy_classes.gauss:Gauss", refutes=True, proves=True, certifies=True, shapes=("affine",)
    ),
    "counting": EngineKind("counting.engine:Counting", refutes=True, certifies=True),
    "kissat": EngineKind("guests.kissat:create_kissat", refutes=True, guest=True, resumes=False),
    "cadical": EngineKind("guests.library:Cadical", refutes=True, guest=True, steps="conflicts"),
    # It starts processes, so `portfolio.guests` provides it.
    "command": EngineKind("", refutes=True, guest=True),
}

RULES = {
    "vsids": "branching.vsids:Vsids",
    "vmtf": "branching.vmtf:Vmtf",
    "chaff": "branching.chaff:Chaff",
    "ordered": "branching.ordered:Ordered",
    "random": "branching.uniform:Uniform",
    "three-clause": "branching.ordered:ThreeClause",
    "dlis": "branching.dlis:Dlis",
    "jw": "branching.jeroslow_wang:JeroslowWang",
    "moms": "branching.moms:Moms",
    "mams": "branching.moms:Mams",
    "up": "branching.unit_count:UnitCount",
    "sato": "branching.sato:Sato",
    "adaptive": "branching.adaptive:Adaptive",
}
RULES_THAT_NEED_LEARNING = ("vsids", "vmtf", "chaff")
# It wraps an engine. It is not preloaded, since an easy formula is solved before its first turn.
BRANCH = "symmetry.branch:Branch"


@cache
def _load(location: str) -> Any:
    module, _, name = location.partition(":")
    return getattr(import_module(f"engines.{module}"), name)


def preload(options: Mapping[str, Any]) -> None:
    """Imports what an engine will need, so that forked workers do not each do it."""
    _load(ENGINES[options["engine"]].location)
    _load(RULES[options["branching"]])
    if options["mode_switching"]:
        _load(RULES["vmtf"])


def create_engine(formula: Formula, options: Mapping[str, Any], seed: int) -> Engine:
    """`options` must be complete and checked: see `engines.options.complete`."""
    location = BRANCH if options["break_symmetry"] else ENGINES[options["engine"]].location
    return _load(location)(formula, options, seed)


def create_rule(formula: Formula, options: Mapping[str, Any]) -> Any:
    return _load(RULES[options["branching"]])(formula, options)
