"""The ground that the complete engines stand on: trail, clauses, watches and propagation."""
