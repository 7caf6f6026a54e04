"""Runs, of a bench or of a solve, on their way into the database."""
