"""XOR constraints: recovering them from clauses, solving them, and proving the sums."""
