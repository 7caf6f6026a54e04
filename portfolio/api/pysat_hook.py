"""Makes PySAT take `portfolio` as a solver's name. PySAT has no hook, so we wrap one method."""

from __future__ import annotations

import functools
import inspect
from typing import Any

from portfolio.api.solver import NAME, Solver
from portfolio.errors import PortfolioError

PARAMETERS_OF_NEW = ["self", "name", "bootstrap_with", "use_timer", "kwargs"]


class Backend(Solver):
    """Behaves as Glucose does wherever PySAT's tools rely on that."""

    def _heeds_interrupt(self, expected: bool) -> bool:
        """Interrupts only a call that expects it. In any other, RC2 would read None as UNSAT."""
        return expected

    def _clears_budgets(self, limited: bool) -> bool:
        """Only `solve` clears budgets, since RC2 and OptUx set one for many limited calls."""
        return not limited


def register_with_pysat(**settings: Any) -> None:
    """From now on, `pysat.solvers.Solver` and the tools on it take the name "portfolio".

    Args:
        settings: Keywords for each such `Solver`, such as `jobs`. A later call replaces them.
    """
    from pysat import solvers

    Solver(**settings).delete()
    original = inspect.unwrap(solvers.Solver.new, stop=lambda new: not hasattr(new, "is_ours"))
    if list(inspect.signature(original).parameters) != PARAMETERS_OF_NEW:
        raise PortfolioError("this version of PySAT makes its solvers in a way that we do not know")

    def new(
        self: Any,
        name: str = "m22",
        bootstrap_with: Any = None,
        use_timer: bool = False,
        **kwargs: Any,
    ) -> None:
        if name.lower() != NAME:
            original(self, name, bootstrap_with, use_timer, **kwargs)
        elif not self.solver:
            kwargs.pop("sync_with", None)
            self.solver = Backend(bootstrap_with, use_timer, **{**settings, **kwargs})

    solvers.Solver.new = functools.wraps(original)(new)
    solvers.Solver.new.is_ours = True
    solvers.SolverNames.portfolio = (NAME,)
