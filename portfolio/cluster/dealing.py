"""The client's trees of cubes, from which it keeps each node supplied."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass

from portfolio.cluster.supply import CubeNews, CubeOrders
from portfolio.configuration.model import Split
from portfolio.race.context import RaceContext
from portfolio.race.cubes.dealer import MOST_SHARE, dealer_for, with_trees
from portfolio.race.cubes.outlook import Outlook, best_outlook
from portfolio.race.planning.gains import Gains

# A job does about this much work between a report and the arrival of the task that replaces it.
TICKS_IN_TRANSIT = 80_000_000
SHORTEST_TASK = 10_000_000


@dataclass
class Customer:
    """What the client knows of one node's members in one group."""

    frozen: int
    takers: int = 0
    tasks: int = 0
    """Those that the node has, or that are on their way there or back."""


class Dealing:
    def __init__(self, split: Split, seed: int, context: RaceContext) -> None:
        self._saved = context.gains.trees
        self.dealers = {
            branch: dealer_for(self._saved[branch], split, seed, context.cubes, SHORTEST_TASK)
            for branch in (False, True)
        }
        self._customers: dict[Hashable, tuple[Customer, Customer]] = {}

    def enrol(self, node: Hashable) -> tuple[list[int], list[int]]:
        """Returns the variables of both trees so far."""
        main, branch = (list(dealer.frozen) for dealer in self.dealers.values())
        self._customers[node] = Customer(len(main)), Customer(len(branch))
        return main, branch

    def dismiss(self, node: Hashable) -> None:
        for branch, customer in enumerate(self._customers.pop(node, ())):
            self.dealers[bool(branch)].take_back(node)
            self._count_takers(bool(branch), customer, 0)

    def hear(self, node: Hashable, news: CubeNews) -> None:
        if node not in self._customers:
            return
        dealer, customer = self.dealers[news.branch], self._customers[node][news.branch]
        dealer.work += news.work
        self._count_takers(news.branch, customer, news.takers)
        customer.tasks -= len(news.reports)
        for report in news.reports:
            dealer.hear(report)
        dealer.take_refutations()

    def orders_for(self, node: Hashable) -> list[CubeOrders]:
        customers = zip(self.dealers, self._customers[node], strict=True)
        return [self._orders(node, branch, one) for branch, one in customers if one.takers]

    def is_short_of_cubes(self) -> bool:
        """Whether jobs wait for the next news, as at a tree's start and end."""
        return any(
            dealer.has_begun and dealer.share >= MOST_SHARE / 2 and not dealer.tree.root.waiting
            for dealer in self.dealers.values()
        )

    def outlook(self) -> Outlook | None:
        return best_outlook((dealer, dealer.takers) for dealer in self.dealers.values())

    def with_trees(self, gains: Gains) -> Gains:
        return with_trees(gains._replace(trees=self._saved), self.dealers)

    def _count_takers(self, branch: bool, customer: Customer, takers: int) -> None:
        if takers != customer.takers:
            customer.takers = takers
            everyone = sum(one[branch].takers for one in self._customers.values())
            self.dealers[branch].takers = max(1, everyone)

    def _orders(self, node: Hashable, branch: bool, customer: Customer) -> CubeOrders:
        dealer, tasks = self.dealers[branch], []
        share, ticks = dealer.share, dealer.ticks_a_task
        wanted = math.ceil(share * customer.takers * (1 + TICKS_IN_TRANSIT / ticks))
        # A node gets only its part of a few cubes, so that they do not queue while others idle.
        fair = math.ceil(dealer.tree.open_cubes * customer.takers / dealer.takers)
        while customer.tasks < min(wanted, fair) and (task := dealer.deal(node, TICKS_IN_TRANSIT)):
            tasks.append(task)
            customer.tasks += 1
        frozen, customer.frozen = dealer.frozen[customer.frozen :], len(dealer.frozen)
        return CubeOrders(branch, tasks, frozen, share, ticks, dealer.blame)
