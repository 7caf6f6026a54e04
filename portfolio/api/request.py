"""All that one solve is asked to do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from portfolio.api.refusals import guests_of
from portfolio.configuration.model import Split

if TYPE_CHECKING:
    from engines.formula import Formula
    from portfolio.checking.effort import Phase
    from portfolio.configuration.model import Lineup
    from portfolio.deadline import Deadline
    from portfolio.dimacs.tolerance import Tolerance
    from portfolio.outputs.files import FilePath
    from portfolio.race.context import Stage, Trace
    from portfolio.result import RaceProgress, Result

SECONDS_BETWEEN_CHECKPOINTS = 300.0


@dataclass(frozen=True)
class Request:
    source: Any
    lineup: Lineup
    deadline: Deadline
    tolerance: Tolerance
    on_worker_warning: Callable[[str], None]
    assumptions: tuple[int, ...] | None = None
    """No literal occurs twice."""
    jobs: int | None = None
    seed: int = 0
    conflicts: int | None = None
    cubes: Any = None
    """A path, or lists of literals, to start the tree of cubes from."""
    is_survey: bool = False
    """Whether it is run for an estimate, which samples cubes and tests whether splitting pays."""
    share: bool = True
    deterministic: bool = False
    memory: int | None = None
    log_file: FilePath | None = None
    cluster: Any = None
    db: FilePath | None = None
    lineup_name: FilePath | None = None
    """The name to record in the database, or None if the members were named one by one."""
    config_choices: Sequence[Any] = ()
    """The names, files or dicts by which the user chose such members."""
    force: bool = False
    proof: FilePath | None = None
    proof_format: str = "binary"
    verify: bool = False
    checkpoint: FilePath | None = None
    checkpoint_every: float = SECONDS_BETWEEN_CHECKPOINTS
    verbosity: int = 0
    takes_scripts: bool = False
    """Whether the source, a path, may be iCNF. `on_result` is then called with each answer."""
    on_formula: Callable[[Formula], None] | None = None
    on_resuming: Callable[[float, int], None] | None = None
    """Is called with the seconds and the number of runs already spent on the checkpoint."""
    on_stage: Callable[[Stage], None] | None = None
    on_checking: Callable[[Phase, float | None], None] | None = None
    on_result: Callable[[Result], None] | None = None
    progress: Callable[[RaceProgress], None] | None = None
    trace: Trace | None = None
    option_prefix: str = ""
    """What precedes an option's name in a refusal's message: `--` on the command line."""

    @property
    def is_stored(self) -> bool:
        """Whether the formula goes into a proof, a record, a checkpoint or another machine."""
        others = self.proof, self.db, self.checkpoint, self.cluster
        return self.verify or any(other is not None for other in others)

    def features(self) -> dict[str, str]:
        """Maps each requested feature in the table of refusals to the user's name for it."""
        names = "trace", "cluster", "proof", "checkpoint", "db", "conflicts", "cubes"
        asked = {name: getattr(self, name) is not None for name in names}
        asked.update(
            verify=self.verify, deterministic=self.deterministic, jobs=(self.jobs or 1) > 1
        )
        options = {name: self.option_prefix + name for name in asked if asked[name]}
        if self.lineup.split is Split.NEVER:
            options["no split"] = "--split never" if self.option_prefix else 'split="never"'
        return {**options, "guests": guests_of(self.lineup)}
