"""What engines in one race tell each other, through memory that they all map."""
