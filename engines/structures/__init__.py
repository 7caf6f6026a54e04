"""Memory pools, and the data structures allocated from them. None depends on an engine."""
