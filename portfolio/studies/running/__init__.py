"""Performs the runs of a bench, and records those and a solve's in the database."""
