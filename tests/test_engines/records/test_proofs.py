"""Our proofs, held to dratify: a checker that is not ours."""

import errno
from collections import Counter
from pathlib import Path

import dratify
import pytest
from classes import random_member
from formulas import dimacs, pigeonhole, random_cnf
from running import PLENTY, engine_for, proving
from structured import structured_cnf
from techniques import EAGER, SWITCHES

from engines.answer import Answer
from engines.catalogue import ENGINES
from portfolio.configuration.library import shipped_configs

KINDS = {name: ENGINES[config.options["engine"]] for name, config in shipped_configs().items()}
PROVERS = [shipped_configs()[n] for n, kind in KINDS.items() if kind.proves and not kind.shapes]
PROVERS = [config for config in PROVERS if not config.breaks_symmetry]


def prove(clauses, path, options, binary=False):
    with path.open("wb") as file:
        engine = engine_for(clauses, setup=proving(file, binary), **options)
        return engine.run(PLENTY), engine.counters()


def outsider_accepts(clauses, proof):
    return dratify.check_proof(dratify.parse_dimacs(dimacs(clauses)), proof).ok


def as_text(binary):
    """Binary DRAT, decoded as its specification says."""
    lines = []
    for step in binary.split(b"\0")[:-1]:
        words, number, shift = ["d"] * step.startswith(b"d"), 0, 0
        for byte in step[1:]:
            number, shift = number | (byte & 127) << shift, shift + 7
            if byte < 128:
                words.append(str(-(number >> 1) if number & 1 else number >> 1))
                number = shift = 0
        lines.append(" ".join([*words, "0\n"]))
    return "".join(lines)


def test_the_outsider_can_refuse():
    assert not outsider_accepts(pigeonhole(3), "0\n")


@pytest.mark.parametrize("config", PROVERS, ids=lambda config: config.name)
@pytest.mark.parametrize(
    "clauses", [pigeonhole(4), random_cnf(18, 110, seed=2), [[1], [-1]], [[7, -900], []]]
)
def test_every_configuration(tmp_path, config, clauses):
    assert prove(clauses, tmp_path / "proof", config.options)[0] is Answer.UNSAT
    assert outsider_accepts(clauses, (tmp_path / "proof").read_text())


@pytest.mark.parametrize(
    ("engine", "counters"),
    [
        ("dpll", ["harmless_literals"]),
        ("lookahead", ["harmless_literals", "failed_literals", "double_lookaheads"]),
        ("cut", ["splits"]),
        ("dp", ["eliminated_variables", "subsumed_clauses"]),
    ],
)
def test_the_other_complete_engines(tmp_path, engine, counters):
    totals = Counter()
    for seed in range(200):
        clauses = structured_cnf(seed, largest=10 if engine == "dp" else 30)
        answer, counted = prove(clauses, tmp_path / "proof", {"engine": engine})
        if answer is Answer.UNSAT:
            totals.update(counted)
            assert outsider_accepts(clauses, (tmp_path / "proof").read_text()), seed
    assert all(totals[counter] for counter in counters)


@pytest.mark.parametrize("engine", ["horn", "two-sat"])
def test_easy_classes(tmp_path, engine):
    refuted = 0
    for seed in range(200):
        clauses = random_member(engine, seed)
        if prove(clauses, tmp_path / "proof", {"engine": engine})[0] is Answer.UNSAT:
            refuted += 1
            assert outsider_accepts(clauses, (tmp_path / "proof").read_text())
    assert refuted > 20


def test_every_technique(tmp_path):
    totals = Counter()
    for seed in range(300):
        clauses = structured_cnf(seed)
        answer, counters = prove(clauses, tmp_path / "proof", EAGER)
        if answer is Answer.UNSAT:
            totals.update(counters)
            assert outsider_accepts(clauses, (tmp_path / "proof").read_text()), seed
    assert [switch for switch, counter in SWITCHES.items() if not totals[counter]] == []


def test_binary_says_the_same_as_text(tmp_path):
    clauses = [[5000 * literal for literal in clause] for clause in pigeonhole(5)]
    prove(clauses, tmp_path / "text", EAGER)
    prove(clauses, tmp_path / "binary", EAGER, binary=True)
    assert as_text((tmp_path / "binary").read_bytes()) == (tmp_path / "text").read_text()


def test_a_proof_does_not_change_the_search(tmp_path):
    clauses = random_cnf(100, 520, seed=4)
    silent = engine_for(clauses, **EAGER)
    assert prove(clauses, tmp_path / "proof", EAGER) == (silent.run(PLENTY), silent.counters())


def test_a_full_disk_is_no_answer():
    with pytest.raises(OSError, match="No space") as caught:
        prove(pigeonhole(4), Path("/dev/full"), EAGER)
    assert caught.value.errno == errno.ENOSPC
