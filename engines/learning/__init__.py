"""Derives a learned clause from a conflict, for the search and the simplifiers that learn."""
