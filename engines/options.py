"""The one table of options. It feeds validation, `portfolio configs` and the docs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from engines.catalogue import ENGINES, RULES

MOST = 2**31 - 1


class Option(NamedTuple):
    name: str
    default: bool | int | float | str | tuple[int, ...]
    """Its type is the option's. A tuple is a list of DIMACS literals, or of strings if `words`."""
    help: str
    needs: tuple[str, tuple[object, ...]] | None = None
    """Another option, and the values of it under which this one has an effect."""
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    words: bool = False


def _under(option: str, *values: object) -> tuple[str, tuple[object, ...]]:
    return option, values


_CDCL = _under("engine", "cdcl")
_VSIDS = _under("branching", "vsids")
_BUMPING = _under("branching", "vsids", "vmtf")
_JW = _under("branching", "jw")
_SEARCH = _under("engine", "cdcl", "dpll")
_CHAFF = _under("branching", "chaff")
_LOOKAHEAD = _under("engine", "lookahead")
_WALKSAT = _under("engine", "walksat")

# fmt: off
_TABLE = (
    Option("engine", "cdcl", "The search method.", choices=tuple(ENGINES)),

    Option("branching", "vsids", "The rule that picks decisions.", _SEARCH,
           choices=tuple(RULES)),
    Option("fallback_order", (), "Literals that win ties, first one first. The seed orders the "
           "rest: seed 0 as -1, 1, -2, 2, ..., any other at random.", _SEARCH),
    Option("shuffle_window", 0, "A seed shuffles only within runs of this many variables, which "
           "keeps the encoder's locality; 0 is all.", _SEARCH, (0, MOST)),
    Option("vsids_increment", 2.0, "b: what a variable gains in the first conflict.",
           _VSIDS, (1e-6, 1e6)),
    Option("vsids_growth", 1.05, "c: b is multiplied by this after each conflict.",
           _VSIDS, (1.0, 10.0)),
    Option("random_interval", 200, "k: one decision is random every k conflicts; 0 is never.",
           _VSIDS, (0, MOST)),
    Option("phase_saving", True, "Give a decided variable the value that it last had.", _BUMPING),
    Option("first_sign", False, "The value of a decided variable with no saved one.",
           _under("branching", "vsids", "vmtf", "ordered")),
    Option("variable_order", (), "Variables to decide first, in this order. The rest follow from "
           "the lowest.", _under("branching", "ordered")),
    Option("chaff_interval", 256, "Conflicts between divisions of all counters.",
           _CHAFF, (1, MOST)),
    Option("chaff_divisor", 2.0, "What they are divided by.", _CHAFF, (1.0, 1000.0)),
    Option("adaptive_interval", 200, "Conflicts between choices of a rule.",
           _under("branching", "adaptive"), (1, MOST)),
    Option("jw_dynamic", True, "Score the open clauses, rather than the input once.", _JW),
    Option("jw_two_sided", False, "Pick a variable by the sum of its two literals, then the "
           "better of them.", _JW),

    Option("restarts", "luby", "When the search starts over.", _SEARCH,
           choices=("none", "fixed", "geometric", "luby", "moving-average")),
    Option("restart_interval", 100, "Conflicts before the first restart: the unit of `luby`, the "
           "least gap of `moving-average`.",
           _under("restarts", "fixed", "geometric", "luby", "moving-average"), (1, MOST)),
    Option("restart_growth", 1.5, "Each interval over the one before.",
           _under("restarts", "geometric"), (1.0, 100.0)),
    Option("restart_margin", 1.1, "Restart when the recent mean LBD is this many times the "
           "long-run mean.", _under("restarts", "moving-average"), (1.0, 10.0)),

    Option("minimise", True, "Drop from a learned clause the literals that its others imply.",
           _CDCL),
    Option("reduce", True, "Forget the less useful learned clauses at intervals.", _CDCL),
    Option("reduce_interval", 1000, "Conflicts before the first reduction; the n-th gap is "
           "sqrt(n) times this.", _under("reduce", True), (1, MOST)),
    Option("adaptive_tiers", False, "Set the LBD limits of the kept tiers from measured use, not "
           "to 3 and 7.", _under("reduce", True)),
    Option("shrink", False, "Replace a learned clause's literals on one level by one.", _CDCL),
    Option("strengthen_reasons", False, "In conflict analysis, shorten a reason that its "
           "resolvent subsumes.", _CDCL),
    Option("subsume_recent", False, "Drop a just-learned clause that the next few subsume.", _CDCL),
    Option("chronological", False, "Backtrack one level rather than jump far.", _CDCL),
    Option("chronological_distance", 100, "The most levels that a jump may skip.",
           _under("chronological", True), (0, MOST)),
    Option("bump_reasons", False, "Also bump the reasons of the learned literals.", _BUMPING),
    Option("reuse_trail", False, "At a restart, keep the decisions that would be made again.",
           _BUMPING),
    Option("mode_switching", False, "Take turns among VMTF with rapid restarts (focused mode), "
           "this rule with rapid restarts (agile), and this rule and policy (stable).", _BUMPING),
    Option("mode_interval", 1000, "Conflicts in the first focused mode.",
           _under("mode_switching", True), (1, MOST)),
    Option("target_phases", False, "In stable mode, steer towards the longest conflict-free "
           "trail.", _BUMPING),
    Option("rephase", False, "In stable mode, reset the saved phases at intervals: to the best "
           "seen, the first sign, or its opposite.", _BUMPING),
    Option("rephase_interval", 1000, "Conflicts before the first rephasing.",
           _under("rephase", True), (1, MOST)),
    Option("walk", False, "Also rephase by local search: probSAT, then PAWS.",
           _under("rephase", True)),
    Option("lucky", False, "Before searching, try each sign on all variables, in order and in "
           "reverse.", _BUMPING),

    Option("merge_gates", False, "First recover the formula's circuit, simulate it, and merge the "
           "gates that prove equal.", _BUMPING),
    Option("eliminate", False, "Bounded variable elimination.", _BUMPING),
    Option("gates", False, "Eliminate through AND, XOR and if-then-else definitions.",
           _under("eliminate", True)),
    Option("subsume", False, "Remove subsumed clauses, and strengthen by self-subsumption.",
           _BUMPING),
    Option("vivify", False, "Shorten clauses by propagating their negation.", _BUMPING),
    Option("probe", False, "Failed-literal probing.", _BUMPING),
    Option("substitute", False, "Replace equivalent literals by one of them.", _BUMPING),
    Option("congruence", False, "Find equal gates by congruence closure.", _BUMPING),
    Option("sweep", False, "Find equivalences and units by solving small neighbourhoods.",
           _BUMPING),
    Option("add_variables", False, "Bounded variable addition.", _BUMPING),
    Option("preprocess", True, "Run the chosen simplifications before the search.", _BUMPING),
    Option("inprocess", True, "Run them at intervals during the search.", _BUMPING),
    Option("simplify_interval", 2000, "Conflicts before the first of those; the gaps grow.",
           _under("inprocess", True), (1, MOST)),
    Option("simplify_effort", 1.0, "Scales every simplification's share of the search's work.",
           _BUMPING, (0.0, 100.0)),

    Option("break_symmetry", False, "First find the formula's symmetries, and break them. Its "
           "proof is then SR, and it shares only with others that do this.", _CDCL),

    Option("share", True, "Trade clauses and phases with the other members.",
           _under("engine", *(name for name, kind in ENGINES.items() if kind.trades))),
    Option("share_glue", 8, "The most levels, besides the conflict's, in an exported clause.",
           _CDCL, (1, 60)),
    Option("share_volume", 6.0, "Literals to export a conflict, with one peer. All of p peers "
           "together send p^0.25 times that, but at most twice.", _CDCL, (0.0, 1000.0)),
    Option("share_interval", 50_000, "Ticks of work between exchanges.", _CDCL, (1, MOST)),
    Option("deal_goals", False, "As a follower, assume its share of the formula's one big OR, a "
           "literal at a time.", _under("eliminate", True)),
    Option("cube_mode", False, "Under a cube, search with VSIDS, rare restarts and few lemmas, and "
           "do not simplify.", _BUMPING),

    Option("pure_literals", True, "Apply the pure-literal rule.", _under("engine", "dpll")),
    Option("lookahead_breadth", 300, "Variables tried at the root. Deeper nodes try this over "
           "their depth, but at least 30.", _LOOKAHEAD, (1, MOST)),
    Option("double_lookahead", True, "Under a trial that shrinks the formula much, look ahead "
           "again.", _LOOKAHEAD),
    Option("dp_limit", 1_000_000, "Give up once resolution has added this many literals.",
           _under("engine", "dp"), (0, MOST)),
    Option("gauss_limit", 64, "Give up if the dense part of the system needs more megabytes.",
           _under("engine", "gauss"), (0, MOST)),

    Option("counting_limit", 200_000_000, "Give up after this many ticks of work.",
           _under("engine", "counting"), (0, MOST)),
    Option("command", (), "The program and its arguments. `{formula}` stands for a DIMACS file, "
           "which otherwise goes to standard input; `{seed}` for the seed.",
           _under("engine", "command"), words=True),

    Option("noise", 0.567, "The chance of a random flip when every flip breaks a clause.",
           _WALKSAT, (0.0, 1.0)),
    Option("flips_per_try", 0, "Flips before a fresh random assignment; 0 is never.",
           _under("engine", "walksat", "probsat", "paws"), (0, MOST)),
    Option("probsat_base", 0.0, "A flip that breaks b clauses has odds of this to the power -b; "
           "0 picks the odds by clause length.", _under("engine", "probsat"), (0.0, 100.0)),
    Option("paws_period", 0, "Raises of the falsified clauses' weights before all weights sink "
           "by one; 0 takes several periods in turn.", _under("engine", "paws"), (0, MOST)),
)
# fmt: on

OPTIONS = {option.name: option for option in _TABLE}
DPLL_DEFAULTS = {"branching": "moms", "restarts": "none"}


def complete(options: Mapping[str, Any]) -> dict[str, Any]:
    """Fills in the defaults, and resets to its default any option that would have no effect."""
    if options.get("engine") == "dpll":
        options = {**DPLL_DEFAULTS, **options}
    full = {name: options.get(name, option.default) for name, option in OPTIONS.items()}
    return {
        name: OPTIONS[name].default if unmet_need(name, full) else value
        for name, value in full.items()
    }


def unmet_need(name: str, options: Mapping[str, Any]) -> tuple[str, tuple[object, ...]] | None:
    """Returns the outermost unmet need of an option, or None. `options` must be complete."""
    needs = OPTIONS[name].needs
    if needs is None:
        return None
    other, values = needs
    return unmet_need(other, options) or (None if options[other] in values else needs)
