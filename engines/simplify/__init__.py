"""Simplification of a CDCL solver's clauses, on level 0, each step logged to the proof."""
