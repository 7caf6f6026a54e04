"""What tells one formula from another in a database or a checkpoint. Both store it."""

from __future__ import annotations

import hashlib

from engines.formula import Formula


def fingerprint(formula: Formula) -> str:
    """Of the clauses as read, so that packing, comments and spacing do not count."""
    digest = hashlib.sha256(f"{formula.variables}\n".encode())
    digest.update(formula.buffer)
    return digest.hexdigest()
