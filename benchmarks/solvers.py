"""Runs one solver's whole command on one file, by the wall clock."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

PEERS = {
    "kissat": ["kissat", "-q", "{formula}"],
    "cadical": ["cadical", "-q", "{formula}"],
    "minisat": ["minisat", "-verb=0", "-no-pre", "{formula}", "{model}"],
    "cryptominisat": ["cryptominisat5", "--verb", "0", "-t", "2", "{formula}"],
}
STATUS_OF_EXIT = {10: "SAT", 20: "UNSAT"}


class Run(NamedTuple):
    status: str | None
    seconds: float
    output: bytes

    def model(self) -> list[int]:
        lines = re.findall(rb"(?m)^(?:v |(?=-?\d))(.*)$", self.output)
        return [int(word) for line in lines for word in line.split()]


def installed_peers() -> list[str]:
    return [name for name, command in PEERS.items() if shutil.which(command[0])]


def portfolio_command(arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", "portfolio", "solve", *shlex.split(arguments), "{formula}"]


def run(command: list[str], formula: Path, limit: float, scratch: Path) -> Run:
    output, model = scratch / "output", scratch / "model"
    model.write_bytes(b"")
    places = {"{formula}": formula, "{model}": model, "{proof}": scratch / "proof"}
    with output.open("wb") as file:
        started = time.perf_counter()
        process = subprocess.Popen(
            [str(places.get(word, word)) for word in command], stdout=file, start_new_session=True
        )

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        # Not wait(timeout), which polls, and so adds up to 50 ms.
        timer = threading.Timer(limit, kill)
        timer.start()
        try:
            code = process.wait()
            seconds = time.perf_counter() - started
        finally:
            timer.cancel()
            if process.returncode is None:
                kill()
    if code not in (*STATUS_OF_EXIT, 0, -signal.SIGKILL):
        print(f"{shlex.join(command)} failed with status {code}", file=sys.stderr)
    return Run(STATUS_OF_EXIT.get(code), seconds, output.read_bytes() + model.read_bytes())
