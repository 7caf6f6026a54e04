"""What a CDCL search leaves for a checkpoint, and the engine that goes on from it."""
