"""Cube and conquer: a search that takes cubes, and the tree of those that are open."""
