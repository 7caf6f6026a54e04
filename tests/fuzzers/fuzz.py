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
from tempfile import TemporaryFile

import click
from formulas import dimacs
from legs import solve_in_legs
from structured import encoded_cnf, lasting_cnf, structured_cnf
from symmetric import symmetric_cnf
from team import PacedTeam, Team, random_blows
from techniques import EAGER, SWITCHES, check_proof, solve_and_check, solve_simplified

from engines.answer import Answer
from engines.catalogue import RULES, RULES_THAT_NEED_LEARNING
from engines.options import OPTIONS
from engines.run_setup import ProofSink

SECONDS_A_CASE = 60
BATCH = 500
ALONE, TEAM, LED, PACED, SIMPLIFIED = range(5)
TALLIED = {
    **SWITCHES,
    "gate examples": "gate_examples",
    "tables": "table_proofs",
    "reconnections": "reconnections",
    "share": "used",
    "editions": "editions",
    "deal_goals": "goals_taken",
    "heirs": "successions",
    "inherited lemmas": "lemmas_inherited",
    "cubes": "cubes_refuted",
    "legs with trees": "legs_with_trees",
    "paced": "paced_teams",
    "simplified": "simplified",
    "legs": "legs",
    "legs in rounds": "legs_in_rounds",
    "legs in merging": "legs_in_merging",
    "break_symmetry": "symmetry_steps",
    "lex-leader": "lex_leader_clauses",
    "full cliques": "full_clique_clauses",
}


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
        "deal_goals": rng.random() < 0.8,
        "shuffle_window": rng.choice((0, 1, 16)),
        "cube_mode": random.Random(f"cube mode {seed}").random() < 0.6,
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


def way_of(seed, options):
    ways = (TEAM, LED, LED, PACED, PACED, SIMPLIFIED, ALONE, ALONE, ALONE)
    return random.Random(f"way {seed}").choice(ways) if options["engine"] == "cdcl" else ALONE


def case_of(seed, symmetric=False):
    largest, options = options_of(seed)
    if symmetric or (options["engine"] == "cdcl" and seed % 13 < 3):
        options |= {"engine": "cdcl", "break_symmetry": True}
        if seed % 10:
            return symmetric_cnf(seed, 4 if largest <= 25 else 6), options
    if largest > 25 and options["merge_gates"] and seed % 3 == 0:
        return encoded_cnf(seed), options
    if way_of(seed, options) in (LED, PACED) and seed % 4:
        return lasting_cnf(seed), {**options, "lucky": seed % 11 == 0}
    return structured_cnf(seed, largest), options


def mates_of(seed, options, led):
    """It and one to three members with other options, all sharing as much as they can."""
    mates = [options_of(f"{seed} {mate}")[1] for mate in range(1 + seed // 7 % 3)]
    common = {"engine": "cdcl", "share_interval": 1 + seed % 200, "share_volume": 1000}
    common["break_symmetry"] = options["break_symmetry"]
    members = [{**own, **common, "share_glue": 60} for own in (options, *mates)]
    for member in members[: 2 * led]:
        # Only those that eliminate lead or follow.
        member["eliminate"] = True
        if member["branching"] != "vmtf":
            member["branching"] = "vsids"
    # A lead that never simplifies posts nothing.
    members[0]["inprocess"] |= led and not members[0]["preprocess"]
    return members


def splits(seed):
    return random.Random(f"splits {seed}").random() < 0.4


def splitting(team, seed):
    return team.split(random.Random(f"cubes {seed}")) if splits(seed) else team


def solve_as_team(clauses, seed, options, led):
    team = splitting(Team(clauses, mates_of(seed, options, led), seed, led), seed)
    if seed % 5 < 2:
        team.blows = random_blows(seed, len(team.members))
    hint_bytes = random.Random(f"hints {seed}").choice((0, 2000, 1 << 30, 1 << 30))
    answer, proof = team.prove(1 + seed % 500, seed % 2 == 0, hint_bytes)
    check_proof(clauses, proof)
    return answer, team.counters()


def solve_twice_as_paced_team(clauses, seed, options, led):
    ticks = 1 + seed % 150
    members = mates_of(seed, options, led)
    teams = [PacedTeam(random.Random(f"{seed} {n}"), clauses, members, seed, led) for n in (1, 2)]
    first, second = (splitting(team, seed).outcome(ticks, binary=seed % 2 == 0) for team in teams)
    assert first == second, "the order of turns shows"
    answer, _, evidence, _ = first
    check_proof(clauses, evidence if answer is Answer.UNSAT else None)
    return answer, teams[0].counters() + Counter(paced_teams=1)


def solve_from_checkpoints(clauses, seed, options):
    """Half of the legs have other options, and each has its own team."""
    rng, teams = random.Random(f"legs {seed}"), []
    for leg in range(rng.choice((2, 3, 8))):
        other = {**options_of(f"{seed} leg {leg}")[1], "engine": "cdcl"}
        own = options if leg == 0 or rng.random() < 0.5 else other
        own = {**own, "break_symmetry": options["break_symmetry"]}
        led = not own["break_symmetry"] and rng.random() < 0.6
        members = mates_of(rng.randrange(10**9), own, led)
        teams.append((members[: rng.choice((1, 4, 4))], led))
    return solve_in_legs(clauses, rng, teams, splits(seed))


def solve_as_branch(clauses, seed, options):
    """With a proof and without, since symmetry is then broken further."""
    way = way_of(seed, options)
    if way == PACED:
        answer, counters = solve_twice_as_paced_team(clauses, seed, options, led=False)
    elif way in (TEAM, LED):
        answer, counters = solve_as_team(clauses, seed, options, led=False)
    else:
        answer, counters = solve_and_check(clauses, seed, options, binary=seed % 2 == 0)
    team = splitting(Team(clauses, mates_of(seed, options, led=False), seed), seed)
    team.blows = random_blows(seed, len(team.members)) if seed % 5 < 2 else {}
    assert team.decide(ticks=1 + seed % 500) is answer, "the answer differs without a proof"
    return answer, team.counters() + Counter(counters)


def solve_alone_by_cubes(clauses, seed, options):
    """Its proof is plain DRAT, and no journal."""
    team = splitting(Team(clauses, [options], seed), seed)
    with TemporaryFile() as file:
        sink = ProofSink(file.fileno(), seed % 2 == 0)
        team.setups[0] = team.setups[0]._replace(sharing=None, proof=sink)
        answer = team.decide(1 + seed % 500)
        file.seek(0)
        check_proof(clauses, file.read() if answer is Answer.UNSAT else None)
    return answer, team.counters()


def solve_somehow(clauses, seed, options):
    way = way_of(seed, options)
    if options["break_symmetry"]:
        return solve_as_branch(clauses, seed, options)
    if way in (TEAM, LED):
        return solve_as_team(clauses, seed, options, led=way == LED)
    if way == PACED:
        return solve_twice_as_paced_team(clauses, seed, options, led=seed % 5 > 0)
    if way == SIMPLIFIED:
        return solve_simplified(clauses, seed, options_of(f"{seed} first")[1], options)
    if splits(seed) and options["engine"] == "cdcl":
        return solve_alone_by_cubes(clauses, seed, options)
    return solve_and_check(clauses, seed, options, binary=seed % 2 == 0)


def try_case(clauses, seed, options):
    signal.alarm(SECONDS_A_CASE)
    answer, counters = solve_somehow(clauses, seed, options)
    if options["engine"] == "cdcl" and seed % 4 == 1:
        in_legs, of_legs = solve_from_checkpoints(clauses, seed, options)
        assert in_legs is answer, "the answer differs from checkpoints"
        counters = Counter(counters) + of_legs
    peer = subprocess.run(
        ["cadical", "-q", "-n"], input=dimacs(clauses), text=True, capture_output=True
    )
    signal.alarm(0)
    assert peer.returncode == (10 if answer is Answer.SAT else 20), f"cadical disputes {answer}"
    return [answer.name, *(switch for switch, counter in TALLIED.items() if counters.get(counter))]


def try_seeds(seeds, symmetric=False):
    seen = Counter()
    for seed in seeds:
        clauses, options = case_of(seed, symmetric)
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


def save_failure(seed, symmetric, folder):
    def failure(clauses, options):
        return isolated(try_case, clauses, seed, options)[1]

    clauses, options = shrunk_case(*case_of(seed, symmetric), failure)
    path = folder / f"fuzz-{seed}.cnf"
    path.write_text(f"c seed {seed}\nc {json.dumps(options)}\n{dimacs(clauses)}")
    return f"seed {seed}: {failure(clauses, options)}; shrunk to {path}"


@click.command(help=__doc__)
@click.option("--first", default=0, help="The first seed.")
@click.option("--count", default=100_000, show_default=True, help="How many formulas.")
@click.option("--folder", default=".", type=Path, help="Where a failure is saved.")
@click.option("--symmetric", is_flag=True, help="Only engines that break symmetry.")
def main(first, count, folder, symmetric):
    seen = Counter()
    for start in range(first, first + count, BATCH):
        seeds = range(start, min(start + BATCH, first + count))
        batch, error = isolated(try_seeds, seeds, symmetric)
        if error:
            culprit = next((s for s in seeds if isolated(try_seeds, [s], symmetric)[1]), None)
            if culprit is None:
                raise click.ClickException(f"{seeds} fail together, but not alone: {error}")
            raise click.ClickException(save_failure(culprit, symmetric, folder))
        seen += batch
    print(f"{count} formulas, no failure. Formulas by answer, and by technique that fired:")
    print(", ".join(f"{name} {seen[name]}" for name in ["SAT", "UNSAT", *TALLIED]))


if __name__ == "__main__":
    main()
