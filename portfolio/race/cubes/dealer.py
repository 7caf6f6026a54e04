"""The owner of a tree of cubes. It deals them, and decides how much of the race goes to them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from random import Random
from typing import NamedTuple

from engines.cubes.outlines import literals_in_outline
from engines.cubes.tasks import Comparison, Cube, Report, Task
from portfolio.configuration.model import Split
from portfolio.race.cubes.forecast import Forecast, Sample
from portfolio.race.cubes.tree import Node, Tree
from portfolio.race.planning.gains import Gains, SavedTree

# These are shares of the race's work. The first is for a tree that looks far out of reach.
IDLE_SHARE, SAMPLING_SHARE, MOST_SHARE = 0.005, 0.03, 0.95
# The first sample gets more, since nothing can be decided without it.
FIRST_SHARE = 0.08
SURVEY_SHARE = 0.5
# Two jobs move over once the tree is expected to take this many times their work so far.
SIGHT = 6.0
# Cubes get the square of the race's nearness to that, so this much of its work stays on the whole.
SHARE_BEFORE_MOVING = 2 / 3
OUT_OF_REACH = 1e6
SHORTEST_TASK, LONGEST_TASK = 3_000_000, 400_000_000
# A task is at most one in so many of a job's work so far, and of its work to come.
TASKS_SO_FAR, TASKS_TO_COME = 16, 6
# With more members than this, the shortest task grows, so that their reports keep to one rate.
TAKERS_A_SHORTEST_TASK = 128
# Past this many nodes the smallest cubes go first, and a sample now and then adds no node.
MOST_NODES, NODES_A_TAKER, TASKS_A_SAMPLE = 50_000, 32, 32
# With nothing else open, a cube is dealt again once it has been held for this many times its task.
OVERDUE = 8
# A descent that has come this far without an end is given up.
LEAST_MASS_PURSUED = 2.0**-64


def sight_of(jobs: int) -> float:
    """More jobs move over sooner, since each adds less to a race on the whole formula."""
    return SIGHT * (max(jobs, 2) / 2) ** 0.25


class CubeWishes(NamedTuple):
    outline: bytes = b""
    """The user's own cubes."""
    is_survey: bool = False
    """Whether the race is run to learn the tree's size, and whether splitting pays."""


class Lease(NamedTuple):
    holder: Hashable
    node: Node
    overdue_at: float
    """In ticks of the whole race."""
    is_sample: bool
    """Whether its cube was picked at random."""
    is_kept: bool
    """Whether its report goes into the tree."""


class Dealer:
    portion = 1.0

    def __init__(
        self, saved: SavedTree, share: float | None, seed: int, shortest: int = SHORTEST_TASK
    ) -> None:
        """`share` is that of the work that goes to cubes. With None, the evidence decides."""
        self.tree, self.takers = Tree(saved.outline), 1
        self.forecast = Forecast(map(Sample._make, saved.samples))
        self.refuted, self.spent, self.work = saved.refuted, saved.spent, saved.work
        self.frozen = sorted(set(map(abs, literals_in_outline(saved.outline))))
        """The tree's variables, in the order of their coming."""
        self.seconds = self.cpu_seconds = 0.0
        self.timed_ticks = 0
        self.comparisons: list[Comparison] = []
        self._done, self._fixed_share, self._shortest = saved.done, share, shortest
        self._known = set(self.frozen)
        self._chance = Random(seed)
        self._leases: dict[int, Lease] = {}
        self._descents: list[Node] = []
        self._serial = 0

    @property
    def has_begun(self) -> bool:
        return bool(self._serial or self.spent)

    @property
    def blame(self) -> Cube | None:
        return None if self.tree.blame is None else tuple(sorted(self.tree.blame))

    @property
    def ticks_left(self) -> float:
        return self.forecast.ticks_left(self.tree.root.left)

    @property
    def share(self) -> float:
        if self._fixed_share is not None:
            return self._fixed_share
        sight = sight_of(self.takers)
        nearness = sight * self.work / max(self.ticks_left, 1)
        if not self.forecast.samples:
            return FIRST_SHARE
        if nearness < 1 / OUT_OF_REACH:
            return IDLE_SHARE
        # A tree may look nearly done for ever, so bound what it takes beside the whole formula.
        has_overrun = self.spent > sight * (self.work - self.spent)
        most = min(sight / (1 + sight), MOST_SHARE) if has_overrun else MOST_SHARE
        return min(max(min(nearness, 1) ** 2, SAMPLING_SHARE), most)

    @property
    def ticks_a_task(self) -> int:
        """Tasks grow, so that they cost the coordinator little, and shrink again near the end."""
        ticks = min(self.spent / TASKS_SO_FAR, self.ticks_left / TASKS_TO_COME) / self.takers
        shortest = self._shortest * max(1, self.takers / TAKERS_A_SHORTEST_TASK)
        return int(max(min(ticks, LONGEST_TASK), shortest))

    def delay(self, ticks: float) -> float:
        """Returns the work that is still to go to the whole formula, before a tree of that size."""
        return (
            0.0
            if self._fixed_share
            else max(0.0, ticks / sight_of(self.takers) - self.work) * SHARE_BEFORE_MOVING
        )

    def done(self) -> float:
        """Returns the share of the tree's work that is done. It never falls."""
        by_mass = 1 - self.tree.root.left
        by_work = self.spent / (self.spent + self.ticks_left) if self.spent else 0.0
        self._done = max(self._done, min(by_mass, by_work)) if self.blame is None else 1.0
        return self._done

    def saved(self) -> SavedTree:
        samples = tuple(self.forecast.samples)
        return SavedTree(
            self.tree.outline(), self.refuted, self.spent, self.work, self.done(), samples
        )

    def take_refutations(self) -> list[Cube]:
        refutations, self.tree.refutations = self.tree.refutations, []
        return [tuple(sorted(blame)) for blame in refutations]

    def deal(self, holder: Hashable, lateness: float = 0) -> Task | None:
        """`lateness` is the ticks for which the task may lie before it is started."""
        tree, ticks = self.tree, self.ticks_a_task
        is_sample = is_kept = True
        self._descents = [node for node in self._descents if node.is_open_cube and node.waiting]
        if self._descents:
            node = self._descents.pop()
        elif not tree.root.waiting:
            if (node := self._overdue(holder)) is None:  # type: ignore[assignment]
                return None
            is_sample = False
        elif tree.nodes <= max(MOST_NODES, NODES_A_TAKER * self.takers):
            node = tree.pick(self._chance)
        else:
            is_sample = self._serial % TASKS_A_SAMPLE == 0
            node, is_kept = tree.pick(self._chance if is_sample else None), not is_sample
        if is_kept:
            tree.set_held(node, True)
        self._serial += 1
        overdue_at = self.work + self.takers * (OVERDUE * ticks + lateness)
        self._leases[self._serial] = Lease(holder, node, overdue_at, is_sample, is_kept)
        assert isinstance(node.fate, bytes)
        return Task(ticks, node.cube(), node.fate, self._serial)

    def hear(self, report: Report) -> None:
        """Of two reports on one cube, the first counts."""
        if (lease := self._leases.pop(report.serial, None)) is None:
            return
        self.spent += report.ticks
        self.refuted += report.refuted
        self.timed_ticks += report.ticks
        self.seconds += report.seconds
        self.cpu_seconds += report.cpu_seconds
        if report.comparison:
            self.comparisons.append(report.comparison)
            self.timed_ticks += report.comparison.whole
        node, left = lease.node, self.tree.root.left
        if not node.is_open_cube:
            return
        if lease.is_sample and report.sample is not None:
            self.forecast.add(report.sample / node.mass, left)
        if not lease.is_kept:
            return
        end = self.tree.graft(node, report.path, report.fate)
        news = {abs(fork.literal) for fork in report.path} - self._known
        self._known |= news
        self.frozen += sorted(news)
        if lease.is_sample and report.sample is None:
            if end.mass > LEAST_MASS_PURSUED:
                self._descents.append(end)
            else:
                self.forecast.add(math.inf, left)

    def take_back(self, holder: Hashable) -> None:
        for serial, lease in list(self._leases.items()):
            if lease.holder == holder:
                del self._leases[serial]
                if lease.node.is_open_cube:
                    self.tree.set_held(lease.node, False)

    def _overdue(self, holder: Hashable) -> Node | None:
        """Finds a cube whose holder may be frozen. Its lease stays, but is not due again."""
        for serial, lease in self._leases.items():
            if self.work < lease.overdue_at < math.inf:
                break
            if lease.node.is_open_cube and lease.overdue_at < math.inf and lease.holder != holder:
                self._leases[serial] = lease._replace(overdue_at=math.inf)
                return lease.node
        return None


def dealer_for(
    saved: SavedTree | None,
    split: Split,
    seed: int,
    wishes: CubeWishes,
    shortest: int,
) -> Dealer:
    share = SURVEY_SHARE if wishes.is_survey else MOST_SHARE if split is Split.ALWAYS else None
    return Dealer(saved or SavedTree(wishes.outline), share, seed, shortest)


def with_trees(gains: Gains, dealers: Mapping[bool, Dealer]) -> Gains:
    """The branch's tree holds only for the branch's formula, and so is not kept without it."""
    trees = list(gains.trees)
    for branch, dealer in dealers.items():
        if dealer.has_begun and (gains.branch or not branch):
            trees[branch] = dealer.saved()
    return gains._replace(trees=(trees[0], trees[1]))
