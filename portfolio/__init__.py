"""Portfolio: a parallel SAT solver that races different ways of searching.

The names in `__all__` are the public API. Every submodule, and the `engines` package, is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from portfolio.version import __version__ as __version__

if TYPE_CHECKING:
    from portfolio.api.formulas import check, estimate, inspect, solve, split
    from portfolio.api.pysat_hook import register_with_pysat
    from portfolio.api.solver import Solver
    from portfolio.api.studies import bench, report, tune
    from portfolio.errors import (
        CheckpointError,
        ClusterError,
        ConfigError,
        DatabaseError,
        FormulaError,
        FormulaWarning,
        MissingExtraError,
        PortfolioError,
        RaceError,
        WrongAnswerError,
    )
    from portfolio.result import (
        Cubes,
        Estimate,
        Inspection,
        Outcome,
        RaceProgress,
        Result,
        Status,
        Structure,
        Symmetry,
        Verdict,
        WorkerReport,
    )
    from portfolio.studies.results import (
        BenchProgress,
        BenchSummary,
        Ranking,
        Report,
        Standing,
        Tuning,
    )

__all__ = [
    "BenchProgress",
    "BenchSummary",
    "CheckpointError",
    "ClusterError",
    "ConfigError",
    "Cubes",
    "DatabaseError",
    "Estimate",
    "FormulaError",
    "FormulaWarning",
    "Inspection",
    "MissingExtraError",
    "Outcome",
    "PortfolioError",
    "RaceError",
    "RaceProgress",
    "Ranking",
    "Report",
    "Result",
    "Solver",
    "Standing",
    "Status",
    "Structure",
    "Symmetry",
    "Tuning",
    "Verdict",
    "WorkerReport",
    "WrongAnswerError",
    "bench",
    "check",
    "estimate",
    "inspect",
    "register_with_pysat",
    "report",
    "solve",
    "split",
    "tune",
]


_HOMES = {
    **dict.fromkeys(("solve", "estimate", "split", "check", "inspect"), "api.formulas"),
    **dict.fromkeys(("bench", "report", "tune"), "api.studies"),
    "Solver": "api.solver",
    "register_with_pysat": "api.pysat_hook",
}


def __getattr__(name: str) -> Any:
    # Import each name on first use, since a spawned worker and `portfolio --help` need none.
    if name in __all__:
        for module in [_HOMES[name]] if name in _HOMES else ["errors", "result", "studies.results"]:
            if module not in ("errors", "result"):
                import_module(f"{__name__}.installation").require_engines()
            found = getattr(import_module(f"{__name__}.{module}"), name, None)
            if found is not None:
                globals()[name] = found
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
