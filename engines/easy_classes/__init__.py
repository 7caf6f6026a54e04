"""Classes of formula that need no search."""
