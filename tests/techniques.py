"""The switches of `modern`, and a run of it that checks its own answer."""

from tempfile import NamedTemporaryFile

from formulas import satisfies
from running import PLENTY, engine_for, model_of

import portfolio
from engines.answer import Answer
from portfolio.configuration.library import shipped_configs

# Each switch, and a counter that moves only when it is on.
SWITCHES = {
    "minimise": "minimised_literals",
    "reduce": "reduced_clauses",
    "adaptive_tiers": "tier_changes",
    "shrink": "shrunk_literals",
    "strengthen_reasons": "strengthened_reasons",
    "subsume_recent": "subsumed_recent",
    "chronological": "chronological_backtracks",
    "bump_reasons": "bumped_reasons",
    "reuse_trail": "reused_levels",
    "mode_switching": "mode_switches",
    "target_phases": "target_updates",
    "rephase": "rephases",
    "walk": "walks",
    "lucky": "lucky_tries",
    "eliminate": "eliminated_variables",
    "gates": "eliminated_gates",
    "subsume": "subsumed_clauses",
    "vivify": "vivified_clauses",
    "probe": "failed_literals",
    "substitute": "substituted_variables",
    "congruence": "congruent_gates",
    "sweep": "swept_variables",
    "add_variables": "added_variables",
    "preprocess": "preprocessings",
    "inprocess": "inprocessings",
}

# Intervals so short that every technique fires on tiny formulas.
EAGER = {
    **shipped_configs()["modern"].options,
    "restart_interval": 2,
    "reduce_interval": 4,
    "chronological_distance": 0,
    "mode_interval": 3,
    "rephase_interval": 2,
    "simplify_interval": 2,
    "simplify_effort": 0.02,
}


def solve_and_check(clauses, seed, options, binary=True):
    """Returns the answer and the counters, once the model or the proof has been checked."""
    engine = engine_for(clauses, seed, **options)
    with NamedTemporaryFile() as proof:
        engine.write_proof(proof.fileno(), binary)
        answer = engine.run(PLENTY)
        if answer is Answer.SAT:
            assert satisfies(model_of(engine, clauses), clauses), "the model is wrong"
        else:
            assert answer is Answer.UNSAT, "there is no answer"
            verdict = portfolio.check(clauses, proof=proof.name)
            assert verdict, verdict.reason
    return answer, engine.counters()
