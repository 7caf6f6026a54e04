"""Joins a solve to its checkpoint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager

from portfolio.api.request import Request
from portfolio.checkpoints.checkpointer import Checkpointer
from portfolio.checkpoints.file import CheckpointFile
from portfolio.outputs.files import FilePath
from portfolio.system.lifetime import endings_deferred, notices_heeded


@contextmanager
def checkpointing(path: FilePath, request: Request) -> Iterator[Checkpointer]:
    """Opens the checkpoint. A failed last save is raised on exit, after the result is reported."""
    warn, lineup = request.on_worker_warning, request.lineup
    checkpointer: Checkpointer | None = None

    def save_soon() -> None:
        if checkpointer:
            checkpointer.ask_to_save()

    # Defer Ctrl-C and SIGTERM until the file is closed, so that no lock file is left behind.
    with (
        endings_deferred(request.deadline.expire),
        notices_heeded(save_soon),
        closing(CheckpointFile(path, request.source, request.force, warn)) as file,
    ):
        checkpointer = Checkpointer(file, request.checkpoint_every, request.deadline, warn)
        kinds = [config.kind for config in lineup.members + lineup.extras]
        if not any(kind.learns or kind.keeps_path for kind in kinds):
            warn("only CDCL members and lookahead can save their work, and this race has none")
        yield checkpointer
        if checkpointer.failure:
            raise checkpointer.failure
