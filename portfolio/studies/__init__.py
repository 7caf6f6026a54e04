"""Which configuration wins: running many on many formulas, and reading the results."""
