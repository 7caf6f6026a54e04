"""Runs real races, and kills, crashes or freezes their processes at random moments.

Each must end in a right answer or a clear error, and leave nothing behind.
"""

import os
import random
import resource
import signal
import subprocess
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from formulas import planted_cnf, random_cnf, satisfies, write_dimacs
from running import COMMAND, PATIENCE, is_running, printed_model, wait_until

import portfolio
from portfolio.system.processes import descendants_of

SIGNALS = (signal.SIGKILL, signal.SIGSEGV, signal.SIGSTOP)
# Taking turns, `kissat` runs as an outside program.
RACES = (
    ["-j3"],
    ["-j3", "--deterministic", "--proof", "proof"],
    ["-j3", "-c", "modern", "--proof", "proof"],
    ["-j3", "-c", "modern", "-vv", "--log-file", "log"],
    ["-j2", "--lineup", "native", "--proof", "proof", "--log-file", "log"],
    ["-j3", "--split", "always", "--proof", "proof"],
    ["-j1", "-c", "kissat", "-c", "vsids-luby"],
)


def no_core_files():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def strike(process, rng):
    """Returns all the processes that it saw, and how many it struck."""
    seen, struck = set(), 0
    wait_until(lambda: process.poll() is not None or descendants_of(process.pid))
    for _ in range(rng.randint(1, 3)):
        time.sleep(rng.uniform(0, 0.08))
        family = descendants_of(process.pid) if process.poll() is None else []
        seen.update(family)
        with suppress(IndexError, ProcessLookupError):
            os.kill(rng.choice(family), rng.choice(SIGNALS))
            struck += 1
    return seen, struck


def troubled_race(seed):
    rng = random.Random(seed)
    satisfiable = rng.random() < 0.3
    clauses = planted_cnf(330, 1400, seed) if satisfiable else random_cnf(215, 1075, seed)
    arguments = RACES[seed % len(RACES)]
    environment = {**os.environ, "PORTFOLIO_START_METHOD": rng.choice(("fork", "fork", "spawn"))}
    with TemporaryDirectory() as scratch:
        folder, shared_before = Path(scratch), set(Path("/dev/shm").iterdir())
        command = [*COMMAND, "solve", write_dimacs(folder, clauses), *arguments]
        with (folder / "out").open("w") as out, (folder / "err").open("w") as err:
            process = subprocess.Popen(
                command,
                stdout=out,
                stderr=err,
                cwd=folder,
                env={**environment, "TMPDIR": scratch},
                preexec_fn=no_core_files,
            )
        try:
            seen, struck = strike(process, rng)
            status = process.wait(PATIENCE)
        finally:
            process.kill()
        wait_until(lambda: not any(map(is_running, seen)))
        output, errors = (folder / "out").read_text(), (folder / "err").read_text()
        assert "Traceback" not in errors, (seed, errors)
        # A log's semaphores have names for an instant, perhaps those of a race beside this one.
        wait_until(lambda: set(Path("/dev/shm").iterdir()) <= shared_before)
        names = {path.name for path in folder.iterdir()} - {"formula.cnf", "out", "err", "log"}
        assert names == ({"proof"} if status == 20 and "--proof" in arguments else set()), seed
        if status == 10:
            assert satisfies(printed_model(output), clauses), seed
        elif status == 20:
            assert not satisfiable, seed
            assert not names or portfolio.check(clauses, proof=folder / "proof"), seed
        else:
            assert status == 1, (seed, errors)
            assert errors.splitlines()[-1].startswith("error: every worker crashed"), seed
    return {10: "SAT", 20: "UNSAT", 1: "every worker crashed"}[status] if struck else "too quick"


@click.command(help=__doc__)
@click.option("--count", default=1000, show_default=True, help="Races in which a blow must land.")
def main(count):
    endings, seed = Counter(), 0
    with ProcessPoolExecutor() as pool:
        while missing := count - endings.total() + endings["too quick"]:
            endings.update(pool.map(troubled_race, range(seed, seed + missing)))
            seed += missing
    print(f"{seed} races, no failure: {dict(endings)}")


if __name__ == "__main__":
    main()
