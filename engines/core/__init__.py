"""What the complete engines have in common: trail, clauses, watches and propagation."""
