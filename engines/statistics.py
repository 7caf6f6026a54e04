"""The one table of an engine's counters.

The main ones are fields of `Engine.count`. Each of the others has a slot in `Engine.statistics`,
which the module that counts it looks up on import. So adding such a counter changes no header.
"""

# fmt: off
MAIN = [
    "decisions", "propagations", "conflicts", "restarts", "flips", "exported", "imported", "used",
    "ticks", "hidden_ticks", "simplify_ticks",
]
OTHERS = [
    # Learning and the search.
    "learned_literals", "minimised_literals", "shrunk_literals", "strengthened_reasons",
    "subsumed_recent", "bumped_reasons", "chronological_backtracks", "reused_levels",
    "reductions", "reduced_clauses", "collections", "tier_changes", "mode_switches",
    "rule_switches", "target_updates", "rephases", "walks", "lucky_tries",
    "goals", "goals_taken", "goals_closed",
    # Cubes. Their ticks include those of the lookahead that splits them.
    "cubes_refuted", "cubes_split", "cube_ticks",
    # Circuits. Constant gates also count as merged. An example is a model that tells gates apart.
    "gates_recovered", "simulations", "merged_gates", "constant_gates", "gate_examples",
    "gates_undecided", "table_proofs",
    # Simplification.
    "preprocessings", "inprocessings", "eliminated_variables", "eliminated_gates", "reconnections",
    "restored_variables", "subsumed_clauses", "strengthened_clauses", "vivified_clauses",
    "failed_literals", "substituted_variables", "congruent_gates", "swept_variables",
    "added_variables",
    # The other engines.
    "harmless_literals", "trials", "skipped_trials", "double_lookaheads", "splits", "weight_raises",
    "cardinalities", "relaxation_steps",
    # How much of its tree lookahead has done, in units of `WHOLE_TREE`.
    "tree_done",
    # Sharing. A clause with a variable that only its sender has is withheld, or dropped as unknown.
    "dropped_satisfied", "dropped_eliminated", "dropped_unknown", "dropped_repeated",
    "dropped_overrun", "withheld", "phases_given", "phases_taken",
    "editions", "clauses_left_behind", "successions", "lemmas_inherited",
    # Symmetry. `symmetries` counts the generators found at first, if they were worth breaking.
    "symmetries", "symmetry_steps", "lex_leader_clauses", "full_clique_clauses",
]
# fmt: on
COUNTERS = MAIN + OTHERS
WHOLE_TREE = 2**30


def slot_of(name: str) -> int:
    return OTHERS.index(name)
