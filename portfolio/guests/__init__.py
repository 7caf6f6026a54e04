"""Runs any solver that speaks the competition's format, as an engine."""
