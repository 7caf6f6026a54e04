"""Saves what a race has gained, so that a later command can go on from it."""
