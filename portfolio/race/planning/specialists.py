"""How much of a core each specialist gets, by the look of the formula."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from engines.features import looks_random
from engines.formula import HUGE_FORMULA, LARGE_FORMULA, Formula
from engines.run_setup import Purpose
from portfolio.configuration.model import Config

# Past this size in words, the share for symmetry falls as the formula grows.
QUICK_TO_LOOK_AT = 62_500


class Share(NamedTuple):
    """A member's work relative to an ordinary member's. Progress moves it between these bounds."""

    least: float = 1.0
    most: float = 1.0


class Specialist(NamedTuple):
    config: Config
    share: Share
    everywhere: bool = False
    """Whether to run a copy on every second job, which pays if luck decides or copies share."""
    purpose: Purpose = Purpose.SOLVE


def choose_specialists(
    configs: Sequence[Config], formula: Formula, drat: bool = False
) -> list[Specialist]:
    """With `drat` the proof cannot use symmetry, so its specialist only looks, to tell the user."""
    random_like = bool(configs) and looks_random(formula)
    specialists = [_specialist(config, formula, random_like, drat) for config in configs]
    return [specialist for specialist in specialists if specialist.share.most]


def _specialist(config: Config, formula: Formula, random_like: bool, drat: bool) -> Specialist:
    kind = config.kind
    if random_like and kind.random_share and not kind.refutes:
        return Specialist(config, Share(*kind.random_share), everywhere=True)
    if formula.size > HUGE_FORMULA or formula.used_variables > (kind.most_variables or inf):
        return Specialist(config, Share(0, 0))
    if config.breaks_symmetry:
        looking = 4.0 * QUICK_TO_LOOK_AT / max(QUICK_TO_LOOK_AT, formula.size)
        share = Share(looking, min(4.0, 16 * looking))
        purpose = Purpose.FIND_SYMMETRY if drat else Purpose.BREAK_IF_WORTHWHILE
        return Specialist(config, share, formula.size <= LARGE_FORMULA and not drat, purpose)
    return Specialist(config, Share(*(random_like and kind.random_share) or kind.share))
