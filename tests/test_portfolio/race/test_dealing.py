"""The tree of cubes and its dealer, with made-up reports."""

import random
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engines.cubes.tasks import Fork, Report
from portfolio.race.cubes import dealer as dealing
from portfolio.race.cubes.dealer import IDLE_SHARE, MOST_SHARE, SAMPLING_SHARE, Dealer
from portfolio.race.cubes.forecast import Forecast
from portfolio.race.cubes.rota import Rota
from portfolio.race.cubes.tree import Tree
from portfolio.race.planning.gains import SavedTree

TICKS = 10_000_000


def descent(task, depth, rng):
    """Reports on one leaf of a full tree, in which level n splits on variable n."""
    names = range(len(task.cube) + 1, depth + 1)
    path = [Fork(rng.choice((1, -1)) * name, 0.5, b"") for name in names]
    leaf = (*task.cube, *(fork.literal for fork in path))
    return leaf, Report(0, task.serial, tuple(path), frozenset(leaf), TICKS, 1, TICKS << len(path))


@given(st.integers(0, 2**20))
def test_the_tree_closes_with_its_last_cube_and_not_before(seed):
    rng, dealer, held, closed = random.Random(seed), Dealer(SavedTree(), 1, seed), {}, set()
    done = 0
    while len(closed) < 32:
        assert dealer.blame is None and done <= (done := dealer.done()) < 1
        holder = rng.randrange(4)
        if holder not in held:
            held |= {holder: task} if (task := dealer.deal(holder)) else {}
        elif rng.random() < 0.1:
            dealer.take_back(holder)
            dealer.hear(descent(held.pop(holder), 5, rng)[1])
        elif rng.random() < 0.1:
            dealer, held = Dealer(dealer.saved(), 1, seed), {}
        else:
            leaf, report = descent(held.pop(holder), 5, rng)
            assert leaf not in closed
            closed.add(leaf)
            dealer.hear(report)
    assert (dealer.blame, dealer.tree.nodes, dealer.tree.open_cubes) == ((), 1, 0)
    assert (dealer.refuted, dealer.done()) == (32, 1)


def test_a_refutation_closes_the_sides_of_literals_that_it_does_not_need():
    tree, assumption = Tree(), 9
    path = [Fork(1, 0.5, b""), Fork(2, 0.5, b""), Fork(3, 0.5, b"")]
    tree.graft(tree.root, path, frozenset([1, assumption]))
    assert (tree.open_cubes, tree.pick(None).cube()) == (1, (-1,))
    tree.graft(tree.pick(None), [], frozenset([-1]))
    assert tree.blame == {assumption} and tree.refutations == [{assumption}]


def test_a_frozen_holders_cube_is_dealt_again_and_counts_once():
    dealer, rng = Dealer(SavedTree(), 1, 0), random.Random(0)
    first = dealer.deal("frozen")
    assert dealer.deal("idle") is None
    dealer.work += 100 * first.ticks
    second = dealer.deal("idle")
    dealer.hear(descent(second, 3, rng)[1])
    dealer.hear(descent(first, 3, rng)[1])
    assert (second.cube, dealer.tree.open_cubes) == ((), 3)


def test_a_large_tree_holds_level_memory(monkeypatch):
    monkeypatch.setattr(dealing, "MOST_NODES", 200)
    dealer, rng, most = Dealer(SavedTree(), 1, 0), random.Random(0), 0
    while dealer.blame is None:
        dealer.hear(descent(dealer.deal(0), 12, rng)[1])
        most = max(most, dealer.tree.nodes + len(dealer.take_refutations()))
    assert dealer.refuted >= 2**12 and most < 250


def test_jobs_move_over_and_back_as_the_evidence_says():
    dealer, shares = Dealer(SavedTree(work=10**9), None, 0), []
    for ticks in (10**9, 10**12, inf):
        for _ in range(20):
            dealer.forecast.add(ticks, 1)
        shares.append(dealer.share)
    assert shares == [MOST_SHARE, SAMPLING_SHARE, IDLE_SHARE]


def test_a_tree_that_always_looks_nearly_done_leaves_the_whole_formula_a_seventh():
    dealer = Dealer(SavedTree(work=TICKS), None, 0)
    for _ in range(1000):
        dealer.forecast.add(TICKS, 1)
        dealer.spent += dealer.share * TICKS
        dealer.work += TICKS
    assert dealer.work / (dealer.work - dealer.spent) == pytest.approx(7, rel=0.01)


@pytest.mark.parametrize(("share", "members"), [(0.03, 1), (0.03, 8), (0.5, 3), (0.95, 2)])
def test_cubes_get_their_share_from_the_last_members(share, members):
    rota, rng = Rota(Dealer(SavedTree(), share, 0), TICKS), random.Random(0)
    reports, on_cubes = [Report(0)] * members, [0] * members
    for member in range(members):
        rota.enrol(member)
    while (least := min(report.work for report in reports)) < 1000 * TICKS:
        member = [report.work for report in reports].index(least)
        task = rota.answer(member, reports[member])
        report = Report(0) if task.cube is None else descent(task, 40, rng)[1]
        reports[member] = report._replace(work=least + (report.ticks or task.ticks))
        on_cubes[member] += report.ticks
    assert sum(on_cubes) / sum(report.work for report in reports) == pytest.approx(share, rel=0.2)
    assert on_cubes == sorted(on_cubes) and on_cubes[0] < least


def test_the_range_holds_the_truth_for_a_heavy_tail():
    rng, held = random.Random(0), 0
    for _ in range(200):
        forecast = Forecast()
        for _ in range(20):
            forecast.add(rng.lognormvariate(-1.125, 1.5), 1)
        low, _, high = forecast.bounds(1)
        held += low <= 1 <= high
    assert held >= 180
    assert Forecast(list(forecast.samples)[:2]).bounds(1) is None
