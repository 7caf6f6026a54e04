"""Branching rules. They see only the assignment, so any search can use them."""
