"""The tree of cubes, what is known of its size, and who gets which of them."""
