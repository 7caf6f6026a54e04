"""PySAT's formulas of atoms and connectives, whose `.clauses` hold only their top node."""

from __future__ import annotations

import sys
from typing import Any

from portfolio.errors import FormulaError


def is_compound(source: Any) -> bool:
    pysat = sys.modules.get("pysat.formula")
    return bool(pysat and isinstance(source, pysat.Formula) and not isinstance(source, pysat.CNF))


def clauses_of_compound(formula: Any) -> tuple[list[list[int]], int]:
    """Returns PySAT's own encoding, so its pool can read the model, and the greatest variable."""
    try:
        clauses = list(formula)
    except Exception as error:
        cause = f"PySAT cannot turn the formula into clauses: {type(error).__name__}: {error}"
        raise FormulaError(cause) from error
    return clauses, max(_variables_without_clash(formula), default=0)


def _variables_without_clash(formula: Any) -> set[int]:
    """Returns all variables, or raises if PySAT gave `Atom(3)` or a `CNF` another part's number."""
    from pysat.formula import CNF, Atom

    owners: dict[int, Any] = {}
    in_clauses: set[int] = set()
    waiting, seen = [formula], {id(formula)}
    while waiting:
        node = waiting.pop()
        if isinstance(node, CNF):
            in_clauses.update(abs(literal) for clause in node.clauses for literal in clause)
            continue
        parts = _parts(node)
        waiting += [part for part in parts if id(part) not in seen]
        seen.update(map(id, parts))
        # A negation, or a connective with one operand, borrows its operand's number.
        borrows = len(parts) == 1 and (
            isinstance(parts[0], CNF) or abs(node.name or 0) == abs(parts[0].name or 0)
        )
        if type(node.name) is int and not borrows:
            owner = owners.setdefault(abs(node.name), node)
            if owner is not node:
                raise _clash(abs(node.name), owner, node)
    for number in in_clauses & owners.keys():
        if not isinstance(owners[number], Atom):
            raise _clash(number, owners[number], "a CNF's variable")
    return in_clauses | owners.keys()


def _parts(node: Any) -> list[Any]:
    from pysat.formula import Formula

    fields = [*vars(node).values(), *getattr(node, "subformulas", ())]
    return [field for field in fields if isinstance(field, Formula)]


def _clash(number: int, one: Any, other: Any) -> FormulaError:
    return FormulaError(
        f"PySAT has given the number {number} to both {str(one)[:60]!r} and {str(other)[:60]!r}; "
        "make all numbered atoms before any formula is turned into clauses"
    )
