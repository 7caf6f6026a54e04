import os

from fuzz import case_of, isolated, shrunk_case
from techniques import SWITCHES


def test_a_failure_is_shrunk_to_its_cause():
    clauses, options = case_of(1)
    culprit = clauses[5][0]

    def fails(clauses, options):
        return options["probe"] and any(culprit in clause for clause in clauses)

    clauses, options = shrunk_case(clauses, {**options, "probe": True}, fails)
    assert (clauses, [name for name in SWITCHES if options[name]]) == ([[culprit]], ["probe"])


def test_a_crash_is_a_failure():
    assert isolated(abs, -1) == (1, None)
    assert isolated(os._exit, 1)[1] is not None
