"""Simplification of a `Core`'s clauses, on level 0, each step logged to the proof."""
