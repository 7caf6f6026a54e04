"""The CDCL search: its loop, and a module for each policy that steers it."""
