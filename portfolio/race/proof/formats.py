"""The formats in which a user may ask for a proof."""

from __future__ import annotations

from typing import NamedTuple


class ProofFormat(NamedTuple):
    binary: bool
    witnesses: bool = False
    """Whether it is SR."""
    lrat: bool = False


PROOF_FORMATS = {
    "binary": ProofFormat(binary=True),
    "text": ProofFormat(binary=False),
    "lrat": ProofFormat(binary=True, lrat=True),
    "lrat-text": ProofFormat(binary=False, lrat=True),
    "sr": ProofFormat(binary=True, witnesses=True),
    "sr-text": ProofFormat(binary=False, witnesses=True),
}
