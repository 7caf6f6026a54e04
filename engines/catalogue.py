"""The engines and branching rules that a configuration can name, imported on first use."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from engines.run_setup import NO_SETUP, Setup

if TYPE_CHECKING:
    from engines.contract import Engine
    from engines.formula import Formula


class EngineKind(NamedTuple):
    location: str
    refutes: bool = False
    """Whether it can answer UNSAT. The race rejects that answer from any other engine."""
    proves: bool = False
    """Whether it can write DRAT. If not, its UNSAT is not used when a proof is asked for."""
    certifies: bool = False
    """Whether it can give a certificate of its own, which is enough to verify its UNSAT."""
    shapes: tuple[str, ...] = ()
    """For an easy class: the shapes of formula, as `Survey` names them, that it decides."""
    trades: str = ""
    """What it can share with other members: "clauses" (and phases), "phases", or nothing."""
    guest: bool = False
    """Whether it is a third-party solver."""
    resumes: bool = True
    """Whether it keeps to a budget. If not, it can take turns only in a process of its own."""
    steps: str = ""
    """The counter that measures the length of its search: "conflicts", "flips", or none."""
    learns: bool = False
    """Whether it analyses conflicts. It can then simplify for others, take assumptions and tell
    which are to blame, and have its work saved in a checkpoint."""
    keeps_path: bool = False
    """Whether a checkpoint can hold its search's path, which fits only the original formula."""
    needs_original: bool = False
    """Whether it recognises constraints by their clauses, which simplifying would break up."""
    is_program: bool = False
    """Whether it runs as an external program. If so, `portfolio.guests` implements it."""
    package: str = ""
    """The Python package that contains a guest's code."""
    share: tuple[float, float] = (0.01, 0.03)
    """The least and the most work that it gets as a specialist, per unit of a member's work."""
    random_share: tuple[float, float] | None = None
    """If set, this replaces `share` on a formula that looks random."""
    most_variables: int | None = None
    """It is not used as a specialist on a formula with more variables than this."""


_PROVES: dict[str, Any] = {"refutes": True, "proves": True}
_SEARCH = {**_PROVES, "steps": "conflicts"}
_LOCAL: dict[str, Any] = {"trades": "phases", "steps": "flips"}
# These engines soon answer or give up, so their share of the work is fixed.
_ALGEBRA: dict[str, Any] = {"certifies": True, "needs_original": True, "share": (0.1, 0.1)}
_PYSAT: dict[str, Any] = {"refutes": True, "guest": True, "package": "python-sat"}
ENGINES = {
    "cdcl": EngineKind("handover.engine:CdclMember", trades="clauses", learns=True, **_SEARCH),
    "dpll": EngineKind("dpll.dpll:Dpll", **_SEARCH),
    "lookahead": EngineKind(
        "dpll.lookahead:Lookahead",
        share=(0.01, 0.25),
        random_share=(0.5, 8.0),
        most_variables=1000,
        keeps_path=True,
        **_SEARCH,
    ),
    "dp": EngineKind("dpll.davis_putnam:DavisPutnam", **_PROVES),
    "cut": EngineKind("dpll.cut:Cut", **_SEARCH),
    "walksat": EngineKind("local.walksat:WalkSat", random_share=(0.5, 2.0), **_LOCAL),
    "probsat": EngineKind("local.probsat:ProbSat", random_share=(0.5, 2.0), **_LOCAL),
    "random-walk": EngineKind("local.random_walk:RandomWalk", **_LOCAL),
    "schoening": EngineKind("local.random_walk:Schoening", **_LOCAL),
    "paws": EngineKind("local.paws:Paws", share=(0.01, 0.1), **_LOCAL),
    "trivial": EngineKind("easy_classes.trivial:Trivial", shapes=("all-true", "all-false")),
    "horn": EngineKind("easy_classes.horn:Horn", shapes=("horn", "dual-horn"), **_PROVES),
    "two-sat": EngineKind("easy_classes.two_sat:TwoSat", shapes=("2-cnf",), **_PROVES),
    "gauss": EngineKind("xor.gauss:Gauss", shapes=("affine",), **_PROVES, **_ALGEBRA),
    "counting": EngineKind("cardinality.engine:Counting", refutes=True, **_ALGEBRA),
    "kissat": EngineKind("guests.library:Kissat", resumes=False, **_PYSAT),
    "cadical": EngineKind("guests.library:Cadical", steps="conflicts", **_PYSAT),
    "command": EngineKind("", refutes=True, guest=True, is_program=True),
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
# These rules can take new variables between the calls of a solver object.
INCREMENTAL_RULES = ("vsids", "vmtf")
# This wraps another engine. It is not preloaded, since easy formulas end before its first turn.
BRANCH = "symmetry.branch:Branch"
CONQUEROR = "cubes.conqueror:Conqueror"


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


def create_engine(
    formula: Formula, options: Mapping[str, Any], seed: int, setup: Setup = NO_SETUP
) -> Engine:
    """Builds an engine. `options` must be checked, and filled in by `engines.options.complete`."""
    # A handover's own formula has had its symmetry broken already. Lemmas alone need it done again.
    is_broken = setup.handover is not None and setup.handover.is_simplified
    breaks = options["break_symmetry"] and not is_broken
    location = CONQUEROR if setup.cubes else ENGINES[options["engine"]].location
    engine: Engine = _load(BRANCH if breaks else location)(formula, options, seed)
    engine.set_up(setup)
    return engine


def create_rule(formula: Formula, options: Mapping[str, Any]) -> Any:
    return _load(RULES[options["branching"]])(formula, options)
