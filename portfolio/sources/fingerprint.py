"""The hash by which databases and checkpoints tell formulas apart. Both store it."""

from __future__ import annotations

import hashlib

from engines.formula import Formula


def fingerprint(formula: Formula) -> str:
    """Hashes the clauses as read, so that compression, comments and spacing do not count."""
    digest = hashlib.sha256(f"{formula.variables}\n".encode())
    digest.update(formula.buffer)
    return digest.hexdigest()
