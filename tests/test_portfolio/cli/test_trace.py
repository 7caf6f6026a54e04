import re
from collections import Counter

import pytest
from formulas import pigeonhole, planted_cnf, random_cnf, write_dimacs
from running import portfolio_command

import portfolio

G = [[1, 2, 4], [2, -4], [1, -2, 4], [3, -4]]


def traced(clauses, **keywords):
    sentences = []
    return portfolio.solve(clauses, trace=sentences.append, **keywords), sentences


def test_the_worked_example(tmp_path, start_method):
    done = portfolio_command("solve", write_dimacs(tmp_path, G), "--trace", "-q")
    assert done.stdout.splitlines() == [
        "c Decide x1 = false. This opens level 1.",
        "c Decide x2 = false. This opens level 2.",
        "c   x4 = true, forced by the clause (x1 or x2 or x4).",
        "c Conflict on level 2: every literal of (x2 or not x4) is false.",
        "c Learn (x1 or x2) and go back to level 1.",
        "c   x2 = true, forced by the clause (x1 or x2).",
        "c   x4 = true, forced by the clause (x1 or not x2 or x4).",
        "c   x3 = true, forced by the clause (x3 or not x4).",
        "s SATISFIABLE",
        "v -1 2 3 4 0",
    ]


def clause_in(sentence):
    names = re.findall(r"(not )?x(\d+)", sentence[sentence.index("(") :])
    return {-int(name) if negated else int(name) for negated, name in names}


@pytest.mark.parametrize("config", ["vsids-luby", "dlis", "dpll", "lookahead", "cut"])
def test_a_student_can_replay_every_step(config):
    clauses = random_cnf(90, 420, seed=2)
    result, sentences = traced(clauses, configs=config)
    known, levels, level = [set(clause) for clause in clauses], {}, 0
    for sentence in sentences:
        if back := re.search(r"(back to|above) level (\d+)", sentence):
            level = int(back[2])
            levels = {literal: on for literal, on in levels.items() if on <= level}
        level += sentence.startswith(("Decide", "Looking"))
        value = re.search(r"x(\d+) = (true|false)", sentence)
        literal = value and int(value[1]) * (1 if value[2] == "true" else -1)
        if sentence.startswith("Learn"):
            known.append(clause_in(sentence))
        elif "(" in sentence:
            fixed = {-other for other, on in levels.items() if not on}
            assert clause_in(sentence) - fixed in (clause - fixed for clause in known)
            assert all(-other in levels for other in clause_in(sentence) - {literal})
        if literal:
            assert literal not in levels
            assert -literal not in levels
            levels[literal] = level
    told = Counter(sentence.split()[0] for sentence in sentences)
    (worker,) = result.workers
    assert (told["Decide"], told["Restart:"]) == (worker.decisions, worker.restarts)
    assert told["Conflict"] >= worker.conflicts > 0


@pytest.mark.parametrize(
    ("config", "word"), [("modern", "Simplify"), ("dp", "Eliminate"), ("walksat", "Flip")]
)
def test_a_trace_does_not_change_the_search(config, word):
    clauses = planted_cnf(25, 100, seed=5) if config != "modern" else pigeonhole(5)
    result, sentences = traced(clauses, configs=config)
    silent = portfolio.solve(clauses, configs=config, jobs=1)
    assert (result.model, result.workers[0].counters) == (silent.model, silent.workers[0].counters)
    assert any(sentence.startswith(word) for sentence in sentences)


def test_members_that_take_turns_are_named():
    _, sentences = traced(pigeonhole(6), configs=["dlis", "jw"])
    assert {sentence.partition(":")[0] for sentence in sentences} == {"dlis", "jw"}


@pytest.mark.parametrize("arguments", [["-j", "2"], ["--json"]])
def test_wrong_usage(tmp_path, arguments):
    done = portfolio_command("solve", write_dimacs(tmp_path, G), "--trace", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
