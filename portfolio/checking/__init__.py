"""Checks models, proofs and certificates. Of the engines it uses only the formula as it was read."""
