"""The one table of options. It feeds validation, `portfolio configs` and the docs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from engines.catalogue import ENGINES, RULES

MOST = 2**31 - 1


class Option(NamedTuple):
    name: str
    default: bool | int | float | str | tuple[int, ...]
    """Also gives the type; a tuple stands for a list of DIMACS literals."""
    help: str
    needs: tuple[str, tuple[object, ...]] | None = None
    """Another option, and the values of it under which this one has an effect."""
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()


def _under(option: str, *values: object) -> tuple[str, tuple[object, ...]]:
    return option, values


_CDCL = _under("engine", "cdcl")
_VSIDS = _under("branching", "vsids")
_JW = _under("branching", "jw")
_WALKSAT = _under("engine", "walksat")

# fmt: off
_TABLE = (
    Option("engine", "cdcl", "The search method.", choices=tuple(ENGINES)),

    Option("branching", "vsids", "The rule that picks decisions.", _CDCL, choices=tuple(RULES)),
    Option("fallback_order", (), "Literals that win ties, first one first. The seed orders the "
           "rest: seed 0 as -1, 1, -2, 2, ..., any other at random.", _CDCL),
    Option("vsids_increment", 2.0, "b: what a variable gains in the first conflict.",
           _VSIDS, (1e-6, 1e6)),
    Option("vsids_growth", 1.05, "c: b is multiplied by this after each conflict.",
           _VSIDS, (1.0, 10.0)),
    Option("random_interval", 200, "k: one decision is random every k conflicts; 0 is never.",
           _VSIDS, (0, MOST)),
    Option("phase_saving", True, "Give a decided variable the value that it last had.", _VSIDS),
    Option("first_sign", False, "The value of a decided variable with no saved one.", _VSIDS),
    Option("jw_dynamic", True, "Score the open clauses, rather than the input once.", _JW),
    Option("jw_two_sided", False, "Pick a variable by the sum of its two literals, then the "
           "better of them.", _JW),

    Option("restarts", "luby", "When the search starts over.", _CDCL,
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

    Option("noise", 0.567, "The chance of a random flip when every flip breaks a clause.",
           _WALKSAT, (0.0, 1.0)),
    Option("flips_per_try", 0, "Flips before a fresh random assignment; 0 is never.",
           _WALKSAT, (0, MOST)),
)
# fmt: on

OPTIONS = {option.name: option for option in _TABLE}


def complete(options: Mapping[str, Any]) -> dict[str, Any]:
    """Fills in the defaults."""
    return {name: options.get(name, option.default) for name, option in OPTIONS.items()}


def unmet_need(name: str, options: Mapping[str, Any]) -> tuple[str, tuple[object, ...]] | None:
    """The outermost need that keeps an option from having an effect, given complete options."""
    needs = OPTIONS[name].needs
    if needs is None:
        return None
    other, values = needs
    return unmet_need(other, options) or (None if options[other] in values else needs)
