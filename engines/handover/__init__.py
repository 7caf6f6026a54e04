"""Hands the work of a CDCL search to another: in a race, through a checkpoint, or between calls."""
