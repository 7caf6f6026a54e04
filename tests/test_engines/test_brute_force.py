import pytest
from formulas import count_models, planted_cnf, random_cnf, small_formulas
from hypothesis import given, settings
from hypothesis import strategies as st
from running import assert_solves, engine_for

from engines.answer import Answer
from engines.catalogue import ENGINES, RULES
from engines.options import OPTIONS
from portfolio.configuration.library import shipped_configs

seeds = st.integers(0, 2**63 - 1)


@pytest.mark.parametrize("config", shipped_configs().values(), ids=lambda config: config.name)
@settings(max_examples=200)
@given(clauses=small_formulas, seed=seeds)
def test_every_configuration(config, clauses, seed):
    engine = engine_for(clauses, seed, **config.options)
    if ENGINES[config.options["engine"]].refutes or count_models(clauses):
        assert_solves(engine, clauses)
    else:
        assert engine.run(20_000) in (Answer.NOT_YET, Answer.GAVE_UP)


@pytest.mark.parametrize("branching", RULES)
@pytest.mark.parametrize("restarts", OPTIONS["restarts"].choices)
def test_every_rule_with_every_restart_policy(branching, restarts):
    options = {
        "branching": branching,
        "restarts": restarts,
        "restart_interval": 5,
        "restart_margin": 1,
    }
    overconstrained = random_cnf(110, 560, seed=1)
    engine = engine_for(overconstrained, reduce_interval=10, **options)
    assert_solves(engine, overconstrained, satisfiable=False)
    assert engine.counters()["reduced_clauses"] > 0
    assert (engine.counters()["restarts"] > 0) == (restarts != "none")
    for seed in range(5):
        clauses = planted_cnf(90, 400, seed)
        assert_solves(engine_for(clauses, seed, reduce_interval=10, **options), clauses, True)
