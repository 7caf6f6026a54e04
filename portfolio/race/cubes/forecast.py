"""Estimates the work that is left in a tree of cubes, from the samples that tasks bring."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

MOST_SAMPLES, LEAST_RECENT = 1024, 12
# A figure needs this many samples.
LEAST_SAMPLES = 6
# Past this many ticks, which is a million years, a figure means nothing.
HOPELESS = 1e21
# Cubes vary at least by this much of their mean, whatever a few samples suggest.
LEAST_VARIATION = 1.0
# The tail is heavy, so a sample is likelier to be low than high. These are in standard errors.
REACH_DOWN, REACH_UP = 2.0, 3.0
# Speed and lemmas change during a run, which no count of samples can show.
DRIFT = 1.3


class Sample(NamedTuple):
    ticks: float
    """The work of the whole tree, if it were all like the part that the task closed."""
    left: float
    """The tree's open mass at the time."""


class Bounds(NamedTuple):
    low: float
    likely: float
    high: float

    def scaled(self, factor: float, plus: float = 0.0) -> Bounds:
        return Bounds(*(plus + factor * bound for bound in self))


class Forecast:
    def __init__(self, samples: Iterable[Sample] = ()) -> None:
        self.samples = deque(samples)
        self._sum = sum(sample.ticks for sample in self.samples)

    def add(self, ticks: float, left: float) -> None:
        """Easy cubes are closed first, so samples from when far more was open are dropped."""
        samples = self.samples
        samples.append(Sample(min(ticks, 1e100), left))
        while len(samples) > LEAST_RECENT and (
            len(samples) > MOST_SAMPLES or samples[0].left > 2 * left
        ):
            samples.popleft()
        self._sum = sum([sample[0] for sample in samples])

    def ticks_left(self, left: float) -> float:
        """Errs on the high side while samples are few."""
        count = len(self.samples)
        return left * self._sum / count * max(1, 3 / count) if count else math.inf

    def bounds(self, left: float) -> Bounds | None:
        count = len(self.samples)
        if count < LEAST_SAMPLES or not 0 < left * self._sum / count < HOPELESS:
            return None
        mean = self._sum / count
        variance = sum((sample.ticks / mean - 1) ** 2 for sample in self.samples) / (count - 1)
        error = math.sqrt(max(variance, LEAST_VARIATION**2) / count)
        down, up = DRIFT * math.exp(REACH_DOWN * error), DRIFT * math.exp(REACH_UP * error)
        return Bounds(1 / down, 1, up).scaled(left * mean)
