"""The switches of `modern`, and a run of it that checks its own answer."""

from collections import Counter
from pathlib import Path
from tempfile import NamedTemporaryFile

import dratify
from formulas import dimacs, satisfies, variables_of
from running import PLENTY, engine_for, formula_of, model_of, proving

import portfolio
from engines.answer import Answer
from engines.catalogue import create_engine
from engines.handover.simplified import Simplified
from engines.options import complete
from engines.run_setup import Purpose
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
    "merge_gates": "merged_gates",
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
TALKATIVE = {**EAGER, "share_interval": 20, "share_volume": 1000, "share_glue": 60}


def outsider_accepts(clauses, proof):
    return dratify.check_proof(dratify.parse_dimacs(dimacs(clauses)), proof.decode()).ok


def solve_and_check(clauses, seed, options, binary=True):
    """Returns the answer and the counters, once the model or the proof has been checked."""
    with NamedTemporaryFile() as proof:
        engine = engine_for(clauses, seed, proving(proof, binary), **options)
        answer = engine.run(PLENTY)
        if answer is Answer.SAT:
            assert satisfies(model_of(engine, clauses), clauses), "the model is wrong"
        else:
            assert answer is Answer.UNSAT, "there is no answer"
            verdict = portfolio.check(clauses, proof=proof.name)
            assert verdict, verdict.reason
    return answer, engine.counters()


def check_proof(clauses, proof):
    """If there is one."""
    if proof is not None:
        with NamedTemporaryFile(buffering=0) as file:
            file.write(proof)
            verdict = portfolio.check(clauses, proof=file.name)
        assert verdict, verdict.reason


def solve_simplified(clauses, seed, first_options, options, check=check_proof):
    """As `solve_and_check`, but another engine simplifies the formula first."""
    formula = formula_of(clauses)
    with NamedTemporaryFile() as proof:
        setup = proving(proof)._replace(purpose=Purpose.SIMPLIFY)
        first = {**first_options, "engine": "cdcl", "break_symmetry": False}
        engine = engine_for(clauses, seed, setup, **first)
        answer, simplified = engine.run(PLENTY), None
        if answer is Answer.GAVE_UP:
            simplified = Simplified(formula, engine.hand_over(True).formula)
            engine = create_engine(simplified.formula, complete(options), seed, proving(proof))
            answer = engine.run(PLENTY)
        if answer is Answer.SAT:
            values = simplified.extend(engine.model()) if simplified else engine.model()
            pairs = zip(variables_of(clauses), values, strict=True)
            assert satisfies([n if value else -n for n, value in pairs], clauses), (
                "the model is wrong"
            )
        else:
            check(clauses, Path(proof.name).read_bytes())
    return answer, Counter(engine.counters(), simplified=int(simplified is not None))
