"""Memory, and the data structures that lie in it. None knows of an engine."""
