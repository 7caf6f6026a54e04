"""Cubes as a tree: a user's own, and those that `split` cuts."""

import random
from itertools import product

import pytest
from formulas import random_cnf, small_formulas, variables_of
from hypothesis import given
from hypothesis import strategies as st
from running import formula_of

from engines.cubes.cutting import cut_into_cubes
from engines.cubes.outlines import NODE_BYTES, OPEN, halves, outline_of, require_outline

SIX = formula_of([[1, 2, 3], [4, 5, 6]])
literals = st.builds(lambda name, sign: name * sign, st.integers(1, 7), st.sampled_from([1, -1]))


def outline_for(cubes, formula=SIX):
    return outline_of(bytearray(formula_of(cubes).buffer), formula)


def leaves_of(outline, path=()):
    if outline == OPEN:
        return [path]
    literal, _, own, other = halves(outline)
    return leaves_of(own, (*path, literal)) + leaves_of(other, (*path, -literal))


def assert_partition(cubes, variables):
    for true in map(set, product(*((name, -name) for name in variables))):
        assert sum(true.issuperset(cube) for cube in cubes) == 1


@given(st.lists(st.lists(literals, max_size=5), max_size=12))
def test_any_cubes_become_a_partition(cubes):
    require_outline(outline := outline_for(cubes))
    assert_partition(leaves_of(outline), range(1, 7))


def test_a_tree_is_found_again_in_any_order_and_its_gaps_are_filled():
    clauses, rng = random_cnf(200, 850, 0), random.Random(0)
    cubes = cut_into_cubes(formula_of(clauses), 50)
    shuffled = [rng.sample(cube, len(cube)) for cube in rng.sample(cubes, 49)]
    found = leaves_of(outline_for(shuffled, formula_of(clauses)))
    assert len(cubes) == len(found) == 50
    assert set(map(frozenset, found)) >= set(map(frozenset, shuffled))


def test_cubes_that_form_no_tree_take_no_quadratic_work():
    units = [[name] for name in range(1, 100_000)]
    assert len(outline_for(units, formula_of(units))) // NODE_BYTES < 10_000


@pytest.mark.parametrize("damage", [b"", OPEN * 2, OPEN[:4], OPEN[:4] + b"2345"])
def test_a_damaged_outline_is_refused(damage):
    with pytest.raises(ValueError, match="cube"):
        require_outline(damage)


@given(small_formulas, st.integers(1, 20))
def test_cut_cubes_cover_every_assignment_once(clauses, wanted):
    cubes = cut_into_cubes(formula_of(clauses), wanted)
    used = sorted({abs(literal) for cube in cubes for literal in cube})
    assert len(cubes) <= wanted and set(used) <= set(variables_of(clauses))
    assert_partition(cubes, used)
