"""Checks models and DRAT proofs. Of the engines it uses only the formula as it was read."""
