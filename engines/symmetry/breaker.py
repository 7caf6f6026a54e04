"""Fix, simplify, look again: the order in which symmetry is broken.

Units come first, since they leave the remaining symmetry intact and may reveal more. Cuts spoil
symmetry, so they wait until a fresh look offers no unit.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator, Sequence
from itertools import count

from engines.symmetry.families import Family, recognise
from engines.symmetry.general import cut_orbits, fix_in_a_clause, fix_negated
from engines.symmetry.looking import Sighting, look
from engines.symmetry.permutation import Permutation
from engines.symmetry.queries import still_holds
from engines.symmetry.rows import Plan, Rule, carry_out, intact_parts, plan_sorting, plan_units
from engines.symmetry.steps import Steps

# Breaking stops once a later look can move at most this share of the open variables.
LEAST_SHARE_TO_GO_ON = 0.05


def break_symmetry(steps: Steps, sighting: Sighting, last_tick: int) -> Generator[None, None, None]:
    """Wherever it yields, the caller may pause it or drop it."""
    remainder = steps.remainder
    while sighting.generators:
        before = steps.taken
        families = yield from recognise(sighting.generators)
        yield from _fix_units(steps, families, sighting.generators)
        if steps.taken == before:
            yield from _add_cuts(steps, families, sighting.generators)
        steps.fix_pure_literals()
        if steps.taken == before or remainder.refuted:
            return
        sighting = yield from look(remainder, last_tick, LEAST_SHARE_TO_GO_ON)


class _Agenda:
    """The families' plans, best first. A plan is made again if the formula has changed since."""

    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._heap: list[tuple[Rule, float, int, int, Plan]] = []
        self._serials = count()
        self.idle: list[Family] = []

    def add(self, family: Family) -> Iterator[None]:
        for part in (yield from intact_parts(family, self._steps.remainder)):
            if plan := (yield from plan_units(part, self._steps.remainder)):
                entry = plan.rule, -plan.bits, next(self._serials), self._steps.taken, plan
                heapq.heappush(self._heap, entry)
            else:
                self.idle.append(part)

    def work_off(self, worst: Rule) -> Iterator[None]:
        steps = self._steps
        while self._heap and self._heap[0][0] <= worst and not steps.remainder.refuted:
            *_, made_at, plan = heapq.heappop(self._heap)
            family = plan.family
            if made_at == steps.taken:
                family = yield from carry_out(plan, steps)
                steps.fix_pure_literals()
            yield from self.add(family)

    def take_all(self) -> list[Family]:
        families = self.idle + [entry[-1].family for entry in self._heap]
        self.idle, self._heap = [], []
        return families

    def swaps(self) -> list[Permutation]:
        families = self.idle + [entry[-1].family for entry in self._heap]
        return [swap for family in families for swap in family.swaps_of_first()]


def _fix_units(
    steps: Steps, families: Sequence[Family], generators: Sequence[Permutation]
) -> Iterator[None]:
    remainder, agenda = steps.remainder, _Agenda(steps)
    while not remainder.refuted:
        before = steps.taken
        for family in families:
            yield from agenda.add(family)
        yield from agenda.work_off(Rule.CLIQUE)
        if steps.taken == before:
            valid = [g for g in (*agenda.swaps(), *generators) if still_holds(remainder, g)]
            if (yield from fix_in_a_clause(valid, steps)):
                steps.fix_pure_literals()
            else:
                yield from agenda.work_off(Rule.BUNDLE)
        if steps.taken == before:
            return
        families = agenda.take_all()


def _add_cuts(
    steps: Steps, families: Sequence[Family], generators: Sequence[Permutation]
) -> Iterator[None]:
    before = steps.taken
    plans = yield from _sortings(steps, families)
    # Each symmetry that negates a variable halves the search. A lone one gains more after sorting,
    # when it can fix the middle of the sorted column.
    negations = sum(bool(generator.negated()) for generator in generators)
    if not plans or negations > plans[0].bits:
        yield from fix_negated(generators, steps)
    if steps.taken == before:
        for plan in plans:
            for fresh in (yield from _sortings(steps, [plan.family])):
                yield from carry_out(fresh, steps)
    if steps.taken == before:
        yield from cut_orbits(generators, steps)


def _sortings(steps: Steps, families: Sequence[Family]) -> Generator[None, None, list[Plan]]:
    plans = []
    for family in families:
        for part in (yield from intact_parts(family, steps.remainder)):
            if plan := plan_sorting(part, steps.remainder):
                plans.append(plan)
    return sorted(plans, key=lambda plan: -plan.bits)
