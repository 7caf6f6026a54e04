"""The methods of PySAT's solvers that have nothing to do here, or that we lack."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn


def lack(what: str) -> NotImplementedError:
    return NotImplementedError(f"Portfolio has no {what}")


def _lacking(what: str) -> Callable[..., NoReturn]:
    def method(self: Any, *arguments: Any, **keywords: Any) -> NoReturn:
        """Raises NotImplementedError."""
        raise lack(what)

    return method


CARDINALITIES = "native cardinality constraints; encode them as clauses, as pysat.card does"
PROOFS = "proofs across calls; portfolio.solve(formula, assume=..., proof=...) writes one"
WARM_START = "warm start"


class Lacking:
    add_atmost = activate_atmost = _lacking(CARDINALITIES)
    add_xor_clause = _lacking("native XOR constraints; encode them as clauses")
    get_proof = _lacking(PROOFS)
    configure = _lacking("options to change later; give configs=... to the Solver")
    set_activities = get_activities = apply_jw = _lacking("scores to set or read")
    flip_bits = _lacking("local search for preferences")
    connect_propagator = disconnect_propagator = enable_propagator = disable_propagator = (
        propagator_active
    ) = observe = ignore = reset_observed = is_decision = _lacking("external propagators")

    def supports_atmost(self) -> bool:
        return False

    def start_mode(self, warm: bool = False) -> None:
        if warm:
            raise lack(WARM_START)

    def attach_vpool(self, vpool: Any = None) -> None:
        """Does nothing, since variables that the search adds take none of the caller's numbers."""

    def sync_vars(self) -> None:
        """Does nothing, for the same reason as `attach_vpool`."""

    def sync_vpool(self) -> None:
        """Does nothing, for the same reason as `attach_vpool`."""
