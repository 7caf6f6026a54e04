import gc

import pytest
from classes import satisfiable_member
from formulas import endless, planted_cnf
from running import PLENTY, assert_solves, engine_for, formula_of

from engines.answer import Answer
from engines.catalogue import ENGINES
from engines.formula import MAX_VARIABLE, Formula
from engines.statistics import COUNTERS
from portfolio.configuration.library import shipped_configs

pytestmark = pytest.mark.filterwarnings("error")
CONFIGS = {name: config.options for name, config in shipped_configs().items()}
# Those that find models, in memory of ours.
CONFIGS = {n: o for n, o in CONFIGS.items() if n not in ("counting", "kissat", "cadical")}
every_config = pytest.mark.parametrize("options", CONFIGS.values(), ids=CONFIGS)
POOLED = {name: options for name, options in CONFIGS.items() if not options["break_symmetry"]}
every_pooled_config = pytest.mark.parametrize("options", POOLED.values(), ids=POOLED)
UNSEEDED = ("ordered", "dp", "trivial", "horn", "two-sat", "gauss")


def satisfiable_for(options):
    """A formula that keeps the engine busy for a while."""
    engine = options["engine"]
    if ENGINES[engine].shapes:
        return satisfiable_member(engine)
    if engine in ("dp", "random-walk", "schoening"):
        return planted_cnf(18, 76, seed=3)
    return planted_cnf(90, 390, seed=3)


@every_config
def test_budgets_do_not_change_the_search(options):
    clauses = satisfiable_for(options)
    whole, sliced = engine_for(clauses, 5, **options), engine_for(clauses, 5, **options)
    assert whole.run(PLENTY) is Answer.SAT
    slices = 1
    while sliced.run(20) is Answer.NOT_YET:
        slices += 1
    assert slices > 1 or options["engine"] in ("trivial", "horn", "two-sat")
    assert (sliced.model(), sliced.counters()) == (whole.model(), whole.counters())


@pytest.mark.parametrize("name", [name for name in CONFIGS if name not in UNSEEDED])
def test_seeds_change_the_search(name):
    engines = [engine_for(endless(), seed, **CONFIGS[name]) for seed in range(3)]
    assert {engine.run(1_000_000) for engine in engines} == {Answer.NOT_YET}
    assert len({tuple(engine.counters().values()) for engine in engines}) > 1


@every_pooled_config
def test_any_allocation_may_fail(options):
    clauses = satisfiable_for(options)
    failures = 0
    for limit in (int(1.2**power) for power in range(10, 90)):
        engine = engine_for(clauses, **options)
        engine.pool.limit = limit
        try:
            assert_solves(engine, clauses, satisfiable=True)
        except MemoryError:
            failures += 1
            with pytest.raises(MemoryError):
                engine.run(PLENTY)
    assert 10 < failures < 80


@every_pooled_config
def test_memory_follows_the_variables_used(options):
    clauses = [[1, -MAX_VARIABLE], [-1], [-1, MAX_VARIABLE], [-70_000]]
    engine = engine_for(clauses, **options)
    engine.pool.limit = 200_000
    assert_solves(engine, clauses)


@every_config
def test_long_clause_and_long_chain(options):
    size = 30_000
    chain = [[1], *([-name, name + 1] for name in range(1, size))]
    long_clause = [list(range(1, size + 1)), *([-name] for name in range(1, size))]
    for clauses in (chain, long_clause):
        engine = engine_for(clauses, **options)
        if options["engine"] in ("cdcl", "dpll", "lookahead", "dp", "cut", "horn"):
            assert_solves(engine, clauses, satisfiable=True)
        else:
            assert engine.run(1_000_000) is not Answer.UNSAT


def test_no_model_before_an_answer():
    with pytest.raises(RuntimeError):
        engine_for([[1]]).model()


def test_formula_refuses_what_compiled_code_could_not_take():
    for literal in (MAX_VARIABLE + 1, -(2**31)):
        with pytest.raises(ValueError, match="limit"):
            formula_of([[literal]])
    with pytest.raises(ValueError, match="not ended by 0"):
        Formula(b"\x01\0\0\0")


def test_the_table_of_counters_is_the_engines_own():
    assert list(engine_for([[1]]).counters()) == COUNTERS


def test_a_formula_in_a_cycle_of_garbage_lets_go_of_its_buffer():
    cycle = [Formula(buffer := bytearray(4))]
    cycle.append(cycle)
    del cycle
    gc.collect()
    buffer.clear()
    assert not buffer
