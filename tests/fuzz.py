"""Holds the complete engines to `cadical` on random formulas, under random options.

Every model and proof is checked too. A failure, a crash included, is shrunk and saved.
"""

import json
import multiprocessing
import random
import signal
import subprocess
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from tempfile import NamedTemporaryFile

import click
from formulas import dimacs
from structured import structured_cnf
from team import Team
from techniques import EAGER, SWITCHES, solve_and_check

import portfolio
from engines.answer import Answer
from engines.catalogue import RULES, RULES_THAT_NEED_LEARNING
from engines.options import OPTIONS

SECONDS_A_CASE = 60
BATCH = 500
TALLIED = {**SWITCHES, "share": "used"}


def options_of(seed):
    """And first, the size of formula that they can cope with."""
    rng = random.Random(f"options {seed}")
    share_off = rng.choice((0.05, 0.3, 0.7))
    options = {
        **EAGER,
        **{switch: rng.random() > share_off for switch in SWITCHES},
        "branching": rng.choice(["vsids"] * 12 + list(RULES)),
        "restarts": rng.choice(OPTIONS["restarts"].choices),
        "first_sign": rng.random() < 0.5,
        "phase_saving": rng.random() < 0.9,
        "chronological_distance": rng.choice((0, 0, 1, 3)),
        "simplify_interval": rng.choice((1, 2, 10, 50)),
        "simplify_effort": rng.choice((0, 0.0001, 0.001, 0.01, 0.1)),
    }
    largest = rng.choice((8, 25, 50, 80))
    if rng.random() < 0.25:
        options |= {
            "engine": rng.choice(("dpll", "lookahead", "cut", "dp")),
            "branching": rng.choice([r for r in RULES if r not in RULES_THAT_NEED_LEARNING]),
            "lookahead_breadth": rng.choice((2, 300)),
        }
    if options["engine"] == "dp":
        largest = 8
    elif options["engine"] != "cdcl" or options["branching"] not in RULES_THAT_NEED_LEARNING:
        largest = min(largest, 25)
    return largest, options


def case_of(seed):
    largest, options = options_of(seed)
    return structured_cnf(seed, largest), options


def solve_as_team(clauses, seed, options):
    """Beside two members with other options, all sharing as much as they can."""
    others = [{**options_of(f"{seed} {mate}")[1], "engine": "cdcl"} for mate in range(2)]
    talk = {"share_interval": 1 + seed % 200, "share_volume": 1000, "share_glue": 60}
    team = Team(clauses, [{**own, **talk} for own in (options, *others)], seed)
    answer, proof = team.prove(ticks=1 + seed % 500, binary=seed % 2 == 0)
    if answer is Answer.UNSAT:
        with NamedTemporaryFile(buffering=0) as file:
            file.write(proof)
            verdict = portfolio.check(clauses, proof=file.name)
        assert verdict, verdict.reason
    return answer, team.counters()


def try_case(clauses, seed, options):
    signal.alarm(SECONDS_A_CASE)
    if options["engine"] == "cdcl" and seed % 3 == 0:
        answer, counters = solve_as_team(clauses, seed, options)
    else:
        answer, counters = solve_and_check(clauses, seed, options, binary=seed % 2 == 0)
    peer = subprocess.run(
        ["cadical", "-q", "-n"], input=dimacs(clauses), text=True, capture_output=True
    )
    signal.alarm(0)
    assert peer.returncode == (10 if answer is Answer.SAT else 20), f"cadical disputes {answer}"
    return [answer.name, *(switch for switch, counter in TALLIED.items() if counters[counter])]


def try_seeds(seeds):
    seen = Counter()
    for seed in seeds:
        clauses, options = case_of(seed)
        seen.update(try_case(clauses, seed, options))
    return seen


def isolated(function, *arguments):
    """Returns the result and None, or None and the failure."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        try:
            return pool.submit(function, *arguments).result(), None
        except (AssertionError, BrokenProcessPool) as error:
            return None, error


def shrunk(items, still_fails):
    """Drops ever smaller runs of items, for as long as the rest still fails."""
    run = len(items)
    while run:
        for start in reversed(range(0, len(items), run)):
            rest = items[:start] + items[start + run :]
            if still_fails(rest):
                items = rest
        run //= 2
    return items


def shrunk_case(clauses, options, fails):
    for switch in SWITCHES:
        if fails(clauses, {**options, switch: False}):
            options = {**options, switch: False}
    clauses = shrunk(clauses, lambda rest: fails(rest, options))
    for index, clause in enumerate(clauses):
        clauses[index] = shrunk(
            clause, lambda rest, i=index: fails([*clauses[:i], rest, *clauses[i + 1 :]], options)
        )
    return clauses, options


def save_failure(seed, folder):
    def failure(clauses, options):
        return isolated(try_case, clauses, seed, options)[1]

    clauses, options = shrunk_case(*case_of(seed), failure)
    path = folder / f"fuzz-{seed}.cnf"
    path.write_text(f"c seed {seed}\nc {json.dumps(options)}\n{dimacs(clauses)}")
    return f"seed {seed}: {failure(clauses, options)}; shrunk to {path}"


@click.command(help=__doc__)
@click.option("--first", default=0, help="The first seed.")
@click.option("--count", default=100_000, show_default=True, help="How many formulas.")
@click.option("--folder", default=".", type=Path, help="Where a failure is saved.")
def main(first, count, folder):
    seen = Counter()
    for start in range(first, first + count, BATCH):
        seeds = range(start, min(start + BATCH, first + count))
        batch, error = isolated(try_seeds, seeds)
        if error:
            culprit = next((seed for seed in seeds if isolated(try_seeds, [seed])[1]), None)
            if culprit is None:
                raise click.ClickException(f"{seeds} fail together, but not alone: {error}")
            raise click.ClickException(save_failure(culprit, folder))
        seen += batch
    print(f"{count} formulas, no failure. Formulas by answer, and by technique that fired:")
    print(", ".join(f"{name} {seen[name]}" for name in ["SAT", "UNSAT", *TALLIED]))


if __name__ == "__main__":
    main()
