"""How much of a core each specialist gets, by the look of the formula."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from engines.features import looks_random
from engines.formula import Formula
from portfolio.configuration.model import Config

# Past this many variables, lookahead's tree is out of reach.
MOST_FOR_LOOKAHEAD = 1000
# Past this many words, a further copy of the formula is worth its memory only if it looks random.
LARGE = 5_000_000


class Share(NamedTuple):
    """Work for each unit of an ordinary member's. Progress moves it between these bounds."""

    least: float = 1.0
    most: float = 1.0


class Role(NamedTuple):
    config: Config
    share: Share
    everywhere: bool = False
    """Whether copies should go to every other job, since luck decides."""


def cast_specialists(configs: Sequence[Config], formula: Formula) -> list[Role]:
    random_like = bool(configs) and looks_random(formula)
    roles = [_role(config, formula, random_like) for config in configs]
    return [role for role in roles if role.share.most]


def _role(config: Config, formula: Formula, random_like: bool) -> Role:
    engine = config.options["engine"]
    small = formula.used_variables <= MOST_FOR_LOOKAHEAD
    if engine in ("probsat", "walksat") and random_like:
        return Role(config, Share(0.5, 2.0), everywhere=True)
    if formula.size > LARGE:
        return Role(config, Share(0, 0))
    if engine == "lookahead":
        share = Share(0.5, 8.0) if random_like else Share(0.01, 0.25)
        return Role(config, share if small else Share(0, 0))
    if engine in ("gauss", "counting"):
        # They soon answer or give up.
        return Role(config, Share(0.1, 0.1))
    return Role(config, Share(0.01, 0.1 if engine == "paws" else 0.03))
