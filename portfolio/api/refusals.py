"""The one table of the features that cannot be combined."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from portfolio.configuration.model import Lineup
from portfolio.errors import ConfigError


class Refusal(NamedTuple):
    given: tuple[str, ...]
    """If all these features are asked for, none of the `excluded` ones may be."""
    excluded: tuple[str, ...]
    reason: str


REFUSALS = (
    Refusal(("trace",), ("jobs",), "a trace follows one job"),
    Refusal(("trace",), ("cluster",), "a trace needs one machine"),
    Refusal(
        ("cluster",),
        ("proof", "verify"),
        "a race on a cluster writes no proof, and cannot be verified",
    ),
    Refusal(("cluster",), ("deterministic",), "a race on a cluster cannot be repeated"),
    Refusal(("checkpoint",), ("proof", "verify"), "a checkpoint holds no proof"),
    Refusal(
        ("cluster", "checkpoint"),
        ("conflicts",),
        "a node at its limit ends without saving, so give its checkpoint a time limit instead",
    ),
    Refusal(
        ("deterministic",),
        ("guests",),
        "a deterministic race takes no guests, whose work cannot be counted",
    ),
    Refusal(
        ("conflicts",),
        ("guests",),
        "a limit in conflicts takes no guests, whose work cannot be counted",
    ),
    Refusal(("cubes",), ("no split",), "a race that never splits has no use for cubes"),
    Refusal(
        ("icnf",),
        ("proof", "verify", "cluster", "db", "checkpoint", "trace"),
        "this is iCNF, which asks several questions, where CNF with --assume would ask one",
    ),
)


class WrongUsage(ConfigError):
    """The options conflict with each other, whatever the formula and the lineup are."""


def guests_of(lineup: Lineup) -> str:
    return ", ".join(dict.fromkeys(one.name for one in lineup.everyone() if one.kind.guest))


def refuse_combinations(features: Mapping[str, str]) -> None:
    """`features` maps each requested feature to the user's name for it, and "icnf" to the file."""
    for given, excluded, reason in REFUSALS:
        if all(map(features.get, given)) and any(map(features.get, excluded)):
            cause = f"{reason}; leave out {' and '.join(filter(None, map(features.get, excluded)))}"
            if "icnf" in given:
                raise ConfigError(f"{features['icnf']}: {cause}")
            raise ConfigError(cause) if "guests" in excluded else WrongUsage(cause)
