"""What a race is about, and who runs in it."""
