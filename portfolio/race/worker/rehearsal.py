"""Warms up a new process, so that a member's time is that of its method.

A forked worker takes a page fault for each page of code or objects that it first touches. Together
those take several times as long as a whole search on a small formula.
"""

from __future__ import annotations

from array import array
from functools import cache
from itertools import combinations

from engines.catalogue import create_engine
from engines.formula import Formula
from portfolio.race.planning.plan import Member

PIGEONS = 5
TICKS = 20_000


def rehearse(member: Member) -> None:
    if not member.config.kind.is_program:
        create_engine(_pigeonhole(), member.config.options, member.seed).run(TICKS)


@cache
def _pigeonhole() -> Formula:
    holes = PIGEONS - 1
    rows = [range(1 + holes * pigeon, 1 + holes * (pigeon + 1)) for pigeon in range(PIGEONS)]
    words = [word for row in rows for word in (*row, 0)]
    for one, other in combinations(rows, 2):
        words += [word for x, y in zip(one, other, strict=True) for word in (-x, -y, 0)]
    return Formula(array("i", words).tobytes(), PIGEONS * holes)
