"""How workers and the coordinator reach each other: shared memory, pipes and logs."""
