"""Checks models and proofs. Of the engines it uses only the formula as it was read."""
