"""Makes sure, before a solve starts, that none of its outputs will destroy another file."""

from __future__ import annotations

from portfolio.api.request import Request
from portfolio.configuration.library import files_behind
from portfolio.outputs.guards import refuse_to_overwrite, refuse_to_share
from portfolio.outputs.kinds import CHECKPOINT, DATABASE, PROOF


def check_outputs(request: Request) -> None:
    kinds = {PROOF: request.proof, DATABASE: request.db, CHECKPOINT: request.checkpoint}
    if request.log_file is not None:
        from portfolio.race.channels.logs import LOG

        kinds[LOG] = request.log_file
    outputs = {kind: path for kind, path in kinds.items() if path is not None}
    if not outputs:
        return
    choices = [request.lineup_name, *request.config_choices]
    inputs = [
        request.source,
        request.cubes,
        request.cluster,
        *files_behind(choices, [request.lineup]),
    ]
    for kind, path in outputs.items():
        refuse_to_overwrite(path, kind, inputs, request.force)
    refuse_to_share({kind.name: path for kind, path in outputs.items()})
