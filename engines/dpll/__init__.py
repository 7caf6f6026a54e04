"""Complete searches that learn no clauses, and Davis-Putnam resolution."""
