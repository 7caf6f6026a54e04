"""Conflict-driven clause learning: one `Solver` state, and a module for each action on it."""
