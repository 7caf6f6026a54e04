"""A real Dask scheduler and workers, started by the `dask` command, all bound to 127.0.0.1.

Other users of the machine can reach that address too, so each cluster has a TLS key of its own.
Until it is closed, this process and its children are set up to use that key.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from unittest.mock import patch

import dask.config
from distributed import Client, Security

KEY_SETTINGS = ("ca_file", "scheduler.cert", "worker.cert", "client.cert")
LOOPBACK = [
    "--protocol",
    "tls",
    "--host",
    "127.0.0.1",
    "--no-dashboard",
    "--dashboard-address",
    "127.0.0.1:0",
]
SECONDS_TO_START = 60


class Loopback:
    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / "scheduler.json"
        self.processes: list[subprocess.Popen[bytes]] = []
        self._settings = _with_new_key(folder / "key.pem")
        self._start("scheduler", "--port", "0", "--scheduler-file", str(self.file))
        self.address = ""
        end = time.monotonic() + SECONDS_TO_START
        while not self.address and time.monotonic() < end:
            time.sleep(0.05)
            with suppress(OSError, ValueError):
                self.address = json.loads(self.file.read_text())["address"]
        if not self.address:
            self.close()
            raise RuntimeError("the scheduler did not start")
        self.client = Client(self.address, set_as_default=False)

    def add_nodes(self, count: int, *flags: str, threads: int = 1) -> list[subprocess.Popen[bytes]]:
        wanted = len(self.client.nthreads()) + count
        arguments = self.address, f"--nthreads={threads}", f"--local-directory={self.folder}"
        nodes = [self._start("worker", *arguments, *flags) for _ in range(count)]
        self.client.wait_for_workers(wanted, timeout=SECONDS_TO_START)
        return nodes

    def _start(self, role: str, *arguments: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "dask", role, *arguments, *LOOPBACK]
        with (self.folder / "dask.log").open("ab") as log:
            self.processes.append(
                subprocess.Popen(
                    command, stdout=log, stderr=log, cwd=self.folder, start_new_session=True
                )
            )
        return self.processes[-1]

    def close(self) -> None:
        if self.address:
            self.client.close()
        # Gently first, since a nanny must remove its semaphores.
        for number in (signal.SIGTERM, signal.SIGKILL):
            running = [process for process in self.processes if process.poll() is None]
            for process in running:
                os.killpg(process.pid, number)
            for process in running:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(2)
        self._settings.close()


def _with_new_key(path: Path) -> ExitStack:
    made = Security.temporary()
    path.touch(0o600, exist_ok=False)
    path.write_text(made.tls_client_key + made.tls_client_cert)
    settings = {f"distributed.comm.tls.{name}": str(path) for name in KEY_SETTINGS}
    variables = {f"DASK_{name.upper().replace('.', '__')}": str(path) for name in settings}
    stack = ExitStack()
    stack.enter_context(patch.dict(os.environ, variables))
    stack.enter_context(dask.config.set(settings))
    return stack
