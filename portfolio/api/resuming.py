"""Joins a solve to its checkpoint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from portfolio.api.request import Request
from portfolio.checkpoints.keeper import Keeper
from portfolio.outputs.files import FilePath
from portfolio.system.lifetime import endings_deferred


@contextmanager
def keeping(path: FilePath, request: Request) -> Iterator[Keeper]:
    """A failure of the last save is raised at the end, so that the result is told first."""
    keeper = Keeper(path, request.checkpoint_every, request.deadline, request.on_worker_warning)
    lineup = request.lineup
    if not any(config.kind.saves for config in lineup.members + lineup.extras):
        request.on_worker_warning("only CDCL members can save their work, and this race has none")
    with endings_deferred(request.deadline.expire):
        yield keeper
        if keeper.failure:
            raise keeper.failure
